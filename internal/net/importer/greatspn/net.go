package greatspn

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"

	"github.com/spnsim/spnsim/internal/net/importer/draft"
	"github.com/spnsim/spnsim/internal/net/source"
	"github.com/spnsim/spnsim/internal/net/term"
	"github.com/spnsim/spnsim/internal/support/phrase"
)

// Codes in the numeric fields of a .net file.
const (
	functionInDef    = -510
	unboundTemplate  = -7134
	colouredMarking  = -10000
	generalKind      = 127
	firstWeightParam = 20000
	textCoordinates  = 2 // before the text of a colour domain, guard or inscription
	layersField      = 7 // of the line of counts
	transitionFields = 5 // at the least
)

// netFile reads GreatSPN's .net format, one object to a line.
type netFile struct {
	*reader
	rest                      string
	lineNumber                int
	fields                    []string
	markingParams, rateParams []*term.Param
	priorities                []int        // of the groups
	later                     []func()     // what mentions names, and so waits until they are settled
	definitions               *definitions // nil without a .def file
}

// next moves to the next line that is not blank, which must have at least so many fields.
func (f *netFile) next(what string, least int) {
	f.fields = nil
	for len(f.fields) == 0 && f.rest != "" {
		f.lineNumber++
		var line string
		line, f.rest, _ = strings.Cut(f.rest, "\n")
		if len(line) > term.MaxSize {
			f.Fail(f.lineNumber, fmt.Sprintf("the line is longer than the limit of %d KiB", term.MaxSize>>10), draft.SaveAgain)
		}
		f.fields = strings.Fields(line)
	}
	if len(f.fields) < least {
		f.Fail(f.lineNumber, fmt.Sprintf("%s is expected here, with at least %d fields", what, least), draft.SaveAgain)
	}
}

func (f *netFile) number(field int) float64 {
	v, ok := term.ParseNumber(f.fields[field])
	if !ok {
		f.Fail(f.lineNumber, phrase.Quote(f.fields[field])+" is not a number", draft.SaveAgain)
	}
	return v
}

func (f *netFile) integer(field int) int {
	n, err := strconv.Atoi(f.fields[field])
	if err != nil {
		f.Fail(f.lineNumber, phrase.Quote(f.fields[field])+" is not a whole number", draft.SaveAgain)
	}
	return n
}

// repeat calls read n times.
func (f *netFile) repeat(n int, read func()) {
	if n < 0 {
		f.Fail(f.lineNumber, "a count is negative", draft.SaveAgain)
	}
	for range n {
		read()
	}
}

func (f *netFile) objectName() string {
	name, _, _ := strings.Cut(f.fields[0], "|") // tags follow
	return name
}

// trailingText returns the domain, guard or inscription after the list of layers, which starts at the given field and ends in 0.
func (f *netFile) trailingText(layers int) string {
	rest := f.fields[min(layers, len(f.fields)):]
	for len(rest) > 0 && rest[0] != "0" && isNumber(rest[0]) {
		rest = rest[1:]
	}
	for range 1 + textCoordinates { // a file that a program or a person wrote may lack them
		if len(rest) > 0 && isNumber(rest[0]) {
			rest = rest[1:]
		}
	}
	return strings.Join(rest, " ")
}

// readTrailing reads a guard or an arc's weight, either of which may be in brackets, into what to returns.
func (f *netFile) readTrailing(t *source.Transition, layers int, what string, to func() *source.Expr) {
	text := f.trailingText(layers)
	owner := t.Decl
	owner.At = f.Line(f.lineNumber)
	if len(text) > 2 && (text[0] == '[' && text[len(text)-1] == ']' || text[0] == '<' && text[len(text)-1] == '>') {
		text = text[1 : len(text)-1]
	}
	if text != "" {
		f.later = append(f.later, func() { f.translate(to(), &owner, what, text, integerValue) })
	}
}

func readNet(d *draft.Draft, text string, definitions *definitions) {
	d.Format = "GreatSPN net/def"
	f := &netFile{reader: newReader(d), rest: text, definitions: definitions}
	f.next("the header", 1)
	for len(f.fields) != 1 || f.fields[0] != "|" {
		f.next("a line with only |, which ends the comment,", 1)
	}
	f.next("the line of counts", 6)
	markings := f.integer(1)
	places := f.integer(2)
	rates := f.integer(3)
	transitions := f.integer(4)
	groups := f.integer(5)
	layers := 0
	if len(f.fields) > layersField {
		layers = f.integer(layersField)
	}
	f.repeat(markings, func() { f.markingParams = append(f.markingParams, f.readParam(integerValue)) })
	f.repeat(places, f.readPlace)
	f.repeat(rates, func() { f.rateParams = append(f.rateParams, f.readParam(realValue)) })
	f.repeat(groups, func() {
		f.next("a priority group", 4)
		f.priorities = append(f.priorities, f.integer(3))
	})
	f.repeat(transitions, f.readNetTransition)
	f.checkRest(layers)
	f.index(f.allowNamesake)
	for _, resolve := range f.later {
		resolve()
	}
	if definitions != nil {
		for _, m := range definitions.measures {
			f.readMeasure(m.name, m.text, m.at)
		}
		definitions.warnOfUnused(d)
	}
	f.finish()
}

// checkRest looks at what follows the last transition, where only the names of the layers belong.
func (f *netFile) checkRest(layers int) {
	for ; strings.TrimSpace(f.rest) != ""; layers-- {
		f.next("", 0)
		if len(f.fields) >= transitionFields && isNumber(f.fields[1]) {
			f.Fail(f.lineNumber, "the net goes on after the "+phrase.Count(len(f.Transitions), "transition")+" that the line of counts gives",
				draft.SaveAgain)
		}
		if layers <= 0 {
			f.Warn(f.Line(f.lineNumber), "the file goes on after its last transition, and was skipped from here")
			return
		}
	}
}

func isNumber(text string) bool {
	_, ok := term.ParseNumber(text)
	return ok
}

func (f *netFile) readParam(whole bool) *term.Param {
	f.next("a parameter", 2)
	p := f.addParam(f.objectName(), f.lineNumber, whole)
	if v := f.number(1); v != unboundTemplate {
		p.Value.Text = term.NumberText(v)
	}
	return p
}

// useParam sets a value to the name of the k-th of params, counted from 1.
func (f *netFile) useParam(to *source.Expr, owner *source.Decl, params []*term.Param, k int) {
	if k < 1 || k > len(params) {
		owner.FailAt(f.Line(f.lineNumber),
			fmt.Sprintf("it refers to parameter %d, and the file has %d of that kind", k, len(params)), draft.SaveAgain)
	}
	params[k-1].Used = true
	f.later = append(f.later, func() { to.Text = params[k-1].Ref() })
}

func (f *netFile) readPlace() {
	f.next("a place", 2)
	p := f.AddPlace(f.objectName(), f.lineNumber)
	tokens := f.integer(1)
	switch domain := f.trailingText(6); {
	case domain != "":
		p.Fail("it is coloured (its domain is "+phrase.Quote(domain)+")", draft.UnfoldColours)
	case tokens < colouredMarking:
		p.Fail("its marking is coloured", draft.UnfoldColours)
	case tokens < 0:
		f.useParam(&p.Tokens, &p.Decl, f.markingParams, -tokens)
	default:
		p.Tokens.Text = strconv.Itoa(tokens)
	}
}

func (f *netFile) readNetTransition() {
	f.next("a transition", transitionFields)
	t := f.AddTransition(f.objectName(), f.lineNumber)
	f.readTrailing(t, 12, "guard", func() *source.Expr { return &t.Guard })
	value := f.number(1)
	servers := f.integer(2)
	kind := f.integer(3)
	inputs := f.integer(4)
	to := &t.Weight
	switch {
	case servers < 0:
		t.Fail("it is load-dependent, which cannot be imported", draft.RewriteInYAML)
	case kind == 0:
		to = &t.Rate
		t.Servers.Text = strconv.Itoa(servers)
		if servers == 0 {
			t.Servers.Text = source.Infinite
		}
	case kind == generalKind:
		to = &t.Delay
		t.Servers.Text = strconv.Itoa(max(servers, 1))
	case kind < 0 || kind > len(f.priorities):
		t.Fail(fmt.Sprintf("it is in priority group %d, and the file has %d", kind, len(f.priorities)), draft.SaveAgain)
	default:
		t.Delay.Text = source.Immediate
		t.Priority.Text = strconv.Itoa(f.priorities[kind-1])
	}
	switch number := len(f.Transitions); {
	case value == functionInDef:
		f.later = append(f.later, func() { f.readFunction(t, number, to) })
	case value < 0:
		f.useParam(to, &t.Decl, f.rateParams, int(-value))
	case kind == generalKind:
		draft.SetFixedDelay(t, term.NumberText(value))
	default:
		to.Text = term.NumberText(value)
	}
	f.repeat(inputs, func() { f.readNetArc(t, source.In) })
	for _, kind := range []source.ArcKind{source.Out, source.Inhibit} {
		f.next("a count of arcs", 1)
		f.repeat(f.integer(0), func() { f.readNetArc(t, kind) })
	}
}

// readFunction reads the rate, weight or density that the .def file holds for a transition.
func (f *netFile) readFunction(t *source.Transition, number int, to *source.Expr) {
	if f.definitions == nil {
		t.Fail("its function is in the .def file, which could not be opened", "keep the .def beside the .net, under the same name")
	}
	function, found := f.definitions.functions[number]
	if !found {
		t.Fail(fmt.Sprintf("the .def file has no function |%d for it", number), draft.SaveAgain)
	}
	delete(f.definitions.functions, number)
	if to == &t.Rate && t.Servers.Text != "1" {
		f.singleServer = append(f.singleServer, t.Quoted())
	}
	declared := t.At
	defer func() { t.At = declared }()
	t.At = function.at
	t.Servers.Text = ""
	if to == &t.Delay {
		f.setDensity(t, function.text)
	} else {
		f.translate(to, &t.Decl, "function", cmp.Or(function.text, ";"), realValue)
	}
}

func (f *netFile) readNetArc(t *source.Transition, kind source.ArcKind) {
	f.next("an arc", 3)
	weight := f.integer(0)
	index := f.integer(1)
	bends := f.integer(2)
	weight = max(weight, -weight) // the sign says how the arc is drawn
	if index < 1 || index > len(f.Places) || weight == 0 {
		t.FailAt(f.Line(f.lineNumber),
			fmt.Sprintf("an arc cannot have weight %d and place %d of %d", weight, index, len(f.Places)), draft.SaveAgain)
	}
	draft.AddArc(t, kind, f.Places[index-1], strconv.Itoa(weight), f.Line(f.lineNumber))
	i := len(t.Arcs) - 1
	if weight >= firstWeightParam {
		name := new(source.Expr)
		f.useParam(name, &t.Decl, f.markingParams, weight-firstWeightParam+1)
		f.later = append(f.later, func() { t.Arcs[i].Weight = *name })
	}
	f.readTrailing(t, 3, "arc weight", func() *source.Expr { return &t.Arcs[i].Weight })
	f.repeat(bends, func() { f.next("a bend of an arc", 2) })
}
