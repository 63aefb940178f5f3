package pnml

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/spnsim/spnsim/internal/net/draw"
	"github.com/spnsim/spnsim/internal/net/importer/draft"
	"github.com/spnsim/spnsim/internal/net/source"
	"github.com/spnsim/spnsim/internal/net/term"
)

type writer struct {
	*bufio.Writer
	nodes   []draw.Node // the places and then the transitions, or nil
	placeID map[*source.Place]string
	arcs    int
}

// Write writes a flat net, which it tidies, with the YAML that it came from unless that is empty. nodes is nil, or where to
// draw the places and then the transitions. The notes say what other tools will miss.
func Write(w io.Writer, net *source.Net, carried string, nodes []draw.Node) (notes []string, err error) {
	out := &writer{Writer: bufio.NewWriter(w), nodes: nodes, placeID: map[*source.Place]string{}}
	fmt.Fprintf(out, `<?xml version="1.0" encoding="UTF-8"?>
<pnml xmlns="http://www.pnml.org/version-2009/grammar/pnml">
  <net id="net" type="http://www.pnml.org/version-2009/grammar/ptnet">
    <name><text>%s</text></name>
    <page id="page">
`, xmlText(net.Name))
	var hidden []string
	for i, p := range net.Places {
		out.placeID[p] = "p" + strconv.Itoa(i)
		out.place(p, i)
		if p.Capacity.Text != "" {
			hidden = append(hidden, "the capacity of "+p.Quoted())
		}
	}
	for i, t := range net.Transitions {
		for _, what := range out.transition(t, "t"+strconv.Itoa(i), len(net.Places)+i) {
			hidden = append(hidden, what+" of "+t.Quoted())
		}
	}
	fmt.Fprint(out, "    </page>\n    ", openOwn, "\n")
	out.netBlock(net, carried)
	fmt.Fprint(out, "    ", closeOwn, "\n  </net>\n</pnml>\n")
	if len(hidden) > 0 {
		notes = append(notes, "a P/T net cannot express these, so other tools will read the net without them: "+draft.ListOf(hidden))
	}
	return notes, out.Flush()
}

func (out *writer) openNode(decl *source.Decl, id string, number int) {
	fmt.Fprintf(out, "      <%s id=%q>\n        <name><text>%s</text></name>\n", decl.Noun, id, xmlText(decl.FullName()))
	if out.nodes != nil {
		at := out.nodes[number].Centre
		fmt.Fprintf(out, "        <graphics><position x=\"%.0f\" y=\"%.0f\"/></graphics>\n", at.X, at.Y)
	}
}

func (out *writer) closeNode(decl *source.Decl, own string) {
	if decl.Subscripts != "" {
		own += "<member/>"
	}
	if own != "" {
		fmt.Fprint(out, "        ", openOwn, own, closeOwn, "\n")
	}
	fmt.Fprintf(out, "      </%s>\n", decl.Noun)
}

func (out *writer) place(p *source.Place, number int) {
	out.openNode(&p.Decl, out.placeID[p], number)
	if p.Tokens.Text != "0" {
		fmt.Fprintf(out, "        <initialMarking><text>%s</text></initialMarking>\n", p.Tokens.Text)
	}
	out.closeNode(&p.Decl, xmlElement("capacity", p.Capacity.Text))
}

// transition writes a transition and its arcs, and returns what other tools will miss of when it is enabled and what it does.
func (out *writer) transition(t *source.Transition, id string, number int) (hidden []string) {
	var own strings.Builder
	for _, f := range t.Fields() {
		if !f.IsDefault() {
			own.WriteString(xmlElement(f.Key, f.Value.Text))
		}
	}
	if t.Guard.Text != "" {
		hidden = append(hidden, "the guard")
	}
	moved := map[*source.Place]bool{}
	for _, a := range t.Arcs {
		moved[a.Place] = moved[a.Place] || a.Kind == source.In || a.Kind == source.Out
		if !isConstant(a, source.In) && !isConstant(a, source.Out) {
			fmt.Fprintf(&own, `<extraArc kind=%q place=%q>%s</extraArc>`, source.ArcKinds[a.Kind].Key, out.placeID[a.Place], xmlText(a.Weight.Text))
		}
	}
	out.openNode(&t.Decl, id, number)
	out.closeNode(&t.Decl, own.String())
	for _, a := range t.Arcs {
		switch {
		case isConstant(a, source.In):
			out.arc(out.placeID[a.Place], id, a.Weight.Text, "")
		case isConstant(a, source.Out):
			out.arc(id, out.placeID[a.Place], a.Weight.Text, "")
		case isConstant(a, source.Read) && !moved[a.Place]: // to an untimed tool, a loop is the same
			out.arc(out.placeID[a.Place], id, a.Weight.Text, openOwn+"<drawn/>"+closeOwn)
			out.arc(id, out.placeID[a.Place], a.Weight.Text, openOwn+"<drawn/>"+closeOwn)
		default:
			hidden = append(hidden, "the "+source.ArcKinds[a.Kind].Key+" arc at "+a.Place.Quoted())
		}
	}
	return hidden
}

func isConstant(a source.Arc, kind source.ArcKind) bool {
	_, constant := term.ParseNumber(a.Weight.Text)
	return constant && a.Kind == kind
}

func (out *writer) arc(from, to, weight, own string) {
	if weight != "1" {
		own = "<inscription><text>" + weight + "</text></inscription>" + own
	}
	fmt.Fprintf(out, "      <arc id=\"a%d\" source=%q target=%q>%s</arc>\n", out.arcs, from, to, own)
	out.arcs++
}

func (out *writer) netBlock(net *source.Net, carried string) {
	line := func(text string) {
		if text != "" {
			fmt.Fprint(out, "      ", text, "\n")
		}
	}
	line(xmlElement("description", net.Description))
	for _, m := range net.Measures {
		line("<measure>" + xmlElement("title", m.Name) + xmlElement("expression", m.Value.Text) + "</measure>")
	}
	for _, f := range net.Run.Fields() {
		line(xmlElement(f.Key, f.Value.Text))
	}
	for _, part := range net.Partition {
		line(xmlElement("lp", part.Lists[0].Text))
	}
	if carried != "" {
		// The comment keeps the first line's indentation from being trimmed.
		const comment = "# spnsim reads this instead of the page, unless the net there has changed.\n"
		line(fmt.Sprintf("<source digest=%q>%s%s</source>", digest(net), comment, xmlText(strings.TrimPrefix(carried, comment))))
	}
}

func xmlElement(tag, text string) string {
	if text == "" {
		return ""
	}
	return "<" + tag + ">" + xmlText(text) + "</" + tag + ">"
}

// xmlText escapes character data. Unlike xml.EscapeText, it leaves line breaks and quotes readable.
func xmlText(text string) string {
	var b strings.Builder
	for _, r := range text {
		if r < ' ' && r != '\n' && r != '\t' || r == 0xfffe || r == 0xffff {
			r = ' ' // XML has no way to write it
		}
		b.WriteString(cmp.Or(xmlEscapes[r], string(r)))
	}
	return b.String()
}

var xmlEscapes = map[rune]string{'&': "&amp;", '<': "&lt;", '>': "&gt;"}
