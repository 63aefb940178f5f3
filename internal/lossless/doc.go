// Package lossless holds numbers that pass through JSON unchanged, even if they are not finite.
package lossless
