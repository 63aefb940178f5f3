// Package atomicfile replaces a file so that a crash at any moment leaves it whole: the old one or the new.
//
// [Open] makes a draft with the old file's mode and owner, [Close] puts its content on the disk, and [Rename] gives it
// the old file's name. [Write] takes all three steps.
package atomicfile
