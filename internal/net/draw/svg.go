package draw

import (
	"bufio"
	"encoding/xml"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/spnsim/spnsim/petri"
)

const (
	mostDots  = 5
	dashes    = ` stroke-dasharray="5 3"`
	legendRow = 22
)

// arrowheads holds the marker of each kind of arc. Their tips lie at x = 0.
var arrowheads = [...]struct{ id, shape string }{
	petri.In:      {"arrow", `<path d="M0 0L-9 3.6V-3.6Z"/>`},
	petri.Read:    {"read", `<circle cx="-3.5" r="3.5"/>`},
	petri.Inhibit: {"inhibit", `<circle cx="-4.5" r="4" fill="` + paper + `" stroke="` + faint + `" stroke-width="1.3"/>`},
	petri.Reset:   {"reset", `<path d="M0 0L-8 3.6V-3.6ZM-7 0L-15 3.6V-3.6Z"/>`},
	petri.Out:     {id: "arrow"},
}

// SVG draws the net with its initial marking.
func SVG(w io.Writer, net *petri.Net, lps LPs) error {
	l := Arrange(net, lps)
	legend, size := l.legend()
	out := bufio.NewWriter(w)
	fmt.Fprintf(out, `<svg xmlns="http://www.w3.org/2000/svg" width="%g" height="%g" viewBox="0 0 %[1]g %[2]g" role="img"`+
		` font-family="Helvetica, Arial, sans-serif" font-size="%d" text-anchor="middle" fill="%s">`+"\n", size.X, size.Y, fontSize, ink)
	fmt.Fprintf(out, "<title>%s</title>\n<defs>\n", escape(net.Name))
	for _, head := range arrowheads[:petri.Out] {
		fmt.Fprintf(out, `<marker id="spn-%s" viewBox="-16 -6 18 12" markerWidth="18" markerHeight="12"`+
			` markerUnits="userSpaceOnUse" orient="auto" fill="%s">%s</marker>`+"\n", head.id, faint, head.shape)
	}
	fmt.Fprintf(out, `</defs>`+"\n"+`<rect class="paper" width="100%%" height="100%%" fill="%s"/>`+"\n", paper)
	for _, e := range l.Edges {
		style := ""
		if l.isChannel(e) {
			style = dashes
		}
		c := e.Curve
		fmt.Fprintf(out, `<path class="arc" d="M%.1f %.1fQ%.1f %.1f %.1f %.1f" fill="none" stroke="%s"`+
			` stroke-width="1.2"%s marker-end="url(#spn-%s)"/>`+"\n",
			c.Start.X, c.Start.Y, c.Control.X, c.Control.Y, c.End.X, c.End.Y, faint, style, arrowheads[e.Kind].id)
		writeText(out, e.Label, ` class="weight" font-style="italic"`)
	}
	for v := range l.Nodes {
		writeNode(out, net, &l.Nodes[v])
	}
	fmt.Fprint(out, legend, "</svg>\n")
	return out.Flush()
}

func escape(text string) string {
	var b strings.Builder
	_ = xml.EscapeText(&b, []byte(text)) // a Builder never fails
	return b.String()
}

func writeText(out io.Writer, label Label, attributes string) {
	if label.Text != "" {
		fmt.Fprintf(out, `<text x="%.1f" y="%.1f" dy="0.35em"%s>%s</text>`+"\n",
			label.Centre.X, label.Centre.Y, attributes, escape(label.Text))
	}
}

func writeNode(out io.Writer, net *petri.Net, n *Node) {
	paint := fmt.Sprintf(`class="shape" fill="%s" stroke="%s" stroke-width="1.6"`, fill(net, n), colour(n.LP, 1))
	rectangle := func(radius int) {
		corner := n.box().low
		fmt.Fprintf(out, `<rect x="%.1f" y="%.1f" width="%.1f" height="%.1f" rx="%d" %s/>`+"\n",
			corner.X, corner.Y, n.Width, n.Height, radius, paint)
	}
	switch n.Kind {
	case Place:
		if n.Copy {
			paint += ` stroke-dasharray="2 3"`
		}
		fmt.Fprintf(out, `<g class="place" data-place="%d"><title>%s</title>`+"\n", n.Index, escape(net.PlaceName(n.Index)))
		fmt.Fprintf(out, `<circle cx="%.1f" cy="%.1f" r="%g" %s/>`+"\n", n.Centre.X, n.Centre.Y, n.Width/2, paint)
		writeTokens(out, n, net.Places[n.Index].Tokens)
	case Transition:
		fmt.Fprintf(out, `<g class="transition" data-transition="%d"><title>%s</title>`+"\n", n.Index, escape(net.TransitionName(n.Index)))
		rectangle(1)
	case LP:
		fmt.Fprintf(out, `<g class="lp" data-lp="%d">`+"\n", n.Index)
		rectangle(10)
		weight := ` font-weight="bold"`
		for i, line := range n.Lines {
			writeText(out, Label{line, Point{n.Centre.X, n.box().low.Y + float64(i+1)*lineHeight}}, weight)
			weight = ""
		}
	}
	writeText(out, n.Label, ` class="name"`)
	fmt.Fprint(out, "</g>\n")
}

func writeTokens(out io.Writer, n *Node, tokens int64) {
	count, dots := "", tokens
	if tokens > mostDots {
		count, dots = shortCount(tokens), 0
	}
	if n.Copy { // its tokens are shown once, in the place itself
		count, dots = "", 0
	}
	fmt.Fprint(out, `<g class="dots">`)
	for i := range dots {
		at := n.Centre
		if dots > 1 {
			start := [mostDots + 1]float64{3: -math.Pi / 2, 4: math.Pi / 4, 5: -math.Pi / 2}[dots]
			at = at.plus(direction(start + 2*math.Pi*float64(i)/float64(dots)).times(3.5 + float64(dots)))
		}
		fmt.Fprintf(out, `<circle cx="%.1f" cy="%.1f" r="3.5"/>`, at.X, at.Y)
	}
	size := min(fontSize+1, fontSize*(placeSize-6)/max(textWidth(count), 1))
	fmt.Fprintf(out, `</g><text class="tokens" x="%.1f" y="%.1f" dy="0.35em" font-size="%.1f" font-weight="bold">%s</text>`+"\n",
		n.Centre.X, n.Centre.Y, size, count)
}

// shortCount returns a number of tokens that fits in a place.
func shortCount(tokens int64) string {
	if tokens < 100_000 {
		return strconv.FormatInt(tokens, 10)
	}
	return strings.NewReplacer("e+0", "e", "e+", "e").Replace(strconv.FormatFloat(float64(tokens), 'g', 2, 64))
}

// legend returns the key that goes below the picture, and the size of both together.
func (l *Layout) legend() (svg string, size Point) {
	var lps []int32
	for _, n := range l.Nodes {
		if n.Kind != LP && n.LP >= 0 {
			lps = append(lps, n.LP)
		}
	}
	slices.Sort(lps)
	lps = slices.Compact(lps)
	var b strings.Builder
	size = Point{l.Width, l.Height}
	at := Point{margin, l.Height + legendRow/2 - 4}
	entry := func(text, symbol string) {
		width := 26 + textWidth(text)
		if at.X > margin && at.X+width > max(l.Width, 300)-margin {
			at = Point{margin, at.Y + legendRow}
		}
		fmt.Fprintf(&b, `<g class="legend" transform="translate(%.1f %.1f)" text-anchor="start">%s`, at.X, at.Y, symbol)
		writeText(&b, Label{text, Point{26, 0}}, "")
		b.WriteString("</g>\n")
		at.X += width + margin
		size = Point{max(size.X, math.Ceil(at.X)), at.Y + legendRow}
	}
	if len(lps) > 1 {
		for _, lp := range lps {
			entry(fmt.Sprintf("LP %d", lp), fmt.Sprintf(`<rect y="-6" width="18" height="12" rx="3" fill="%s"/>`, colour(lp, 1)))
		}
	}
	if slices.ContainsFunc(l.Edges, l.isChannel) {
		entry("between LPs", `<path d="M0 0H21" stroke="`+faint+`" stroke-width="1.2"`+dashes+`/>`)
	}
	if slices.ContainsFunc(l.Nodes, func(n Node) bool { return n.Copy }) {
		entry("a place drawn again", `<circle cx="10" r="7" fill="none" stroke="`+faint+`" stroke-width="1.6" stroke-dasharray="2 3"/>`)
	}
	return b.String(), size
}
