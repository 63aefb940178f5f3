// Package calendar finds the earliest of many times that keep changing.
//
// A [Tree] is the fastest for up to about a thousand times, and a [Wheel] for more.
package calendar
