package unfold

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/spnsim/spnsim/internal/net/expr"
	"github.com/spnsim/spnsim/internal/net/law"
	"github.com/spnsim/spnsim/internal/support/phrase"
)

const anyArity = -1

var functions = map[string]struct {
	op    expr.Op
	arity int
}{
	"if": {expr.If, 3}, "xor": {expr.Xor, 2},
	"sum": {expr.Add, anyArity}, "min": {expr.Min, anyArity}, "max": {expr.Max, anyArity},
	"abs": {expr.Abs, 1}, "floor": {expr.Floor, 1}, "ceil": {expr.Ceil, 1}, "round": {expr.Round, 1},
	"sqrt": {expr.Sqrt, 1}, "exp": {expr.Exp, 1}, "log": {expr.Log, 1},
}

var probeKinds = map[string]ProbeKind{"mean": Mean, "prob": Mean, "throughput": Throughput, "count": Count, "final": Final, "first": First}

func isCallable(name string) bool {
	_, isFunction := functions[name]
	_, isProbe := probeKinds[name]
	_, isLaw := law.Named(name)
	return isFunction || isProbe || isLaw
}

func (r *resolver) call(s *expr.Syntax, context context) {
	if l, ok := law.Named(s.Name); ok {
		r.distribution(s, l, context)
		return
	}
	if kind, ok := probeKinds[s.Name]; ok {
		r.probe(s, kind, context)
		return
	}
	function, ok := functions[s.Name]
	if !ok {
		r.unknownCall(s)
	}
	s.Form = expr.Operation
	s.Op = function.op
	switch {
	case s.Op == expr.Exp && r.formula.what == "a delay" && s == r.formula.Syntax && len(s.Args) == 1 && s.Args[0].Form == expr.Argument:
		r.fail(s, "exp is the function e^x, not a distribution", "write exponential(rate=r) or exponential(mean=m)")
	case function.arity != anyArity:
		r.arity(s, function.arity)
	case len(s.Args) == 1 && s.Args[0].Form == expr.Loop:
		loop := s.Args[0]
		scope := r.scope
		s.Form = expr.Loop
		s.Args = loop.Args
		r.ranges(s.Args[1:])
		r.walk(s.Args[0], context)
		r.scope = scope
		return
	case len(s.Args) == 0, len(s.Args) == 1 && s.Op != expr.Add:
		// max(Q[*]) would otherwise be the total, in silence.
		r.fail(s, s.Name+" takes two or more arguments, or one with a range",
			fmt.Sprintf("write %[1]s(a, b) or %[1]s(Q[i] for i in 1..n)", s.Name))
	}
	r.walk(s, context)
}

// foreignCalls holds remedies for other tools' functions, where the nearest name would mislead.
var foreignCalls = map[string]string{
	"ln": "log is the natural logarithm", "pow": "write a power with ^", "mod": "write a remainder with %",
	"avg": "write mean", "average": "write mean", "p": "write prob", "m": "a place's name gives its tokens",
	"constant": "write a fixed delay as a number", "fixed": "write a fixed delay as a number",
	"poisson": "for Poisson arrivals, give the transition a rate",
}

func (r *resolver) unknownCall(s *expr.Syntax) {
	known := slices.AppendSeq(slices.Collect(maps.Keys(functions)), maps.Keys(probeKinds))
	for _, spec := range law.Specs {
		known = append(known, spec.Name)
	}
	slices.Sort(known)
	remedy := "the known ones are " + strings.Join(slices.Compact(known), ", ")
	if best, ok := phrase.Nearest(s.Name, slices.Values(known)); foreignCalls[s.Name] != "" {
		remedy = foreignCalls[s.Name]
	} else if ok {
		remedy = fmt.Sprintf("did you mean %q?", best)
	}
	r.fail(s, "there is no function or distribution "+phrase.Quote(s.Name), remedy)
}

func (r *resolver) arity(s *expr.Syntax, want int) {
	if len(s.Args) != want {
		r.fail(s, fmt.Sprintf("%s is given %d arguments, and takes %d", s.Name, len(s.Args), want),
			"check its commas; decimals are written with a point")
	}
}

func (r *resolver) distribution(s *expr.Syntax, l law.Law, context context) {
	if r.role == "a rate" && s == r.formula.Syntax {
		r.fail(s, "this is a distribution, where a number is needed", "give it as the delay, or give the rate as a number")
	}
	if l == law.ExponentialRate {
		if len(s.Args) != 1 || s.Args[0].Form != expr.Argument {
			r.fail(s, "exponential must be told whether its one argument is the rate or the mean, since tools disagree",
				"write exponential(rate=r) or exponential(mean=m)")
		}
		if strings.EqualFold(s.Args[0].Name, "mean") {
			l = law.ExponentialMean
		}
	}
	if !law.Specs[l].TakesList() {
		s.Args = r.arrange(s, l)
	} else if len(s.Args) == 0 {
		r.fail(s, s.Name+" has no values", "write "+s.Name+"(v1, v2, ...)")
	}
	s.Form = expr.LawCall
	s.Ref = int32(l)
	for _, arg := range s.Args {
		r.walk(arg, context)
	}
}

// arrange puts the arguments of a distribution in their order.
func (r *resolver) arrange(s *expr.Syntax, l law.Law) []*expr.Syntax {
	var names []string
	for _, arg := range law.Specs[l].Args {
		names = append(names, arg.Name)
	}
	usage := fmt.Sprintf("write %s(%s)", l, strings.Join(names, ", "))
	if l == law.ExponentialRate {
		usage = "write exponential(rate=r) or exponential(mean=m)"
	}
	args := make([]*expr.Syntax, len(names))
	for slot, arg := range s.Args {
		value := arg
		if arg.Form == expr.Argument {
			slot = slices.Index(names, strings.ToLower(arg.Name))
			value = arg.Args[0]
			if slot < 0 {
				r.fail(arg, fmt.Sprintf("%s has no argument %s", l, phrase.Quote(arg.Name)), usage)
			}
		}
		if slot >= len(names) {
			r.fail(arg, fmt.Sprintf("%s is given too many arguments", l), usage)
		}
		if args[slot] != nil {
			r.fail(arg, fmt.Sprintf("%s is given its %s twice", l, names[slot]), usage)
		}
		args[slot] = value
	}
	if missing := slices.Index(args, nil); missing >= 0 {
		r.fail(s, fmt.Sprintf("%s is not given its %s", l, names[missing]), usage)
	}
	return args
}

func (r *resolver) probe(s *expr.Syntax, kind ProbeKind, context context) {
	if context != overProbes {
		r.fail(s, fmt.Sprintf("%s cannot be used within %s", s.Name, r.role), "it belongs in a measure, outside any other observation")
	}
	s.Form = expr.ProbeCall
	s.Ref = int32(kind)
	if (kind == Throughput || kind == Count) && len(s.Args) > 0 {
		for _, arg := range s.Args {
			if arg.Form != expr.Named && arg.Form != expr.Literal {
				r.fail(arg, s.Name+" takes the names of transitions",
					fmt.Sprintf("write %[1]s(A) + %[1]s(B), and put a name that is no identifier in backticks", s.Name))
			}
			r.member(arg, &r.model.transitions)
		}
		return
	}
	r.arity(s, 1)
	arg := s.Args[0]
	_, isPlace := r.model.places.index[arg.Name]
	switch {
	case kind == First && arg.Form == expr.Named && strings.EqualFold(arg.Name, "deadlock") && !arg.Ticked && !arg.Marked &&
		len(arg.Args) == 0:
		if isPlace {
			r.fail(arg, arg.Name+" is both a keyword and a place",
				"write "+arg.Name+" > 0 for the place, or spell the keyword in another case")
		}
		s.Ref = int32(FirstDeadlock)
		s.Args = nil
	case arg.Form == expr.Literal && isPlace:
		r.fail(arg, arg.Name+" is both a number and a place", "put the place's name in backticks")
	default:
		role := r.role
		r.role = s.Name
		r.walk(arg, overPlaces)
		r.role = role
	}
}
