package format

import (
	"bufio"
	"cmp"
	"crypto/sha256"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/spnsim/spnsim/internal/net/draw"
	"github.com/spnsim/spnsim/internal/support/phrase"
	"github.com/spnsim/spnsim/petri"
)

// The toolspecific blocks that hold what ISO PNML cannot.
const (
	ownTool    = "spnsim"
	ownVersion = "1"
	openOwn    = `<toolspecific tool="` + ownTool + `" version="` + ownVersion + `">`
	closeOwn   = `</toolspecific>`
)

// WritePNML writes the bound net as an ISO PNML P/T net, which [Read] reads back whole.
// Whatever that grammar lacks is in toolspecific blocks. The notes say what other tools will therefore miss.
func WritePNML(w io.Writer, model *petri.Model, binding petri.Binding) (notes []string, err error) {
	net, err := model.Bind(binding)
	if err != nil {
		return nil, err
	}
	var nodes []draw.Node
	if !draw.IsLarge(net) {
		nodes = draw.Arrange(net, draw.LPs{}).Nodes
	}
	return flatten(net).writePNML(w, boundSource(model, binding, net), nodes)
}

type pnmlWriter struct {
	*bufio.Writer
	nodes   []draw.Node // the places and then the transitions, or nil
	placeID map[*place]string
	arcs    int
}

func (d *document) writePNML(w io.Writer, source string, nodes []draw.Node) (notes []string, err error) {
	out := &pnmlWriter{Writer: bufio.NewWriter(w), nodes: nodes, placeID: map[*place]string{}}
	fmt.Fprintf(out, `<?xml version="1.0" encoding="UTF-8"?>
<pnml xmlns="http://www.pnml.org/version-2009/grammar/pnml">
  <net id="net" type="http://www.pnml.org/version-2009/grammar/ptnet">
    <name><text>%s</text></name>
    <page id="page">
`, xmlText(d.name))
	var hidden []string
	for i, p := range d.places {
		out.placeID[p] = "p" + strconv.Itoa(i)
		if out.place(p, i); p.capacity != "" {
			hidden = append(hidden, "the capacity of "+phrase.Quote(p.name))
		}
	}
	for i, t := range d.transitions {
		for _, what := range out.transition(t, "t"+strconv.Itoa(i), len(d.places)+i) {
			hidden = append(hidden, what+" of "+phrase.Quote(t.name))
		}
	}
	fmt.Fprint(out, "    </page>\n    ", openOwn, "\n")
	out.netBlock(d, source)
	fmt.Fprint(out, "    ", closeOwn, "\n  </net>\n</pnml>\n")
	if len(hidden) > 0 {
		notes = append(notes, "a P/T net cannot express these, so other tools will read the net without them: "+listOf(hidden))
	}
	return notes, out.Flush()
}

func (out *pnmlWriter) openNode(it *item, id string, number int) {
	fmt.Fprintf(out, "      <%s id=%q>\n        <name><text>%s</text></name>\n", it.kind, id, xmlText(it.name))
	if out.nodes != nil {
		at := out.nodes[number].Centre
		fmt.Fprintf(out, "        <graphics><position x=\"%.0f\" y=\"%.0f\"/></graphics>\n", at.X, at.Y)
	}
}

func (out *pnmlWriter) closeNode(it *item, own string) {
	if it.member {
		own += "<member/>"
	}
	if own != "" {
		fmt.Fprint(out, "        ", openOwn, own, closeOwn, "\n")
	}
	fmt.Fprintf(out, "      </%s>\n", it.kind)
}

func (out *pnmlWriter) place(p *place, number int) {
	out.openNode(&p.item, out.placeID[p], number)
	if p.tokens != "0" {
		fmt.Fprintf(out, "        <initialMarking><text>%s</text></initialMarking>\n", p.tokens)
	}
	out.closeNode(&p.item, xmlElement("capacity", p.capacity))
}

// transition writes a transition and its arcs, and returns what other tools will miss of when it is enabled and what it does.
func (out *pnmlWriter) transition(t *transition, id string, number int) (hidden []string) {
	var own strings.Builder
	for _, f := range t.fields() {
		if !f.isDefault() {
			own.WriteString(xmlElement(f.key, *f.value))
		}
	}
	if t.guard != "" {
		hidden = append(hidden, "the guard")
	}
	moved := map[*place]bool{}
	for _, a := range t.arcs {
		moved[a.place] = moved[a.place] || a.kind == petri.In || a.kind == petri.Out
		if !a.isConstant(petri.In) && !a.isConstant(petri.Out) {
			fmt.Fprintf(&own, `<extraArc kind=%q place=%q>%s</extraArc>`, arcKeys[a.kind], out.placeID[a.place], xmlText(a.weight))
		}
	}
	out.openNode(&t.item, id, number)
	out.closeNode(&t.item, own.String())
	for _, a := range t.arcs {
		switch {
		case a.isConstant(petri.In):
			out.arc(out.placeID[a.place], id, a.weight, "")
		case a.isConstant(petri.Out):
			out.arc(id, out.placeID[a.place], a.weight, "")
		case a.isConstant(petri.Read) && !moved[a.place]: // to an untimed tool, a loop is the same
			out.arc(out.placeID[a.place], id, a.weight, openOwn+"<drawn/>"+closeOwn)
			out.arc(id, out.placeID[a.place], a.weight, openOwn+"<drawn/>"+closeOwn)
		default:
			hidden = append(hidden, "the "+arcKeys[a.kind]+" arc at "+phrase.Quote(a.place.name))
		}
	}
	return hidden
}

func (a arc) isConstant(kind petri.ArcKind) bool {
	_, constant := parseNumber(a.weight)
	return constant && a.kind == kind
}

func (out *pnmlWriter) arc(source, target, weight, own string) {
	if weight != "1" {
		own = "<inscription><text>" + weight + "</text></inscription>" + own
	}
	fmt.Fprintf(out, "      <arc id=\"a%d\" source=%q target=%q>%s</arc>\n", out.arcs, source, target, own)
	out.arcs++
}

func (out *pnmlWriter) netBlock(d *document, source string) {
	line := func(text string) {
		if text != "" {
			fmt.Fprint(out, "      ", text, "\n")
		}
	}
	line(xmlElement("description", d.description))
	for _, m := range d.measures {
		line("<measure>" + xmlElement("title", m.name) + xmlElement("expression", m.value) + "</measure>")
	}
	for _, s := range d.run {
		line(xmlElement(s.key, s.value))
	}
	for _, part := range d.partition {
		line(xmlElement("lp", part))
	}
	if source != "" {
		// The comment keeps the first line's indentation from being trimmed.
		const comment = "# spnsim reads this instead of the page, unless the net there has changed.\n"
		line(fmt.Sprintf("<source digest=%q>%s%s</source>", d.digest(), comment, xmlText(strings.TrimPrefix(source, comment))))
	}
}

// digest identifies the net that a document stands for.
func (d *document) digest() string {
	sum := sha256.Sum256(d.yaml().Bytes())
	return fmt.Sprintf("%x", sum[:16])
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
