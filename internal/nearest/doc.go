// Package nearest finds the known name that a misspelt one most likely stands for.
package nearest
