package unfold

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/spnsim/spnsim/internal/net/expr"
	"github.com/spnsim/spnsim/internal/net/law"
	"github.com/spnsim/spnsim/internal/net/source"
	"github.com/spnsim/spnsim/internal/support/option"
	"github.com/spnsim/spnsim/internal/support/phrase"
)

// paramFormulas returns the formula of each param under a binding.
func (m *Model) paramFormulas(binding Binding) []*formula {
	formulas := make([]*formula, len(m.params))
	for p := range m.params {
		formulas[p] = m.params[p].value
	}
	if name := binding.Scenario; name != "" {
		i := slices.IndexFunc(m.scenarios, func(s scenario) bool { return expr.Normalise(s.name) == expr.Normalise(name) })
		if i < 0 {
			source.Raise(m.at, "there is no scenario "+phrase.Quote(name),
				phrase.Remedy(name, "scenarios", slices.Values(m.Scenarios())))
		}
		for p, f := range m.scenarios[i].values {
			formulas[p] = f
		}
	}
	for _, set := range binding.Set {
		name, text, ok := source.CutAssignment(set)
		f := formula{written: fromOption(option.Set, set, text), what: "a param"}
		if !ok {
			f.fail(0, "this gives no param a value", "write name=value")
		}
		p := m.findParam(name, f.position(0))
		f.parse(expr.Parse)
		m.resolve(&f, constant, nil)
		formulas[p] = &f
	}
	return formulas
}

// bindParams evaluates each param after those that it reads. Its own stack lets a chain of them be of any length.
func (b *binder) bindParams(formulas []*formula) {
	b.params = make([]value, len(formulas))
	b.expOfParam = make([]expCall, len(formulas))
	b.net.Params = make([]ParamValue, len(formulas))
	done := make([]bool, len(formulas))
	open := make([]bool, len(formulas))
	visited := make([]int, len(formulas)) // how many of each param's mentions
	for first := range formulas {
		for path := []int32{int32(first)}; len(path) > 0; {
			p := path[len(path)-1]
			mentions := formulas[p].params
			open[p] = true
			if visited[p] < len(mentions) {
				next := mentions[visited[p]]
				visited[p]++
				if open[next] {
					b.refuseCycle(formulas[next], append(path[slices.Index(path, next):], next))
				}
				path = append(path, next)
				continue
			}
			if !done[p] {
				b.bindParam(p, formulas[p])
			}
			done[p] = true
			open[p] = false
			path = path[:len(path)-1]
		}
	}
}

func (b *binder) refuseCycle(f *formula, cycle []int32) {
	const shown = 8
	var names []string
	for _, p := range cycle[:min(len(cycle), shown)] {
		names = append(names, b.model.params[p].Name)
	}
	if len(cycle) > shown {
		names = append(names, "...")
	}
	f.fail(0, fmt.Sprintf("the param %s depends on itself: %s", phrase.Quote(names[0]), strings.Join(names, " -> ")),
		"give one of them a number")
}

func (b *binder) bindParam(p int32, f *formula) {
	b.formula = f
	v := b.fold(f.Syntax)
	bound := ParamValue{Name: b.model.params[p].Name, Text: expr.Format(v.number), Number: v.number, Delay: v.delay}
	if v.delay != nil {
		bound.Text = law.Format(v.delay)
	} else if math.IsNaN(v.number) {
		b.fail(nil, fmt.Sprintf("the param %s is not a number", phrase.Quote(bound.Name)),
			"look for 0 / 0, or the root or logarithm of a negative number")
	}
	b.params[p] = v
	b.expOfParam[p] = b.findExp(f.Syntax)
	b.net.Params[p] = bound
}
