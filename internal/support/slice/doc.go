// Package slice has what the standard package slices lacks.
package slice
