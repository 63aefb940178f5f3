// Package textfile is the one place where a user's bytes become text.
//
// It accepts what editors and spreadsheets save: UTF-8, UTF-16 and UTF-32 with a byte-order mark,
// UTF-8 and UTF-16 without one, and Windows code page 1252, with any kind of line ending.
package textfile
