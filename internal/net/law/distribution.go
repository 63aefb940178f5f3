package law

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spnsim/spnsim/internal/net/expr"
)

// Distribution is a delay. Its arguments may read the marking.
type Distribution struct {
	Law  Law
	Args []*expr.Expr
}

// Format writes a distribution whose arguments are constant as a file would.
func Format(d *Distribution) string {
	spec := &Specs[d.Law]
	args := make([]string, len(d.Args))
	for i, arg := range d.Args {
		args[i] = expr.Format(arg.Value)
		if !spec.TakesList() {
			args[i] = spec.Args[i].Name + "=" + args[i]
		}
	}
	return fmt.Sprintf("%s(%s)", d.Law, strings.Join(args, ", "))
}

// IsInstant reports whether the delay is 0 whatever the marking.
func IsInstant(d Distribution) bool {
	spec := &Specs[d.Law]
	for i, arg := range d.Args {
		if slices.Contains(spec.zeroWhen, spec.slot(i)) && !alwaysZero(arg) {
			return false
		}
	}
	return len(spec.zeroWhen) > 0
}

func allZero(args []*expr.Expr) bool {
	for _, arg := range args {
		if !alwaysZero(arg) {
			return false
		}
	}
	return true
}

// alwaysZero sees through what a param of 0 leaves behind, such as 0 * P and 0 / P.
func alwaysZero(e *expr.Expr) bool {
	switch e.Op {
	case expr.Const:
		return e.Value == 0
	case expr.Mul:
		return alwaysZero(e.Args[0]) || alwaysZero(e.Args[1])
	case expr.Div, expr.Mod:
		return alwaysZero(e.Args[0])
	case expr.If:
		return allZero(e.Args[1:])
	case expr.Sub:
		return allZero(e.Args) || string(e.Args[0].AppendKey(nil)) == string(e.Args[1].AppendKey(nil))
	case expr.Min:
		zero := false
		for _, arg := range e.Args {
			if alwaysZero(arg) {
				zero = true
			} else if arg.Op != expr.Var && arg.Op != expr.Total && (arg.Op != expr.Const || arg.Value < 0) {
				return false
			}
		}
		return zero
	case expr.Add, expr.Max, expr.Neg, expr.Abs, expr.Floor, expr.Ceil, expr.Round, expr.Sqrt:
		return allZero(e.Args)
	}
	return false
}
