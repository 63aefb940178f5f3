// Package compile turns a net into a [Program]: all that a run needs to know and never changes. Goroutines share it.
//
// A region's state is one block of words (block.go). All that is constant about it is its [Shape], which the members
// of a family share, so a net of a million regions has a million blocks and a handful of shapes. [Net] goes through these stages:
//
//  1. Number places and transitions region by region (compile.go).
//  2. For each region, gather the arcs that leave it into token messages (message.go).
//  3. Look for its shape among those built so far, or build it (shape.go): a [Move] for what each transition does, a [Group]
//     for when it may (group.go), and the trees that sum the groups' rates and weights (tree.go). Places that many groups
//     depend on get nodes of their own in those trees (crowded.go).
//  4. Decide which messages may leave early (early.go), and what the fast loop may take (role.go, hop.go).
//  5. Append the region's block to the [Part] of its LP and, once all are placed, point each send at its target (part.go).
package compile
