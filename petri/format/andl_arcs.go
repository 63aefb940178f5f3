package format

import (
	"errors"
	"slices"
	"strings"

	"github.com/spnsim/spnsim/internal/support/phrase"
	"github.com/spnsim/spnsim/petri"
)

const massAction = "MassAction"

// arcsFor returns the arcs that an item such as [p >= 2] stands for, and whether its operator is known.
type arcsFor func(operator, weight string) ([]arc, bool)

func conditionArcs(operator, weight string) ([]arc, bool) {
	read, inhibit := arc{kind: petri.Read, weight: weight}, arc{kind: petri.Inhibit, weight: weight}
	switch operator {
	case ">=":
		return []arc{read}, true
	case "<":
		return []arc{inhibit}, true
	case "=", "==":
		inhibit.weight = sumOf([]string{weight, "1"})
		return []arc{read, inhibit}, true
	}
	return nil, false
}

func updateArcs(operator, weight string) ([]arc, bool) {
	switch operator {
	case "-":
		return []arc{{kind: petri.In, weight: weight}}, true
	case "+":
		return []arc{{kind: petri.Out, weight: weight}}, true
	case "=":
		return []arc{{kind: petri.Reset}, {kind: petri.Out, weight: weight}}, true
	}
	return nil, false
}

// readArcs reads a list of bracketed items joined by &.
func (f *andlFile) readArcs(t *transition, list string, meaning arcsFor) error {
	if strings.TrimSpace(list) == "" {
		return nil
	}
	for text := range strings.SplitSeq(list, "&") {
		text = strings.TrimSpace(text)
		arcs, err := f.readItem(text, meaning)
		if err != nil {
			return t.unreadable("arc", text, err)
		}
		t.arcs = append(t.arcs, arcs...)
	}
	return nil
}

func (f *andlFile) readItem(text string, meaning arcsFor) ([]arc, error) {
	p := &parser{rest: strings.TrimSuffix(text, "]")}
	if !p.accept("[") || !strings.HasSuffix(text, "]") {
		return nil, errors.New("it is not in square brackets")
	}
	name := p.word()
	at := f.placeByName[name]
	if at == nil {
		return nil, errors.New("there is no place " + phrase.Quote(name))
	}
	p.skipSpace()
	operator := p.take(span(p.rest, func(r rune) bool { return strings.ContainsRune("<>=+-", r) }))
	if operator == "" && p.rest == "" {
		return nil, errors.New("it is a modifier arc, which cannot be imported; a rate may read any place without one")
	}
	weight, err := f.parse(p.rest)
	if err != nil {
		return nil, err
	}
	arcs, known := meaning(operator, weight.String())
	if !known {
		return nil, errors.New("conditions use >=, < or =, and updates use +, - or =")
	}
	for i := range arcs {
		arcs[i].place = at
	}
	return arcs, nil
}

// expandMassAction multiplies each MassAction constant by the tokens of the input places.
// Tools differ on heavier arcs and on read arcs, so those are refused.
func (t *transition) expandMassAction(function *term) error {
	var calls []*term
	function.contains(func(node *term) bool {
		if node.op == massAction {
			calls = append(calls, node)
		}
		return false
	})
	if len(calls) == 0 {
		return nil
	}
	inputs := mergeArcs(t.arcs, petri.In)
	if len(calls) > 8 || slices.ContainsFunc(inputs, func(a arc) bool { return a.weight != "1" }) ||
		slices.ContainsFunc(t.arcs, func(a arc) bool { return a.kind == petri.Read }) {
		return t.fault("MassAction is imported only where all input arcs have weight 1 and there is no read arc",
			"write the rate out, such as k * A * (A - 1) / 2")
	}
	for _, call := range calls {
		call.op = "*"
		for _, a := range inputs {
			call.args = append(call.args, &term{text: a.place.ref()})
		}
	}
	return nil
}
