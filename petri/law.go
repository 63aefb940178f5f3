package petri

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/spnsim/spnsim/internal/expr"
)

var laws = [...]struct {
	name string
	args []string
}{
	Deterministic:   {"deterministic", []string{"d"}},
	ExponentialRate: {"exponential", []string{"rate"}},
	ExponentialMean: {"exponential", []string{"mean"}},
	Uniform:         {"uniform", []string{"min", "max"}},
	Triangular:      {"triangular", []string{"min", "mode", "max"}},
	Erlang:          {"erlang", []string{"k", "mean"}},
	Gamma:           {"gamma", []string{"shape", "scale"}},
	Weibull:         {"weibull", []string{"shape", "scale"}},
	Lognormal:       {"lognormal", []string{"mu", "sigma"}},
	Normal:          {"normal", []string{"mean", "sd"}},
	Pareto:          {"pareto", []string{"shape", "scale"}},
	Empirical:       {"empirical", nil},
}

func lawNamed(name string) (Law, bool) {
	for law := range laws {
		if laws[law].name == name {
			return Law(law), true
		}
	}
	return 0, false
}

// String returns the law's name in a net file. Both exponential laws are "exponential".
func (l Law) String() string {
	if int(l) >= len(laws) {
		return fmt.Sprintf("Law(%d)", l)
	}
	return laws[l].name
}

// Check returns an error if args, which are all the arguments of l in order, give no distribution of finite delays
// that are at least 0. It allocates only then.
func (l Law) Check(args []float64) error {
	if int(l) >= len(laws) || len(args) == 0 || l != Empirical && len(args) != len(laws[l].args) {
		return fmt.Errorf("%s cannot take %d arguments", l, len(args))
	}
	for i, x := range args {
		if need := l.need(i, x); need != "" {
			return l.refuse(i, x, need)
		}
	}
	for i := 1; i < len(args) && (l == Uniform || l == Triangular); i++ {
		if args[i] < args[i-1] {
			return l.refuse(i, args[i], "at least its "+laws[l].args[i-1]+", "+formatNumber(args[i-1]))
		}
	}
	if l == Normal && args[0] < 0 && args[1] == 0 {
		return l.refuse(0, args[0], "at least 0 when its sd is 0")
	}
	return nil
}

// need says what argument i must be, if x is not that.
func (l Law) need(i int, x float64) string {
	switch {
	case math.IsNaN(x) || math.IsInf(x, 0):
		return "finite"
	case i == 0 && (l == Lognormal || l == Normal):
	case i == 0 && l == Erlang && (x < 1 || x != math.Trunc(x)):
		return "a whole number from 1"
	case x <= 0 && (l == ExponentialRate || l == Gamma || l == Weibull || l == Pareto):
		return "above 0"
	case x < 0:
		return "at least 0"
	}
	return ""
}

func (l Law) refuse(i int, x float64, need string) error {
	subject := "the delay"
	if l == Empirical {
		subject = "a value of empirical"
	} else if l != Deterministic {
		subject = fmt.Sprintf("the %s of %s", laws[l].args[i], l)
	}
	return fmt.Errorf("%s is %s, and must be %s", subject, formatNumber(x), need)
}

func formatNumber(x float64) string {
	switch {
	case math.IsInf(x, 1):
		return "infinite"
	case math.IsInf(x, -1):
		return "-infinite"
	case x == math.Trunc(x) && math.Abs(x) < 1e21:
		return strconv.FormatFloat(x, 'f', 0, 64)
	}
	return strconv.FormatFloat(x, 'g', -1, 64)
}

// format writes a distribution whose arguments are constant as a file would.
func (d *Distribution) format() string {
	args := make([]string, len(d.Args))
	for i, arg := range d.Args {
		if args[i] = formatNumber(arg.Value); d.Law != Empirical {
			args[i] = laws[d.Law].args[i] + "=" + args[i]
		}
	}
	return fmt.Sprintf("%s(%s)", d.Law, strings.Join(args, ", "))
}

// instant reports whether the delay is 0 whatever the marking.
func (d *Distribution) instant() bool {
	switch d.Law {
	case Deterministic, ExponentialMean, Uniform, Triangular, Normal, Empirical:
		return allZero(d.Args)
	case Erlang:
		return alwaysZero(d.Args[1])
	}
	return false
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
