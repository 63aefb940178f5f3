package format

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/spnsim/spnsim/internal/net/expr"
	"github.com/spnsim/spnsim/petri"
)

var spellings = [...]string{
	expr.Add: "+", expr.Sub: "-", expr.Mul: "*", expr.Div: "/", expr.Mod: "%", expr.Pow: "^", expr.Neg: negate,
	expr.Less: "<", expr.LessEq: "<=", expr.Greater: ">", expr.GreaterEq: ">=", expr.Equal: "==", expr.NotEqual: "!=",
	expr.And: "and", expr.Or: "or", expr.Not: "not", expr.Xor: "xor", expr.If: "if", expr.Min: "min", expr.Max: "max",
	expr.Abs: "abs", expr.Floor: "floor", expr.Ceil: "ceil", expr.Round: "round", expr.Sqrt: "sqrt", expr.Exp: "exp", expr.Log: "log",
}

// termOf returns a bound expression as a term, with what variable gives for each of its variables.
func termOf(e *expr.Expr, variable func(int32) *term) *term {
	t := &term{op: "+"}
	switch e.Op {
	case expr.Const:
		return numberTerm(e.Value)
	case expr.Var:
		return variable(e.Index)
	case expr.Total:
		for _, index := range e.Indices {
			t.args = append(t.args, variable(index))
		}
	default:
		t.op = spellings[e.Op]
		for _, arg := range e.Args {
			t.args = append(t.args, termOf(arg, variable))
		}
	}
	if len(t.args) == 0 {
		return numberTerm(0)
	}
	return t
}

// isMember tells a member of a family from a plain name with brackets: only a member's subscripts may be spaced at will.
func isMember(name string, find func(string) (int32, bool), number int32) bool {
	found, ok := find(strings.TrimSuffix(name, "]") + " ]")
	return ok && found == number
}

// flatten returns a bound net as a document: one entry for each place and transition, and no params.
func flatten(net *petri.Net) *document {
	d := &document{name: net.Name, description: net.Description, room: math.MaxInt64}
	for i, bound := range net.Places {
		p := d.addPlace(net.PlaceName(int32(i)), 0)
		p.member, p.tokens = isMember(p.name, net.FindPlace, int32(i)), strconv.FormatInt(bound.Tokens, 10)
		if bound.Capacity != petri.Infinite {
			p.capacity = strconv.FormatInt(bound.Capacity, 10)
		}
	}
	rules := make([]transition, len(net.Rules))
	for i := range rules {
		rules[i] = d.flatRule(&net.Rules[i])
	}
	for i := range int32(len(net.Transitions)) {
		t := d.addTransition(net.TransitionName(i), 0)
		named := t.item
		*t = rules[net.Transitions[i].Rule]
		t.item = named
		t.member = isMember(t.name, net.FindTransition, i)
		var varying []arc // last, which is where PNML gives them back
		for _, a := range net.ArcsOf(i) {
			if a.Expr == nil {
				t.arcs = append(t.arcs, arc{kind: a.Kind, place: d.places[a.Place], weight: strconv.FormatInt(a.Weight, 10)})
			} else {
				varying = append(varying, arc{kind: a.Kind, place: d.places[a.Place], weight: d.overPlaces(a.Expr).String()})
			}
		}
		t.arcs = append(t.arcs, varying...)
	}
	for _, m := range net.Measures {
		value := termOf(m.Value, func(probe int32) *term { return d.flatProbe(net.Probes[probe]) })
		d.addMeasure(m.Name, value.String(), petri.Position{})
	}
	d.run = flatRun(net.Run)
	for _, part := range net.Partition {
		names := slices.Concat(refsOf(d.places, part.Places), refsOf(d.transitions, part.Transitions))
		d.partition = append(d.partition, strings.Join(names, ", "))
	}
	return d
}

func refsOf[T interface{ ref() string }](all []T, numbers []int32) (refs []string) {
	for _, number := range numbers {
		refs = append(refs, all[number].ref())
	}
	return refs
}

func (d *document) overPlaces(e *expr.Expr) *term {
	return termOf(e, func(p int32) *term { return &term{text: d.places[p].ref()} })
}

func (d *document) flatRule(rule *petri.Rule) transition {
	t := transition{servers: infinite, priority: strconv.FormatInt(rule.Priority, 10), weight: d.overPlaces(rule.Weight).String()}
	if rule.Servers != petri.Infinite {
		t.servers = strconv.FormatInt(rule.Servers, 10)
	}
	if rule.Age {
		t.memory = "age"
	}
	if rule.Guard != nil {
		t.guard = d.overPlaces(rule.Guard).String()
	}
	var args []string
	for _, arg := range rule.Delay.Args {
		args = append(args, d.overPlaces(arg).String())
	}
	switch law := rule.Delay.Law; {
	case rule.Timing == petri.Immediate:
		t.delay = immediate
	case rule.Timing == petri.Rate:
		t.rate = d.overPlaces(rule.Rate).String()
	case law == petri.Deterministic:
		t.delay = args[0]
	case law == petri.ExponentialRate:
		t.delay = "exponential(rate=" + args[0] + ")"
	case law == petri.ExponentialMean:
		t.delay = "exponential(mean=" + args[0] + ")"
	default:
		t.delay = law.String() + "(" + strings.Join(args, ", ") + ")"
	}
	return t
}

func (d *document) flatProbe(probe petri.Probe) *term {
	t := &term{op: [...]string{
		petri.Mean: "mean", petri.Throughput: "throughput", petri.Count: "count", petri.Final: "final",
		petri.First: "first", petri.FirstDeadlock: "first",
	}[probe.Kind]}
	switch {
	case probe.Kind == petri.FirstDeadlock:
		t.args = []*term{{text: d.keyword(deadlock)}}
	case probe.Expr != nil:
		t.args = []*term{d.overPlaces(probe.Expr)}
		if probe.Kind == petri.Mean && powerOf(t.args[0].op) <= powerCompare {
			t.op = "prob"
		}
	case len(probe.Transitions) == 0:
		return numberTerm(0)
	default:
		t.args = []*term{{text: strings.Join(refsOf(d.transitions, probe.Transitions), ", ")}}
	}
	return t
}

func flatRun(run petri.RunDefaults) (settings []setting) {
	if run.Until != nil {
		settings = append(settings, setting{"until", numberText(*run.Until)})
	}
	if run.AutoWarmup {
		settings = append(settings, setting{"warmup", "auto"})
	} else if run.Warmup != nil {
		settings = append(settings, setting{"warmup", numberText(*run.Warmup)})
	}
	if run.Seed != nil {
		settings = append(settings, setting{"seed", strconv.FormatUint(*run.Seed, 10)})
	}
	if run.Replications != 0 {
		settings = append(settings, setting{"replications", strconv.Itoa(run.Replications)})
	}
	return settings
}
