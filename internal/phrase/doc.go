// Package phrase words the parts that many messages share: a user's text, a list of names, a count.
package phrase
