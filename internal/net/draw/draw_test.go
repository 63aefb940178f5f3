package draw

import (
	"encoding/xml"
	"errors"
	"io"
	"slices"
	"strings"
	"testing"

	"github.com/spnsim/spnsim/nets"
	"github.com/spnsim/spnsim/petri"
)

func bind(t *testing.T, nameOrText string, set ...string) *petri.Net {
	t.Helper()
	source, builtIn := nets.Source(nameOrText)
	if !builtIn {
		source = []byte(nameOrText)
	}
	model, err := petri.Parse("net", source, petri.Limits{})
	if err != nil {
		t.Fatal(err)
	}
	net, err := model.Bind(petri.Binding{Set: set})
	if err != nil {
		t.Fatal(err)
	}
	return net
}

// inTurn gives places and transitions to the LPs in turn.
func inTurn(net *petri.Net, count int32) (lps LPs) {
	for p := range int32(len(net.Places)) {
		lps.OfPlace = append(lps.OfPlace, p%count)
	}
	for t := range int32(len(net.Transitions)) {
		lps.OfTransition = append(lps.OfTransition, t%count)
	}
	return lps
}

const kinds = `
name: <b>"net" & \N
places: {"<script>&amp;": 3, 'a"b\': 3000000000, Idle: {capacity: 4}}
transitions:
  now: {delay: immediate, in: {"<script>&amp;": 2}, read: 'a"b\', out: {Idle: Idle}}
  later: {delay: 1, inhibit: Idle, reset: Idle, out: Idle}
  alone: {rate: 1}
`

func TestNothingOverlaps(t *testing.T) {
	for _, net := range []*petri.Net{bind(t, "cycle"), bind(t, "kanban"), bind(t, "fms"), bind(t, "torus", "n=4"), bind(t, kinds)} {
		l := Arrange(net, LPs{})
		var boxes []box
		for _, n := range l.Nodes {
			boxes = append(boxes, n.box(), n.Label.box())
		}
		for _, e := range l.Edges {
			if e.Label.Text != "" {
				boxes = append(boxes, e.Label.box())
			}
		}
		for i, b := range boxes {
			if b.low.X < 0 || b.low.Y < 0 || b.high.X > l.Width || b.high.Y > l.Height {
				t.Errorf("%s: %v is outside the picture", net.Name, b)
			}
			b = b.grown(-2) // a label may touch the corner of the box round a circle
			if slices.ContainsFunc(boxes[:i], func(c box) bool { return b.meets(c.grown(-2)) }) {
				t.Errorf("%s: %v overlaps a node or label", net.Name, b)
			}
			for _, e := range l.Edges {
				if i != 2*e.From && i != 2*e.To && e.Curve.cuts(b) {
					t.Errorf("%s: an arc runs through %v", net.Name, b)
				}
			}
		}
		for i, e := range l.Edges {
			for _, f := range l.Edges[:i] {
				if crosses(e.Curve.Start, e.Curve.End, f.Curve.Start, f.Curve.End) {
					t.Errorf("%s is planar, and yet two arcs cross", net.Name)
				}
			}
		}
		if len(l.Edges) != len(net.Arcs) {
			t.Errorf("%s: %d of %d arcs are drawn", net.Name, len(l.Edges), len(net.Arcs))
		}
	}
}

// readSVG returns the texts of a picture, and its attributes as name=value.
func readSVG(t *testing.T, net *petri.Net, lps LPs) (found []string) {
	t.Helper()
	var b strings.Builder
	if err := SVG(&b, net, lps); err != nil {
		t.Fatal(err)
	}
	for decoder := xml.NewDecoder(strings.NewReader(b.String())); ; {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return found
		} else if err != nil {
			t.Fatal(err)
		}
		switch token := token.(type) {
		case xml.CharData:
			found = append(found, string(token))
		case xml.StartElement:
			for _, a := range token.Attr {
				found = append(found, a.Name.Local+"="+a.Value)
			}
		}
	}
}

func expectAll(t *testing.T, found []string, wanted ...string) {
	t.Helper()
	for _, want := range wanted {
		if !slices.Contains(found, want) {
			t.Errorf("the picture lacks %s", want)
		}
	}
}

func TestSVGShowsEveryKindAndKeepsNamesAsText(t *testing.T) {
	net := bind(t, kinds)
	found := readSVG(t, net, inTurn(net, 2))
	expectAll(t, found, `<b>"net" & \N`, "<script>&amp;", `a"b\`, "3e9", "2", "#Idle", "Idle ≤ 4",
		"data-place=2", "data-transition=2", "LP 1", "between LPs",
		"stroke=#0072b2", "stroke=#e69f00", "marker-end=url(#spn-read)", "marker-end=url(#spn-inhibit)", "marker-end=url(#spn-reset)")
	if !slices.Equal(found, readSVG(t, net, inTurn(net, 2))) {
		t.Error("one net gave two pictures")
	}
	expectAll(t, readSVG(t, bind(t, "name: empty"), LPs{}), "empty")
}

func TestALargeNetIsDrawnAsLPs(t *testing.T) {
	net := bind(t, "{places: {'P[i in 0..2999]': 1}, transitions: {'T[i in 0..2999]': {rate: 1, in: 'P[i]', out: 'P[(i + 1) % 3000]'}}}")
	expectAll(t, readSVG(t, net, inTurn(net, 3)), "data-lp=2", "1000 places", "1000 transitions", "1000 tokens", "1000 arcs")
	expectAll(t, readSVG(t, net, LPs{}), "3000 places")
	if l := Arrange(net, inTurn(net, 1500)); len(l.Nodes) != 1500 || len(l.Edges) != 1500 {
		t.Errorf("got %d LPs and %d channels, want 1500 of each", len(l.Nodes), len(l.Edges))
	}
}

func TestDOT(t *testing.T) {
	if got := dotString("a\x1b[2J\n"); got != "\"a\ufffd[2J\\n\"" {
		t.Errorf("a control character gives %q", got)
	}
	net := bind(t, kinds)
	var b strings.Builder
	if err := DOT(&b, net, inTurn(net, 2)); err != nil {
		t.Fatal(err)
	}
	for _, want := range []string{
		`digraph "<b>\"net\" &amp; \\N" {`, `label="3", xlabel="<script>&amp;amp;"`, `xlabel="a\"b\\"`, `color="#e69f00"`,
		`p0 -> t2 [arrowhead=normal, label="2"]`, "p1 -> t1 [arrowhead=odot]", "t2 -> p1 [arrowhead=normal, label=\"#Idle\", style=dashed]",
	} {
		if !strings.Contains(b.String(), want) {
			t.Errorf("%s is missing from\n%s", want, &b)
		}
	}
}
