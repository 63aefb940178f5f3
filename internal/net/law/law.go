package law

import (
	"fmt"
	"math"

	"github.com/spnsim/spnsim/internal/net/expr"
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

// Spec describes a law.
type Spec struct {
	Name string
	// Args is in the order of Distribution.Args. A law that takes any number of values has one, with no name.
	Args []Arg
	// zeroWhen lists the arguments that make the delay 0 if all of them are. It is empty if none can.
	zeroWhen []int
	// ascending says that no argument may be below the one before it.
	ascending bool
}

// Arg is an argument of a law.
type Arg struct {
	Name   string
	domain domain
}

// domain is what an argument must be, beside finite.
type domain uint8

const (
	anyNumber domain = iota
	nonNegative
	positive
	counting
)

// Specs describes each law.
var Specs = [...]Spec{
	Deterministic:   {Name: "deterministic", Args: []Arg{{"d", nonNegative}}, zeroWhen: []int{0}},
	ExponentialRate: {Name: "exponential", Args: []Arg{{"rate", positive}}},
	ExponentialMean: {Name: "exponential", Args: []Arg{{"mean", nonNegative}}, zeroWhen: []int{0}},
	Uniform:         {Name: "uniform", Args: []Arg{{"min", nonNegative}, {"max", nonNegative}}, zeroWhen: []int{0, 1}, ascending: true},
	Triangular: {
		Name: "triangular", Args: []Arg{{"min", nonNegative}, {"mode", nonNegative}, {"max", nonNegative}},
		zeroWhen: []int{0, 1, 2}, ascending: true,
	},
	Erlang:    {Name: "erlang", Args: []Arg{{"k", counting}, {"mean", nonNegative}}, zeroWhen: []int{1}},
	Gamma:     {Name: "gamma", Args: []Arg{{"shape", positive}, {"scale", positive}}},
	Weibull:   {Name: "weibull", Args: []Arg{{"shape", positive}, {"scale", positive}}},
	Lognormal: {Name: "lognormal", Args: []Arg{{"mu", anyNumber}, {"sigma", nonNegative}}},
	Normal:    {Name: "normal", Args: []Arg{{"mean", anyNumber}, {"sd", nonNegative}}, zeroWhen: []int{0, 1}},
	Pareto:    {Name: "pareto", Args: []Arg{{"shape", positive}, {"scale", positive}}},
	Empirical: {Name: "empirical", Args: []Arg{{"", nonNegative}}, zeroWhen: []int{0}},
}

// TakesList reports whether the law takes any number of values.
func (s *Spec) TakesList() bool { return s.Args[0].Name == "" }

// slot returns the entry of Args that describes argument i.
func (s *Spec) slot(i int) int { return min(i, len(s.Args)-1) }

// Named returns the first law that has a name.
func Named(name string) (Law, bool) {
	for l := range Specs {
		if Specs[l].Name == name {
			return Law(l), true
		}
	}
	return 0, false
}

// String returns the law's name in a net file. Both exponential Specs are "exponential".
func (l Law) String() string {
	if int(l) >= len(Specs) {
		return fmt.Sprintf("Law(%d)", l)
	}
	return Specs[l].Name
}

// Check returns an error if args, which are all the arguments of l in order, give no distribution of finite delays
// that are at least 0. It allocates only then.
func (l Law) Check(args []float64) error {
	if int(l) >= len(Specs) || len(args) == 0 || len(args) != len(Specs[l].Args) && !Specs[l].TakesList() {
		return fmt.Errorf("%s cannot take %d arguments", l, len(args))
	}
	for i, x := range args {
		if err := CheckArg(l, i, x); err != nil {
			return err
		}
	}
	spec := &Specs[l]
	for i := 1; i < len(args) && spec.ascending; i++ {
		if args[i] < args[i-1] {
			return l.refuse(i, args[i], "at least its "+spec.Args[i-1].Name+", "+expr.Format(args[i-1]))
		}
	}
	if l == Normal && args[0] < 0 && args[1] == 0 {
		return l.refuse(0, args[0], "at least 0 when its sd is 0")
	}
	return nil
}

// CheckArg returns an error if x cannot be argument i of l, whatever the others are.
func CheckArg(l Law, i int, x float64) error {
	spec := &Specs[l]
	switch domain := spec.Args[spec.slot(i)].domain; {
	case math.IsNaN(x) || math.IsInf(x, 0):
		return l.refuse(i, x, "finite")
	case domain == counting && !isCount(x):
		return l.refuse(i, x, "a whole number from 1")
	case domain == positive && x <= 0:
		return l.refuse(i, x, "above 0")
	case domain == nonNegative && x < 0:
		return l.refuse(i, x, "at least 0")
	}
	return nil
}

func (l Law) refuse(i int, x float64, need string) error {
	subject := "the delay"
	if Specs[l].TakesList() {
		subject = "a value of " + l.String()
	} else if l != Deterministic {
		subject = fmt.Sprintf("the %s of %s", Specs[l].Args[i].Name, l)
	}
	return fmt.Errorf("%s is %s, and must be %s", subject, expr.Format(x), need)
}

func isCount(x float64) bool {
	n, whole := expr.Whole(x)
	return whole && n >= 1 || x > 1<<53 // all floats that large are whole
}
