package unfold

import (
	"encoding/binary"
	"fmt"

	"github.com/spnsim/spnsim/internal/net/expr"
	"github.com/spnsim/spnsim/internal/net/source"
	"github.com/spnsim/spnsim/internal/support/option"
	"github.com/spnsim/spnsim/internal/support/phrase"
)

// surveyMeasures sizes the file's measures, and then those of the options.
func (b *binder) surveyMeasures(options []string) []layout {
	var layouts []layout
	add := func(e *entry) {
		f := &family{e.name, len(e.subscripts()), []*entry{e}}
		layouts = append(layouts, b.survey(f, func(*entry) int { return measureCost }))
	}
	for _, e := range b.model.measures {
		add(e)
	}
	for _, text := range options {
		name, value, ok := source.CutAssignment(text)
		f := formula{written: fromOption(option.Measures, text, value), what: "a measure"}
		if !ok {
			f.fail(0, "this measure needs a name and an expression", "write name=expression, such as jobs=mean(Jobs)")
		}
		decl := source.Declare("measure", fromOption(option.Measures, text, name))
		e := newEntry(&decl, false)
		b.model.resolveKey(e)
		f.parse(expr.Parse)
		b.model.resolve(&f, overProbes, e.scope)
		e.measure = &f
		add(e)
	}
	return layouts
}

func (b *binder) bindMeasures(layouts []layout) {
	// Names come first, so that a measure which an option replaces leaves no probe behind.
	type declaration struct {
		number int
		entry  *entry
	}
	declared := map[string]declaration{}
	for i := range layouts {
		b.list(&layouts[i])
		b.members(&layouts[i], func(e *entry) {
			name := memberName(e.name, b.member)
			earlier, ok := declared[name]
			if !ok {
				earlier.number = len(declared)
			} else if i < len(b.model.measures) {
				e.key.fail(0, fmt.Sprintf("the measure %s is declared twice, first on line %d", phrase.Quote(name), earlier.entry.line()),
					"remove or rename one")
			}
			declared[name] = declaration{earlier.number, e}
		})
	}
	b.net.Measures = make([]Measure, len(declared))
	for i := range layouts {
		b.members(&layouts[i], func(e *entry) {
			if name := memberName(e.name, b.member); declared[name].entry == e {
				b.net.Measures[declared[name].number] = Measure{name, b.expr(b.evaluate(e.measure))}
			}
		})
	}
	for i, m := range b.net.Measures {
		b.net.Measures[i].Value = b.derive(m.Value)
	}
}

// probe returns the variable that stands for an observation.
func (b *binder) probe(s *expr.Syntax) value {
	probe := Probe{Kind: ProbeKind(s.Ref)}
	switch probe.Kind {
	case FirstDeadlock:
	case Throughput, Count:
		for _, arg := range s.Args {
			probe.Transitions = b.all(probe.Transitions, arg, listedCost)
		}
		probe.Transitions = sortedSet(probe.Transitions)
	default:
		v := b.operand(s.Args[0])
		if s.Name == "prob" || probe.Kind == First {
			v = b.condition(v)
		}
		probe.Expr = b.expr(v)
	}
	return b.shareProbe(probe)
}

// shareProbe returns the variable of a probe, which equal ones share.
func (b *binder) shareProbe(probe Probe) value {
	b.key = probe.Expr.AppendKey(append(b.key[:0], byte(probe.Kind)))
	for _, t := range probe.Transitions {
		b.key = binary.AppendUvarint(b.key, uint64(t))
	}
	number, ok := b.probes[string(b.key)]
	if !ok {
		if b.loops > 0 {
			b.spend(4 * nodeCost)
		}
		number = int32(len(b.net.Probes))
		b.probes[string(b.key)] = number
		b.net.Probes = append(b.net.Probes, probe)
	}
	return b.variable(number)
}
