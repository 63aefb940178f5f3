// Package testcases holds nets with known answers, and binds nets for tests. Only tests import it.
package testcases
