// Package chart draws every plot of the project, as SVG or PNG, on gonum/plot.
//
// [Write] has a figure compose itself as a stack of strips (sheet.go), and then draws those from the top.
//
// A [Figure] is plain data. Values that are not finite are left out, text is
// shortened to fit and stays text, and a figure too full to read says what it
// omits. An SVG has no script, id or external reference, so that a page can
// inline any number of them; give them "max-width: 100%; height: auto".
package chart
