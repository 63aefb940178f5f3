package unfold

import (
	"slices"
	"strconv"
	"strings"

	"github.com/spnsim/spnsim/internal/net/expr"
	"github.com/spnsim/spnsim/internal/net/law"
	"github.com/spnsim/spnsim/internal/net/source"
	"github.com/spnsim/spnsim/internal/net/term"
)

var spellings = [...]string{
	expr.Add: "+", expr.Sub: "-", expr.Mul: "*", expr.Div: "/", expr.Mod: "%", expr.Pow: "^", expr.Neg: term.Negate,
	expr.Less: "<", expr.LessEq: "<=", expr.Greater: ">", expr.GreaterEq: ">=", expr.Equal: "==", expr.NotEqual: "!=",
	expr.And: "and", expr.Or: "or", expr.Not: "not", expr.Xor: "xor", expr.If: "if", expr.Min: "min", expr.Max: "max",
	expr.Abs: "abs", expr.Floor: "floor", expr.Ceil: "ceil", expr.Round: "round", expr.Sqrt: "sqrt", expr.Exp: "exp", expr.Log: "log",
}

// flattener holds the source that Flatten is building.
type flattener struct{ *source.Net }

// Flatten returns a bound net as a source: one entry for each place and transition, and no params.
func Flatten(net *Net) *source.Net {
	f := flattener{&source.Net{Name: net.Name, Description: net.Description, Run: flatRun(net.Run)}}
	for i, bound := range net.Places {
		p := &source.Place{Decl: net.places.decl(int32(i)), Tokens: wholeText(bound.Tokens)}
		if bound.Capacity != Infinite {
			p.Capacity = wholeText(bound.Capacity)
		}
		f.Places = append(f.Places, p)
	}
	rules := make([]source.Transition, len(net.Rules))
	for i := range rules {
		rules[i] = f.rule(&net.Rules[i])
	}
	for i, bound := range net.Transitions {
		t := rules[bound.Rule]
		t.Decl = net.transitions.decl(int32(i))
		t.Arcs = f.arcs(net.Arcs[bound.FirstArc:bound.EndArc])
		f.Transitions = append(f.Transitions, &t)
	}
	for _, m := range net.Measures {
		value := f.overProbes(m.Value, net.Probes)
		decl := source.Decl{Noun: "measure", Name: m.Name}
		f.Measures = append(f.Measures, &source.Measure{Decl: decl, Value: source.Expr{Text: value.String()}})
	}
	for _, part := range net.Partition {
		names := slices.Concat(refsOf(f.Places, part.Places), refsOf(f.Transitions, part.Transitions))
		f.Partition = append(f.Partition, source.Part{Lists: []source.Expr{{Text: strings.Join(names, ", ")}}})
	}
	return f.Net
}

// decl declares one member on its own.
func (n *Numbering) decl(number int32) source.Decl {
	family := n.layoutOf(number).name
	return source.Decl{Noun: n.noun, Name: family, Subscripts: strings.TrimPrefix(n.Name(number), family)}
}

func wholeText(n int64) source.Expr { return source.Expr{Text: strconv.FormatInt(n, 10)} }

func refsOf[T interface{ Ref() string }](all []T, numbers []int32) (refs []string) {
	for _, number := range numbers {
		refs = append(refs, all[number].Ref())
	}
	return refs
}

// termOf returns a bound expression as a term, with what variable gives for each of its variables.
func termOf(e *expr.Expr, variable func(int32) *term.Term) *term.Term {
	t := &term.Term{Op: "+"}
	switch e.Op {
	case expr.Const:
		return term.Number(e.Value)
	case expr.Var:
		return variable(e.Index)
	case expr.Total:
		for _, index := range e.Indices {
			t.Args = append(t.Args, variable(index))
		}
	default:
		t.Op = spellings[e.Op]
		for _, arg := range e.Args {
			t.Args = append(t.Args, termOf(arg, variable))
		}
	}
	if len(t.Args) == 0 {
		return term.Number(0)
	}
	return t
}

func (f flattener) overPlaces(e *expr.Expr) *term.Term {
	return termOf(e, func(p int32) *term.Term { return &term.Term{Text: f.Places[p].Ref()} })
}

func (f flattener) overProbes(e *expr.Expr, probes []Probe) *term.Term {
	return termOf(e, func(i int32) *term.Term {
		if probes[i].Kind == Derived {
			return f.overProbes(probes[i].Expr, probes)
		}
		return f.probe(probes[i])
	})
}

// text writes an expression of the marking, which may be nil.
func (f flattener) text(e *expr.Expr) source.Expr {
	if e == nil {
		return source.Expr{}
	}
	return source.Expr{Text: f.overPlaces(e).String()}
}

// arcs puts those whose weight varies last, which is where PNML gives them back.
func (f flattener) arcs(bound []Arc) []source.Arc {
	var fixed, varying []source.Arc
	for _, a := range bound {
		if a.Expr == nil {
			fixed = append(fixed, source.Arc{Kind: a.Kind, Place: f.Places[a.Place], Weight: wholeText(a.Weight)})
		} else {
			varying = append(varying, source.Arc{Kind: a.Kind, Place: f.Places[a.Place], Weight: f.text(a.Expr)})
		}
	}
	return append(fixed, varying...)
}

func (f flattener) rule(rule *Rule) source.Transition {
	t := source.Transition{
		Rate: f.text(rule.Rate), Guard: f.text(rule.Guard), Weight: f.text(rule.Weight),
		Servers: wholeText(rule.Servers), Priority: wholeText(rule.Priority),
	}
	if rule.Servers == Infinite {
		t.Servers.Text = source.Infinite
	}
	if rule.Age {
		t.Memory.Text = "age"
	}
	switch rule.Timing {
	case Immediate:
		t.Delay.Text = source.Immediate
	case Delay:
		t.Delay.Text = f.delay(rule.Delay)
	}
	return t
}

func (f flattener) delay(d law.Distribution) string {
	var args []string
	for _, arg := range d.Args {
		args = append(args, f.text(arg).Text)
	}
	switch d.Law {
	case law.Deterministic:
		return args[0]
	case law.ExponentialRate, law.ExponentialMean:
		args[0] = law.Specs[d.Law].Args[0].Name + "=" + args[0]
	}
	return d.Law.String() + "(" + strings.Join(args, ", ") + ")"
}

var probeNames = [...]string{Mean: "mean", Throughput: "throughput", Count: "count", Final: "final", First: "first", FirstDeadlock: "first"}

func (f flattener) probe(probe Probe) *term.Term {
	name := probeNames[probe.Kind]
	switch {
	case probe.Kind == FirstDeadlock:
		return term.Apply(name, &term.Term{Text: f.Keyword(source.Deadlock)})
	case probe.Expr != nil:
		observed := f.overPlaces(probe.Expr)
		if probe.Kind == Mean && observed.IsCondition() {
			name = "prob"
		}
		return term.Apply(name, observed)
	case len(probe.Transitions) == 0:
		return term.Number(0)
	}
	return term.Apply(name, &term.Term{Text: strings.Join(refsOf(f.Transitions, probe.Transitions), ", ")})
}

func flatRun(run RunDefaults) (flat source.Run) {
	if run.Until != nil {
		flat.Until.Text = term.NumberText(*run.Until)
	}
	if run.AutoWarmup {
		flat.Warmup.Text = "auto"
	} else if run.Warmup != nil {
		flat.Warmup.Text = term.NumberText(*run.Warmup)
	}
	if run.Seed != nil {
		flat.Seed.Text = strconv.FormatUint(*run.Seed, 10)
	}
	if run.Replications != 0 {
		flat.Replications = wholeText(int64(run.Replications))
	}
	return flat
}
