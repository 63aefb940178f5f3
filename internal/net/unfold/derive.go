package unfold

import (
	"slices"

	"github.com/spnsim/spnsim/internal/net/expr"
	"github.com/spnsim/spnsim/internal/support/slice"
)

// derive replaces each outermost part of a measure that is worked out in each run by a Derived probe.
// What is left is arithmetic over averages.
func (b *binder) derive(e *expr.Expr) *expr.Expr {
	if len(e.Args) == 0 {
		return e
	}
	if decides(e.Op) && b.readsOneRun(e) {
		return b.shareProbe(Probe{Kind: Derived, Expr: e}).expr
	}
	args := slice.Map(e.Args, b.derive)
	if slices.Equal(args, e.Args) {
		return e
	}
	return &expr.Expr{Op: e.Op, Args: args}
}

// decides reports whether an operation compares, chooses or rounds. Applied to an average, it would say nothing of the runs.
func decides(op expr.Op) bool {
	switch op {
	case expr.If, expr.Min, expr.Max, expr.Abs, expr.Floor, expr.Ceil, expr.Round, expr.Mod:
		return true
	}
	return op.IsCondition()
}

// readsOneRun reports whether e reads first, final or count. These describe one run, whereas the others estimate the long run.
func (b *binder) readsOneRun(e *expr.Expr) (reads bool) {
	e.Vars(func(probe int32) {
		kind := b.net.Probes[probe].Kind
		reads = reads || kind != Mean && kind != Throughput
	})
	return reads
}
