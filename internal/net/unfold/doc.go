// Package unfold turns a net's source into the numbered places, transitions and arcs that engines run. It has two stages.
//
// [NewModel] does all that does not depend on the params' values, once for each file. It gathers declarations into
// families (declare.go), parses each expression (formula.go), and gives each name and call its meaning (resolve.go).
//
// [Model.Bind] does the rest, once for each choice of params:
//
//  1. It evaluates the params, each after those that it reads (bind_params.go).
//  2. It sizes every family, and refuses a net beyond the limits before it allocates one (expand.go, limits.go).
//  3. It numbers the members (layout.go). Names are computed from numbers when asked for, and never stored.
//  4. For each member, it folds params and indices into the expressions (fold.go), so that only token counts remain.
//  5. It sets apart what a measure works out in each run from what it works out from averages (derive.go).
//
// [Flatten] goes back from a bound net to a source without families or params.
package unfold
