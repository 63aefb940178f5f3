// Package expr holds the expression language of nets in its two forms.
//
// A Syntax is an expression as written, with names. An Expr is what remains once params and indices are known:
// arithmetic over numbered variables, which Eval computes. Bound does the same for variables that are known only to lie in intervals.
package expr
