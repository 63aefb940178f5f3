package format

import (
	"cmp"
	"regexp"
	"slices"
	"strings"
	"sync"
	"unicode"

	"github.com/spnsim/spnsim/internal/support/phrase"
)

// andlHeader matches the class of the net, its name and the opening brace.
var andlHeader = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`^\s*(\w*pn)\s*(?:\[([^\]]*)\])?\s*\{`)
})

// andlFile reads the format of Snoopy and Marcie: sections of statements that end in semicolons.
type andlFile struct {
	*document
	scope
	placeByName map[string]*place
	values      []statement // of the params and places
	rules       []statement // of the transitions
}

type statement struct {
	item  *item
	to    *string // where a value goes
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

func isANDL(text string) bool {
	const head = 64 << 10
	return andlHeader().MatchString(withoutComments(text[:min(len(text), head)]))
}

func (d *document) readANDL(text string) error {
	d.format = "ANDL"
	text = withoutComments(text)
	header := andlHeader().FindStringSubmatch(text)
	if header == nil {
		return d.fault(1, "the ANDL header is damaged", saveAgain)
	}
	class, line := header[1], 1+strings.Count(header[0], "\n")
	d.name = header[2]
	about := "net " + phrase.Quote(d.name) + " (class " + class + ")"
	switch {
	case strings.HasPrefix(class, "col"):
		return d.fault(line, about+" is coloured", unfoldColours)
	case class == "cpn":
		return d.fault(line, about+" is fluid", onlyDiscrete)
	case !slices.Contains([]string{"pn", "qpn", "xpn", "spn", "gspn", "xspn", "hpn"}, class):
		return d.fault(line, about+" is of a class that spnsim does not read", "it reads pn, qpn, xpn, spn, gspn and xspn")
	}
	body, closed := strings.CutSuffix(strings.TrimRightFunc(text[len(header[0]):], unicode.IsSpace), "}")
	if !closed {
		return d.fault(line+strings.Count(body, "\n"), "the closing brace is missing, so the file may be cut short", saveAgain)
	}
	f := &andlFile{document: d, placeByName: map[string]*place{}}
	f.scope = scope{params: map[string]*param{}, operand: f.operand, functions: map[string]function{
		"abs": {"abs", 1}, "ceil": {"ceil", 1}, "floor": {"floor", 1}, "exp": {"exp", 1}, "sqrt": {"sqrt", 1}, "log": {"log", 1},
		"min": {"min", 2}, "max": {"max", 2}, "pow": {"^", 2}, "MassAction": {massAction, 1},
	}}
	if err := f.declare(body, line); err != nil {
		return err
	}
	if err := d.settleNames(); err != nil {
		return err
	}
	return f.define()
}

// declare splits the body into statements, and names what they declare.
func (f *andlFile) declare(body string, line int) error {
	section, group := "", ""
	for {
		space := span(body, unicode.IsSpace)
		line, body = line+strings.Count(body[:space], "\n"), body[space:]
		if body == "" {
			return nil
		}
		word := body[:span(body, isNameRune)]
		after := strings.TrimLeft(body[len(word):], " \t")
		if strings.HasPrefix(after, ":") {
			if slices.Contains([]string{"constants", "functions", "places", "transitions", "observers", "colorsets"}, word) {
				section, group, body = word, "", after[1:]
				continue
			}
			if section != "transitions" ||
				slices.Contains([]string{"stochastic", "immediate", "deterministic", "scheduled", "continuous"}, word) {
				group, body = word, after[1:]
				continue
			}
		}
		text, rest, ended := strings.Cut(body, ";")
		if !ended {
			return f.fault(line, phrase.Quote(text)+" does not end in a semicolon", saveAgain)
		}
		if err := f.declareOne(section, group, text, line); err != nil {
			return err
		}
		line, body = line+strings.Count(text, "\n"), rest
	}
}

func (f *andlFile) declareOne(section, group, text string, line int) error {
	if section == "transitions" {
		name, rule, _ := strings.Cut(text, ":")
		t := f.addTransition(strings.TrimSpace(name), line)
		f.rules = append(f.rules, statement{item: &t.item, text: rule, group: group})
		return nil
	}
	left, value, found := strings.Cut(text, "=")
	words := strings.Fields(left)
	if section != "constants" && section != "places" {
		return f.fault(line, phrase.Quote(text)+" is in the section "+phrase.Quote(section)+", which cannot be imported",
			"spnsim reads constants, places and transitions")
	}
	if !found || len(words) == 0 || len(words) > 2 || len(words) == 2 && section == "places" {
		return f.fault(line, phrase.Quote(text)+" is not of the form name = value", saveAgain)
	}
	name := words[len(words)-1]
	if f.placeByName[name] != nil || f.scope.params[name] != nil {
		return f.fault(line, phrase.Quote(name)+" is declared twice", "give each its own name")
	}
	if section == "constants" {
		p := f.addParam(name, line)
		f.scope.params[name] = p
		f.values = append(f.values, statement{item: &p.item, to: &p.value, text: value})
		return nil
	}
	p := f.addPlace(name, line)
	f.placeByName[name] = p
	f.values = append(f.values, statement{item: &p.item, to: &p.tokens, text: value})
	if group == "continuous" {
		return p.fault("it is a fluid place", onlyDiscrete)
	}
	return nil
}

func (f *andlFile) operand(_ *parser, word string) *term {
	if p := f.placeByName[word]; p != nil {
		return &term{text: p.ref()}
	}
	return nil
}

func (f *andlFile) define() error {
	for _, s := range f.values {
		t, err := f.parse(s.text)
		if err != nil {
			return s.item.unreadable("value", strings.TrimSpace(s.text), err)
		}
		*s.to = t.String()
	}
	var untimed []string
	for i, t := range f.transitions {
		if err := f.defineTransition(t, f.rules[i]); err != nil {
			return err
		}
		if t.rate == "" && t.delay == "" {
			t.rate = "1"
			untimed = append(untimed, phrase.Quote(t.name))
		}
	}
	if len(untimed) == len(f.transitions) {
		f.assumeUnitRates()
		return nil
	}
	f.noteAbout(untimed, "transitions without a rate have rate 1: %s")
	f.note("each rate function is taken as the whole rate of its transition, which has one server")
	return nil
}

func (f *andlFile) defineTransition(t *transition, rule statement) error {
	switch rule.group {
	case "continuous":
		return t.fault("it is a fluid transition", onlyDiscrete)
	case "scheduled":
		return t.fault("it is a scheduled transition, which cannot be imported", "model its clock as a deterministic transition")
	}
	parts := strings.SplitN(rule.text, ":", 4)
	if len(parts) < 2 || len(parts) > 3 {
		return t.fault("it is not of the form name : conditions : updates : rate", saveAgain)
	}
	if err := cmp.Or(f.readArcs(t, parts[0], conditionArcs), f.readArcs(t, parts[1], updateArcs)); err != nil {
		return err
	}
	value := ""
	if len(parts) == 3 && strings.TrimSpace(parts[2]) != "" {
		function, err := f.parse(parts[2])
		if err != nil {
			return t.unreadable("function", strings.TrimSpace(parts[2]), err)
		}
		if err := t.expandMassAction(function); err != nil {
			return err
		}
		value = function.String()
	}
	switch {
	case rule.group == "immediate":
		t.delay, t.weight = immediate, value
	case rule.group == "deterministic" && value == "":
		return t.fault("it is deterministic but has no delay", "give it one")
	case rule.group == "deterministic":
		t.setFixedDelay(value)
	default:
		t.rate = value
	}
	return nil
}
