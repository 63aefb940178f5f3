// Package filefault turns what goes wrong in reading a user's file into a fault of the input.
package filefault
