package andl

import (
	"regexp"
	"slices"
	"strings"
	"sync"
	"unicode"

	"github.com/spnsim/spnsim/internal/net/importer/draft"
	"github.com/spnsim/spnsim/internal/net/source"
	"github.com/spnsim/spnsim/internal/net/term"
	"github.com/spnsim/spnsim/internal/support/phrase"
)

// header matches the class of the net, its name and the opening brace.
var header = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`^\s*(\w*pn)\s*(?:\[([^\]]*)\])?\s*\{`)
})

type reader struct {
	*draft.Draft
	scope       term.Scope
	placeByName map[string]*source.Place
	values      []statement    // of the params and places
	rules       []statement    // of the transitions
	rounded     []*source.Decl // int constants whose value may have a fraction
}

var functions = map[string]term.Function{
	"abs": {Op: "abs", Arity: 1}, "ceil": {Op: "ceil", Arity: 1}, "floor": {Op: "floor", Arity: 1}, "exp": {Op: "exp", Arity: 1},
	"sqrt": {Op: "sqrt", Arity: 1}, "log": {Op: "log", Arity: 1}, "min": {Op: "min", Arity: 2}, "max": {Op: "max", Arity: 2},
	"pow": {Op: "^", Arity: 2}, "MassAction": {Op: massAction, Arity: 1},
}

type statement struct {
	owner *source.Decl
	to    *source.Expr // where a value goes
	text  string
	group string // the kind of a transition
}

// withoutComments blanks the comments of C, and keeps their line breaks.
func withoutComments(text string) string {
	var b strings.Builder
	for {
		before, after, found := strings.Cut(text, "/")
		b.WriteString(before)
		switch {
		case !found:
			return b.String()
		case strings.HasPrefix(after, "/"):
			_, text, _ = strings.Cut(after, "\n")
			b.WriteByte('\n')
		case strings.HasPrefix(after, "*"):
			var comment string
			comment, text, _ = strings.Cut(after[1:], "*/")
			b.WriteString(" " + strings.Repeat("\n", strings.Count(comment, "\n")))
		default:
			text = after
			b.WriteByte('/')
		}
	}
}

// Recognises reports whether the file starts as ANDL does.
func Recognises(d *draft.Draft) bool {
	text := strings.TrimSpace(d.Text)
	const head = 64 << 10
	return header().MatchString(withoutComments(text[:min(len(text), head)]))
}

// Read reads the net of the file.
func Read(d *draft.Draft) {
	d.Format = "ANDL"
	text := withoutComments(d.Text)
	match := header().FindStringSubmatch(text)
	if match == nil {
		d.Fail(1, "the ANDL header is damaged", draft.SaveAgain)
	}
	class := match[1]
	line := 1 + strings.Count(match[0], "\n")
	d.Name = match[2]
	about := "net " + phrase.Quote(d.Name) + " (class " + class + ")"
	switch {
	case strings.HasPrefix(class, "col"):
		d.Fail(line, about+" is coloured", draft.UnfoldColours)
	case class == "cpn":
		d.Fail(line, about+" is fluid", draft.OnlyDiscrete)
	case !slices.Contains([]string{"pn", "qpn", "xpn", "spn", "gspn", "xspn", "hpn"}, class):
		d.Fail(line, about+" is of a class that spnsim does not read", "it reads pn, qpn, xpn, spn, gspn and xspn")
	}
	body, closed := strings.CutSuffix(strings.TrimRightFunc(text[len(match[0]):], unicode.IsSpace), "}")
	if !closed {
		d.Fail(line+strings.Count(body, "\n"), "the closing brace is missing, so the file may be cut short", draft.SaveAgain)
	}
	f := &reader{Draft: d, placeByName: map[string]*source.Place{}}
	f.scope = term.Scope{Params: map[string]*term.Param{}, Functions: functions, Operand: f.operand}
	f.declare(body, line)
	d.SettleNames()
	f.define()
}

// declare splits the body into statements, and names what they declare.
func (f *reader) declare(body string, line int) {
	var section, group string
	for {
		space := term.Span(body, unicode.IsSpace)
		line += strings.Count(body[:space], "\n")
		body = body[space:]
		if body == "" {
			return
		}
		word := body[:term.Span(body, term.IsNameRune)]
		after := strings.TrimLeft(body[len(word):], " \t")
		if strings.HasPrefix(after, ":") {
			if slices.Contains([]string{"constants", "functions", "places", "transitions", "observers", "colorsets"}, word) {
				section = word
				group = ""
				body = after[1:]
				continue
			}
			if section != "transitions" ||
				slices.Contains([]string{"stochastic", "immediate", "deterministic", "scheduled", "continuous"}, word) {
				if section == "places" && word != "discrete" && word != "continuous" {
					f.Warn(f.Line(line), "the heading "+phrase.Quote(word)+" is not known, and what follows it was taken for discrete places")
				}
				group = word
				body = after[1:]
				continue
			}
		}
		text, rest, ended := strings.Cut(body, ";")
		if !ended {
			f.Fail(line, phrase.Quote(text)+" does not end in a semicolon", draft.SaveAgain)
		}
		f.declareOne(section, group, text, line)
		line += strings.Count(text, "\n")
		body = rest
	}
}

func (f *reader) declareOne(section, group, text string, line int) {
	if section == "transitions" {
		name, rule, _ := strings.Cut(text, ":")
		t := f.AddTransition(strings.TrimSpace(name), line)
		f.rules = append(f.rules, statement{owner: &t.Decl, text: rule, group: group})
		return
	}
	left, value, found := strings.Cut(text, "=")
	words := strings.Fields(left)
	if section != "constants" && section != "places" {
		f.Fail(line, phrase.Quote(text)+" is in the section "+phrase.Quote(section)+", which cannot be imported",
			"spnsim reads constants, places and transitions")
	}
	if !found || len(words) == 0 || len(words) > 2 || len(words) == 2 && section == "places" {
		f.Fail(line, phrase.Quote(text)+" is not of the form name = value", draft.SaveAgain)
	}
	name := words[len(words)-1]
	if f.placeByName[name] != nil || f.scope.Params[name] != nil {
		f.Fail(line, phrase.Quote(name)+" is declared twice", "give each its own name")
	}
	if section == "constants" {
		p := f.AddParam(name, line)
		f.scope.Params[name] = p
		if words[0] == "int" && strings.ContainsAny(value, "/.") {
			f.rounded = append(f.rounded, &p.Decl)
		}
		f.values = append(f.values, statement{owner: &p.Decl, to: &p.Value, text: value})
		return
	}
	p := f.AddPlace(name, line)
	f.placeByName[name] = p
	f.values = append(f.values, statement{owner: &p.Decl, to: &p.Tokens, text: value})
	if group == "continuous" {
		p.Fail("it is a fluid place", draft.OnlyDiscrete)
	}
}

func (f *reader) operand(_ *term.Parser, word string) *term.Term {
	if p := f.placeByName[word]; p != nil {
		return &term.Term{Text: p.Ref()}
	}
	return nil
}

// parse reads a value of owner.
func (f *reader) parse(owner *source.Decl, what, text string) *term.Term {
	t, err := f.scope.Parse(text)
	if err != nil {
		draft.Unreadable(owner, what, strings.TrimSpace(text), err)
	}
	return t
}

func (f *reader) define() {
	for _, s := range f.values {
		s.to.Text = f.parse(s.owner, "value", s.text).String()
	}
	f.WarnAbout(f.rounded, "the type int of %s was skipped, so any fraction is kept; write floor(...) to drop it")
	timed := false
	for i, t := range f.Transitions {
		f.defineTransition(t, f.rules[i])
		timed = timed || t.Rate.Given() || t.Delay.Given()
	}
	if !timed {
		f.AssumeUnitRates()
		return
	}
	f.FillRates()
	f.Note("each rate function is taken as the whole rate of its transition, which has one server")
}

func (f *reader) defineTransition(t *source.Transition, rule statement) {
	switch rule.group {
	case "continuous":
		t.Fail("it is a fluid transition", draft.OnlyDiscrete)
	case "scheduled":
		t.Fail("it is a scheduled transition, which cannot be imported", "model its clock as a deterministic transition")
	}
	parts := strings.SplitN(rule.text, ":", 4)
	if len(parts) < 2 || len(parts) > 3 {
		t.Fail("it is not of the form name : conditions : updates : rate", draft.SaveAgain)
	}
	f.readArcs(t, parts[0], conditionArcs)
	f.readArcs(t, parts[1], updateArcs)
	value := ""
	if len(parts) == 3 && strings.TrimSpace(parts[2]) != "" {
		function := f.parse(&t.Decl, "function", parts[2])
		expandMassAction(t, function)
		value = function.String()
	}
	switch {
	case rule.group == "immediate":
		t.Delay.Text = source.Immediate
		t.Weight.Text = value
	case rule.group == "deterministic" && value == "":
		t.Fail("it is deterministic but has no delay", "give it one")
	case rule.group == "deterministic":
		draft.SetFixedDelay(t, value)
	default:
		t.Rate.Text = value
	}
}
