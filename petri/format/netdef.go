package format

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"

	"github.com/spnsim/spnsim/internal/support/phrase"
	"github.com/spnsim/spnsim/petri"
)

// Codes in the numeric fields of a .net file.
const (
	functionInDef    = -510
	unboundTemplate  = -7134
	colouredMarking  = -10000
	generalKind      = 127
	firstWeightParam = 20000
	textCoordinates  = 2 // before the text of a colour domain, guard or inscription
)

// netFile reads GreatSPN's .net format, one object to a line. After its first error it reads zeros.
type netFile struct {
	*greatSPN
	rest                      string
	lineNumber                int
	fields                    []string
	err                       error
	markingParams, rateParams []*param
	priorities                []int        // of the groups
	later                     []func()     // what mentions names, and so waits until they are settled
	definitions               *definitions // nil without a .def file
}

// next moves to the next line that is not blank, which must have at least so many fields.
func (f *netFile) next(what string, least int) {
	for f.fields = nil; len(f.fields) == 0 && f.rest != "" && f.err == nil; f.lineNumber++ {
		var line string
		line, f.rest, _ = strings.Cut(f.rest, "\n")
		if len(line) > maxExpressionSize {
			f.fail(f.fault(f.lineNumber+1, fmt.Sprintf("the line is longer than the limit of %d KiB", maxExpressionSize>>10), saveAgain))
			break
		}
		f.fields = strings.Fields(line)
	}
	if len(f.fields) < least {
		f.fail(f.fault(f.lineNumber, fmt.Sprintf("%s is expected here, with at least %d fields", what, least), saveAgain))
		f.fields = make([]string, least)
	}
}

func (f *netFile) fail(err error) { f.err = cmp.Or(f.err, err) }

func (f *netFile) number(field int) float64 {
	v, ok := parseNumber(f.fields[field])
	if !ok && f.err == nil {
		f.fail(f.fault(f.lineNumber, phrase.Quote(f.fields[field])+" is not a number", saveAgain))
		return 0
	}
	return v
}

func (f *netFile) integer(field int) int {
	n, err := strconv.Atoi(f.fields[field])
	if err != nil && f.err == nil {
		f.fail(f.fault(f.lineNumber, phrase.Quote(f.fields[field])+" is not a whole number", saveAgain))
		return 0
	}
	return n
}

// repeat calls read n times, or until there is an error.
func (f *netFile) repeat(n int, read func()) {
	if n < 0 {
		f.fail(f.fault(f.lineNumber, "a count is negative", saveAgain))
	}
	for i := 0; i < n && f.err == nil; i++ {
		read()
	}
}

func (f *netFile) objectName() string {
	name, _, _ := strings.Cut(f.fields[0], "|") // tags follow
	return name
}

// trailingText returns the domain, guard or inscription after the list of layers, which starts at the given field and ends in 0.
func (f *netFile) trailingText(layers int) string {
	for i := layers; i < len(f.fields); i++ {
		if f.fields[i] == "0" {
			return strings.Join(f.fields[min(i+1+textCoordinates, len(f.fields)):], " ")
		}
	}
	return ""
}

// readTrailing reads a guard or an arc's weight, either of which may be in brackets, into what to returns.
func (f *netFile) readTrailing(t *transition, layers int, what string, to func() *string) {
	text, owner := f.trailingText(layers), t.item
	owner.at = f.line(f.lineNumber)
	if len(text) > 2 && (text[0] == '[' && text[len(text)-1] == ']' || text[0] == '<' && text[len(text)-1] == '>') {
		text = text[1 : len(text)-1]
	}
	if text != "" {
		f.later = append(f.later, func() { f.fail(f.translate(to(), &owner, what, text, integerValue)) })
	}
}

func (d *document) readNet(text string, definitions *definitions, options Options) error {
	d.format = "GreatSPN net/def"
	f := &netFile{greatSPN: newGreatSPN(d), rest: text, definitions: definitions}
	for f.next("the header", 1); f.err == nil && (len(f.fields) != 1 || f.fields[0] != "|"); {
		f.next("a line with only |, which ends the comment,", 1)
	}
	f.next("the line of counts", 6)
	markings, places, rates, transitions, groups := f.integer(1), f.integer(2), f.integer(3), f.integer(4), f.integer(5)
	f.repeat(markings, func() { f.markingParams = append(f.markingParams, f.readParam(true)) })
	f.repeat(places, f.readPlace)
	f.repeat(rates, func() { f.rateParams = append(f.rateParams, f.readParam(false)) })
	f.repeat(groups, func() {
		f.next("a priority group", 4)
		f.priorities = append(f.priorities, f.integer(3))
	})
	f.repeat(transitions, f.readNetTransition)
	if f.err != nil {
		return f.err
	}
	if err := f.index(); err != nil {
		return err
	}
	for _, resolve := range f.later {
		resolve()
	}
	if definitions != nil {
		for _, m := range definitions.measures {
			f.readMeasure(m.name, m.value, m.at)
		}
	}
	return cmp.Or(f.err, f.finish(options))
}

func (f *netFile) readParam(whole bool) *param {
	f.next("a parameter", 2)
	p := f.addParam(f.objectName(), f.lineNumber)
	if v := f.number(1); v != unboundTemplate {
		p.value = numberText(v)
	}
	p.whole = whole
	return p
}

// useParam sets *to to the name of the k-th of params, counted from 1.
func (f *netFile) useParam(to *string, it *item, params []*param, k int) {
	if k < 1 || k > len(params) {
		f.fail(it.faultAt(f.line(f.lineNumber),
			fmt.Sprintf("it refers to parameter %d, and the file has %d of that kind", k, len(params)), saveAgain))
		return
	}
	params[k-1].used = true
	f.later = append(f.later, func() { *to = params[k-1].ref() })
}

func (f *netFile) readPlace() {
	f.next("a place", 2)
	p := f.addPlace(f.objectName(), f.lineNumber)
	switch tokens, domain := f.integer(1), f.trailingText(6); {
	case domain != "":
		f.fail(p.fault("it is coloured (its domain is "+phrase.Quote(domain)+")", unfoldColours))
	case tokens < colouredMarking:
		f.fail(p.fault("its marking is coloured", unfoldColours))
	case tokens < 0:
		f.useParam(&p.tokens, &p.item, f.markingParams, -tokens)
	default:
		p.tokens = strconv.Itoa(tokens)
	}
}

func (f *netFile) readNetTransition() {
	f.next("a transition", 5)
	t := f.addTransition(f.objectName(), f.lineNumber)
	f.readTrailing(t, 12, "guard", func() *string { return &t.guard })
	value, servers, kind, inputs := f.number(1), f.integer(2), f.integer(3), f.integer(4)
	to := &t.weight
	switch {
	case servers < 0:
		f.fail(t.fault("it is load-dependent, which cannot be imported", rewriteInYAML))
	case kind == 0:
		to, t.servers = &t.rate, strconv.Itoa(servers)
		if servers == 0 {
			t.servers = infinite
		}
	case kind == generalKind:
		to, t.servers = &t.delay, strconv.Itoa(max(servers, 1))
	case kind < 0 || kind > len(f.priorities):
		f.fail(t.fault(fmt.Sprintf("it is in priority group %d, and the file has %d", kind, len(f.priorities)), saveAgain))
	default:
		t.delay, t.priority = immediate, strconv.Itoa(f.priorities[kind-1])
	}
	switch number := len(f.transitions); {
	case value == functionInDef:
		f.later = append(f.later, func() { f.fail(f.readFunction(t, number, to)) })
	case value < 0:
		f.useParam(to, &t.item, f.rateParams, int(-value))
	case kind == generalKind:
		t.setFixedDelay(numberText(value))
	default:
		*to = numberText(value)
	}
	f.repeat(inputs, func() { f.readNetArc(t, petri.In) })
	for _, kind := range []petri.ArcKind{petri.Out, petri.Inhibit} {
		f.next("a count of arcs", 1)
		f.repeat(f.integer(0), func() { f.readNetArc(t, kind) })
	}
}

// readFunction reads the rate, weight or density that the .def file holds for a transition.
func (f *netFile) readFunction(t *transition, number int, to *string) error {
	if f.definitions == nil {
		return t.fault("its function is in the .def file, which could not be opened", "keep the .def beside the .net, under the same name")
	}
	function, found := f.definitions.functions[number]
	if !found {
		return t.fault(fmt.Sprintf("the .def file has no function |%d for it", number), saveAgain)
	}
	declared := t.at
	defer func() { t.at = declared }()
	t.at, t.servers = function.at, ""
	if to == &t.delay {
		return f.setDensity(t, function.value)
	}
	return f.translate(to, &t.item, "function", cmp.Or(function.value, ";"), realValue)
}

func (f *netFile) readNetArc(t *transition, kind petri.ArcKind) {
	f.next("an arc", 3)
	weight, index, bends := f.integer(0), f.integer(1), f.integer(2)
	weight = max(weight, -weight) // the sign says how the arc is drawn
	if index < 1 || index > len(f.places) || weight == 0 {
		f.fail(t.faultAt(f.line(f.lineNumber),
			fmt.Sprintf("an arc cannot have weight %d and place %d of %d", weight, index, len(f.places)), saveAgain))
		return
	}
	t.arcs = append(t.arcs, arc{kind, f.places[index-1], strconv.Itoa(weight), f.line(f.lineNumber)})
	i := len(t.arcs) - 1
	if weight >= firstWeightParam {
		name := new(string)
		f.useParam(name, &t.item, f.markingParams, weight-firstWeightParam+1)
		f.later = append(f.later, func() { t.arcs[i].weight = *name })
	}
	f.readTrailing(t, 3, "arc weight", func() *string { return &t.arcs[i].weight })
	f.repeat(bends, func() { f.next("a bend of an arc", 2) })
}
