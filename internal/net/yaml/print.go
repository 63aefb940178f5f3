package yaml

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/spnsim/spnsim/internal/net/source"
	"github.com/spnsim/spnsim/internal/net/yamltree"
)

// printer writes a net, and remembers the first part of it that is too long to be read back.
type printer struct {
	strings.Builder
	current  *source.Decl    // nil outside any declaration
	oddNames map[string]bool // of places, which could be taken for a list or for a quoted name
	tooLong  *source.Error
}

// Print returns a net as YAML. If [Read] would find a name or a value of it too long, the fault says which.
func Print(net *source.Net) (text string, tooLong *source.Error) {
	p := &printer{oddNames: map[string]bool{}}
	p.field("", "name", net.Name)
	p.field("", "description", net.Description)
	section(p, "params", net.Params, func(param *source.Param) { p.declare(&param.Decl, scalar(param.Value.Text)) })
	section(p, "scenarios", net.Scenarios, p.scenario)
	section(p, "places", net.Places, p.place)
	section(p, "transitions", net.Transitions, p.transition)
	section(p, "measures", net.Measures, func(m *source.Measure) { p.declare(&m.Decl, scalar(m.Value.Text)) })
	run := slices.DeleteFunc(net.Run.Fields(), func(f source.Field) bool { return f.Value.Text == "" })
	section(p, "run", run, func(f source.Field) { p.field("  ", f.Key, f.Value.Text) })
	section(p, "partition", net.Partition, p.part)
	if p.tooLong != nil {
		p.tooLong.Position = cmp.Or(p.tooLong.Position, net.At)
	}
	return p.String(), p.tooLong
}

func section[T any](p *printer, key string, entries []T, write func(T)) {
	if len(entries) > 0 {
		p.line(key, ":")
	}
	for _, e := range entries {
		write(e)
	}
	p.current = nil
}

func (p *printer) line(parts ...string) {
	for _, part := range parts {
		p.WriteString(part)
	}
	p.WriteByte('\n')
}

// field writes nothing for an empty value.
func (p *printer) field(indent, key, value string) {
	if value != "" {
		p.line(indent, key, ": ", p.value(scalar(value)))
	}
}

// declare starts the lines of a declaration. value is YAML already.
func (p *printer) declare(d *source.Decl, value string) {
	p.current = d
	if value != "" {
		value = " " + value
	}
	p.line("  ", p.key(scalar(d.Key())), ":", p.value(value))
}

func (p *printer) key(text string) string { return p.within("a name", text, yamltree.MaxKeyLength) }
func (p *printer) value(text string) string {
	return p.within("a value", text, yamltree.MaxValueLength)
}

func (p *printer) within(what, text string, limit int) string {
	if len(text) > limit && p.tooLong == nil {
		p.tooLong = &source.Error{Cause: fmt.Sprintf("written as YAML, %s is longer than the limit of %d bytes", what, limit), Remedy: "shorten it"}
		if p.current != nil {
			p.tooLong.Position = p.current.At
			p.tooLong.Cause = p.current.String() + ": " + p.tooLong.Cause
		}
	}
	return text
}

func (p *printer) scenario(s source.Scenario) {
	p.line("  ", scalar(s.Name), ":")
	for _, setting := range s.Settings {
		p.field("    ", scalar(setting.Param.Text), setting.Value.Text)
	}
}

func (p *printer) place(place *source.Place) {
	if strings.ContainsAny(place.Name, ",`") {
		p.oddNames[place.Name] = true
	}
	tokens := cmp.Or(place.Tokens.Text, "0")
	if place.Capacity.Text == "" {
		p.declare(&place.Decl, scalar(tokens))
	} else {
		p.declare(&place.Decl, "{tokens: "+flowScalar(tokens)+", capacity: "+flowScalar(place.Capacity.Text)+"}")
	}
}

func (p *printer) transition(t *source.Transition) {
	p.declare(&t.Decl, "")
	for _, f := range t.Fields() {
		p.field("    ", f.Key, f.Value.Text)
	}
	for kind, about := range source.ArcKinds {
		var arcs []*source.Arc
		for i := range t.Arcs {
			if t.Arcs[i].Kind == source.ArcKind(kind) {
				arcs = append(arcs, &t.Arcs[i])
			}
		}
		if len(arcs) > 0 {
			p.line("    ", about.Key, ": ", p.arcs(arcs))
		}
	}
}

// arcs returns arcs of one kind as YAML: a list of names, or a mapping if any has a weight.
func (p *printer) arcs(arcs []*source.Arc) string {
	weighted := slices.ContainsFunc(arcs, func(a *source.Arc) bool { return a.Weight.Given() })
	var entries []string
	if arcs[0].Place == nil { // an author's lists may repeat, or be a name with a comma, so each stands alone
		for _, a := range arcs {
			entry := flowScalar(a.List.Text)
			if a.Weight.Given() {
				entry = "{" + entry + ": " + flowScalar(a.Weight.Text) + "}"
			}
			entries = append(entries, entry)
		}
		return "[" + strings.Join(entries, ", ") + "]"
	}
	if !weighted {
		for _, a := range arcs {
			entries = append(entries, a.Place.Ref())
		}
		return p.value(scalar(p.unmistakable(strings.Join(entries, ", "))))
	}
	for _, a := range arcs {
		name := p.key(flowScalar(p.unmistakable(a.Place.Ref())))
		entries = append(entries, name+": "+p.value(flowScalar(cmp.Or(a.Weight.Text, "1"))))
	}
	return "{" + strings.Join(entries, ", ") + "}"
}

// unmistakable adds a space to a list that is spelt like the name of a place, which it would be read as.
func (p *printer) unmistakable(list string) string {
	if p.oddNames[list] {
		return list + " "
	}
	return list
}

func (p *printer) part(part source.Part) {
	if len(part.Lists) == 1 {
		p.line("  - ", p.value(scalar(part.Lists[0].Text)))
		return
	}
	var lists []string
	for _, list := range part.Lists {
		lists = append(lists, flowScalar(list.Text))
	}
	p.line("  - [", strings.Join(lists, ", "), "]")
}

// scalar returns text as a YAML scalar in block context, plain where that is safe.
func scalar(text string) string { return yamlScalar(text, " _.+-*/%^()<>=!,[]") }

// flowScalar is scalar for use between braces or brackets.
func flowScalar(text string) string { return yamlScalar(text, " _.+-*/%^()<>=") }

func yamlScalar(text, safe string) string {
	plain := text != "" && !strings.HasSuffix(text, " ")
	for i, r := range text {
		allowed := safe
		if i == 0 {
			allowed = "_("
		}
		plain = plain && (unicode.IsLetter(r) || unicode.IsDigit(r) || strings.ContainsRune(allowed, r))
	}
	if plain && !strings.EqualFold(text, "null") {
		return text
	}
	return strconv.Quote(text) // YAML has all of Go's escapes
}
