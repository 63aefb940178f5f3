package petri

import (
	"fmt"
	"math"
	"strconv"
)

// Law names a family of distributions.
type Law uint8

// The laws, each with its arguments in the order of Distribution.Args.
const (
	Deterministic   Law = iota // d
	ExponentialRate            // rate
	ExponentialMean            // mean
	Uniform                    // min, max
	Triangular                 // min, mode, max
	Erlang                     // k, mean
	Gamma                      // shape, scale
	Weibull                    // shape, scale
	Lognormal                  // mu, sigma
	Normal                     // mean, sd; truncated at 0
	Pareto                     // shape, scale
	Empirical                  // the values, equally likely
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
