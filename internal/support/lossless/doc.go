// Package lossless writes values into CSV and JSON so that they read back as they were: every digit of a number,
// numbers that are not finite, and users' text, which a spreadsheet must not take for a formula.
package lossless
