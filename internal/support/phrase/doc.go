// Package phrase words the parts that many messages share: a user's text, a list of names, a count,
// and the known name that a misspelt one most likely stands for.
package phrase
