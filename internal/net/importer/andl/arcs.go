package andl

import (
	"errors"
	"slices"
	"strings"

	"github.com/spnsim/spnsim/internal/net/importer/draft"
	"github.com/spnsim/spnsim/internal/net/source"
	"github.com/spnsim/spnsim/internal/net/term"
	"github.com/spnsim/spnsim/internal/support/phrase"
)

const massAction = "MassAction"

// arcsFor returns the arcs that an item such as [p >= 2] stands for, and whether its operator is known.
type arcsFor func(operator, weight string) ([]source.Arc, bool)

func conditionArcs(operator, weight string) ([]source.Arc, bool) {
	read := source.Arc{Kind: source.Read, Weight: source.Expr{Text: weight}}
	inhibit := source.Arc{Kind: source.Inhibit, Weight: source.Expr{Text: weight}}
	switch operator {
	case ">=":
		return []source.Arc{read}, true
	case "<":
		return []source.Arc{inhibit}, true
	case "=", "==":
		inhibit.Weight.Text = source.Sum([]string{weight, "1"})
		return []source.Arc{read, inhibit}, true
	}
	return nil, false
}

func updateArcs(operator, weight string) ([]source.Arc, bool) {
	switch operator {
	case "-":
		return []source.Arc{{Kind: source.In, Weight: source.Expr{Text: weight}}}, true
	case "+":
		return []source.Arc{{Kind: source.Out, Weight: source.Expr{Text: weight}}}, true
	case "=":
		return []source.Arc{{Kind: source.Reset}, {Kind: source.Out, Weight: source.Expr{Text: weight}}}, true
	}
	return nil, false
}

// readArcs reads a list of bracketed items joined by &.
func (f *reader) readArcs(t *source.Transition, list string, meaning arcsFor) {
	if strings.TrimSpace(list) == "" {
		return
	}
	for text := range strings.SplitSeq(list, "&") {
		text = strings.TrimSpace(text)
		arcs, err := f.readItem(text, meaning)
		if err != nil {
			draft.Unreadable(&t.Decl, "arc", text, err)
		}
		t.Arcs = append(t.Arcs, arcs...)
	}
}

func (f *reader) readItem(text string, meaning arcsFor) ([]source.Arc, error) {
	p := &term.Parser{Rest: strings.TrimSuffix(text, "]")}
	if !p.Accept("[") || !strings.HasSuffix(text, "]") {
		return nil, errors.New("it is not in square brackets")
	}
	name := p.Word()
	at := f.placeByName[name]
	if at == nil {
		return nil, errors.New("there is no place " + phrase.Quote(name))
	}
	p.SkipSpace()
	operator := p.Take(term.Span(p.Rest, func(r rune) bool { return strings.ContainsRune("<>=+-", r) }))
	if operator == "" && p.Rest == "" {
		return nil, errors.New("it is a modifier arc, which cannot be imported; a rate may read any place without one")
	}
	weight, err := f.scope.Parse(p.Rest)
	if err != nil {
		return nil, err
	}
	arcs, known := meaning(operator, weight.String())
	if !known {
		return nil, errors.New("conditions use >=, < or =, and updates use +, - or =")
	}
	for i := range arcs {
		arcs[i].Place = at
	}
	return arcs, nil
}

// expandMassAction multiplies each MassAction constant by the tokens of the input places.
// Tools differ on heavier arcs and on read arcs, so those are refused.
func expandMassAction(t *source.Transition, function *term.Term) {
	var calls []*term.Term
	function.Contains(func(node *term.Term) bool {
		if node.Op == massAction {
			calls = append(calls, node)
		}
		return false
	})
	if len(calls) == 0 {
		return
	}
	inputs := t.JoinedArcs(source.In)
	if len(calls) > 8 || slices.ContainsFunc(inputs, func(a source.Arc) bool { return a.Weight.Given() }) || t.HasArc(source.Read) {
		t.Fail("MassAction is imported only where all input arcs have weight 1 and there is no read arc",
			"write the rate out, such as k * A * (A - 1) / 2")
	}
	for _, call := range calls {
		call.Op = "*"
		for _, a := range inputs {
			call.Args = append(call.Args, &term.Term{Text: a.Place.Ref()})
		}
	}
}
