// Package bond holds the rule that says which places a transition must share a region with, and why.
//
// A transition is bound to every place that it reads. An immediate is also bound to each order-sensitive place that it
// feeds. A place is order-sensitive when the order in which tokens reach it within one instant can change the outcome:
//
//  1. the immediates that read it are not all plain (reading only through constant in arcs) with identical in arcs; or
//  2. both an immediate and a delay transition read it; or
//  3. a delay transition reads it otherwise than through a constant in or read arc; or
//  4. it is read by an immediate that reads or feeds an order-sensitive place, or by a delay transition that reads one.
//
// Order-sensitive places therefore change only through the timed firing that starts an instant and through the
// immediates of their own region. Everywhere else, firings commute.
package bond
