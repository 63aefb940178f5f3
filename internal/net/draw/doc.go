// Package draw lays out a net and writes it as SVG or DOT, with its LPs coloured.
//
// [Arrange] lists the nodes and edges (picture.go); a large net is drawn as its LPs and their channels. A lattice of places
// is drawn as one (lattice.go). Any other connected part is laid out by stress, which shows rings as they are (stress.go),
// and annealed on a grid if that leaves crossings or crowding (anneal.go). The picture is then spread until every edge and
// label has room (layout.go, labels.go). The same net always gives the same picture.
//
// For a page to work on the SVG, the group of a place has data-place, that of a transition data-transition,
// and that of an LP data-lp, each with its index. A place may be drawn more than once. Its group holds one element
// of class "tokens", a <text> with the count, and one of class "dots", which shows a small initial count in its stead.
package draw
