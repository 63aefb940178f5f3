package draw

import (
	"bufio"
	"fmt"
	"io"
	"strconv"
	"strings"
	"unicode"

	"github.com/spnsim/spnsim/petri"
)

var dotArrowheads = [...]string{
	petri.In: "normal", petri.Read: "dot", petri.Inhibit: "odot", petri.Reset: "normalnormal", petri.Out: "normal",
}

// DOT writes the net for Graphviz, which lays it out.
func DOT(w io.Writer, net *petri.Net, lps LPs) error {
	l := pictureOf(net, lps)
	out := bufio.NewWriter(w)
	fmt.Fprintf(out, "digraph %s {\n  rankdir=LR; nodesep=0.5; ranksep=0.7;\n", dotString(net.Name))
	fmt.Fprintf(out, "  node [fontname=Helvetica, fontsize=%d, style=filled];\n", fontSize)
	fmt.Fprintf(out, "  edge [fontname=Helvetica, fontsize=%d, color=%q, arrowsize=0.7];\n", fontSize, faint)
	for v := range l.Nodes {
		n := &l.Nodes[v]
		fmt.Fprintf(out, "  %s [color=%q, fillcolor=%q, ", n.id(), colour(n.LP, 1), fill(net, n))
		switch n.Kind {
		case Place:
			tokens := ""
			if count := net.Places[n.Index].Tokens; count > 0 {
				tokens = strconv.FormatInt(count, 10)
			}
			fmt.Fprintf(out, "shape=circle, width=0.45, margin=0, label=%q, xlabel=%s];\n", tokens,
				dotString(net.PlaceName(n.Index)+capacityText(net.Places[n.Index])))
		case Transition:
			const perInch = 72
			fmt.Fprintf(out, "shape=box, width=%.2f, height=%.2f, label=\"\", xlabel=%s];\n", n.Width/perInch,
				n.Height/perInch, dotString(net.TransitionName(n.Index)))
		case LP:
			fmt.Fprintf(out, "shape=box, style=\"filled,rounded\", label=%s];\n", dotString(strings.Join(n.Lines, "\n")))
		}
	}
	for _, e := range l.Edges {
		fmt.Fprintf(out, "  %s -> %s [arrowhead=%s", l.Nodes[e.From].id(), l.Nodes[e.To].id(), dotArrowheads[e.Kind])
		if e.Label.Text != "" {
			fmt.Fprintf(out, ", label=%s", dotString(e.Label.Text))
		}
		if l.isChannel(e) {
			fmt.Fprint(out, ", style=dashed")
		}
		fmt.Fprint(out, "];\n")
	}
	fmt.Fprint(out, "}\n")
	return out.Flush()
}

func (n *Node) id() string {
	return [...]string{Place: "p", Transition: "t", LP: "lp"}[n.Kind] + strconv.Itoa(int(n.Index))
}

// dotString quotes text so that Graphviz shows it as it is. Graphviz would expand both \N and &amp; in a label.
// A control character becomes U+FFFD, as it does in SVG.
func dotString(text string) string {
	text = strings.Map(func(r rune) rune {
		if unicode.IsControl(r) && r != '\n' && r != '\t' {
			return unicode.ReplacementChar
		}
		return r
	}, text)
	return `"` + strings.NewReplacer(`\`, `\\`, `"`, `\"`, "&", "&amp;", "\n", `\n`).Replace(text) + `"`
}
