// Package calendar finds the earliest of many times that keep changing.
//
// A [Tree] is the fastest for up to about a thousand times, and a [Wheel] for more. A tree replays one path of a
// tournament at each change. A wheel only appends a new time to its bucket. [Wheel.Min] then skips the entries that are no
// longer valid, sorts the next bucket when the current one runs out, and resizes the buckets when all have run out.
package calendar
