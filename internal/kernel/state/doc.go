// Package state holds all that changes in one LP: tokens, clocks and timers in one flat array of words, and a calendar over them.
// It knows nothing of the firing rule. Package compile says what each word means.
//
// The words hold no pointer and there is no random generator, so a [State] is reset or copied by a few block moves,
// and reseeded by setting a number.
//
// While Logging is on, every change first saves the word's old value in the undo log, which has one kind of record, [Saved].
// [State.Restore] puts them back. So whatever is kept in words and changed through this package can be rolled back.
package state
