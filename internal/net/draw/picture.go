package draw

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/spnsim/spnsim/internal/net/expr"
	"github.com/spnsim/spnsim/internal/support/phrase"
	"github.com/spnsim/spnsim/internal/support/slice"
	"github.com/spnsim/spnsim/petri"
)

// A net with more nodes or arcs than these is drawn as LPs and channels.
const (
	MaxNodes = 400
	MaxArcs  = 1200
)

// LPs gives the LP of each place and transition. The zero value leaves a net uncoloured.
type LPs struct{ OfPlace, OfTransition []int32 }

// NodeKind says what a node stands for.
type NodeKind uint8

// The kinds of node.
const (
	Place NodeKind = iota
	Transition
	LP
)

// Node is a circle for a place, and otherwise a rectangle.
type Node struct {
	Kind          NodeKind
	Index         int32 // of the place, transition or LP
	LP            int32 // -1 for none
	Copy          bool  // a place drawn again, so that an arc need not cross the picture
	Centre        Point
	Width, Height float64
	Label         Label    // the name, beside the node
	Lines         []string // the text inside an LP
}

// Edge is an arc, or a channel between LPs, from the rim of one node to that of another.
type Edge struct {
	From, To int // indices of nodes
	Kind     petri.ArcKind
	Curve    Curve
	Label    Label // the weight, unless it is 1; for a channel, the number of its arcs
}

// Label is a line of text.
type Label struct {
	Text   string
	Centre Point
}

// Layout is a picture as plain coordinates, from (0, 0) to (Width, Height).
type Layout struct {
	Width, Height float64
	Nodes         []Node
	Edges         []Edge
}

// IsLarge reports whether the net is drawn as LPs and channels.
func IsLarge(net *petri.Net) bool {
	return len(net.Places)+len(net.Transitions) > MaxNodes || len(net.Arcs) > MaxArcs
}

func lpOf(lps []int32, index int32) int32 {
	if int(index) < len(lps) {
		return lps[index]
	}
	return -1
}

// pictureOf returns the nodes and edges to be drawn, still without positions.
func pictureOf(net *petri.Net, lps LPs) *Layout {
	if IsLarge(net) {
		return pictureOfLPs(net, lps)
	}
	l := &Layout{}
	for p := range int32(len(net.Places)) {
		l.Nodes = append(l.Nodes, Node{Kind: Place, Index: p, LP: lpOf(lps.OfPlace, p),
			Width: placeSize, Height: placeSize, Label: Label{Text: shorten(net.PlaceName(p)) + capacityText(net.Places[p])}})
	}
	for t := range int32(len(net.Transitions)) {
		node := Node{Kind: Transition, Index: t, LP: lpOf(lps.OfTransition, t),
			Width: timedWidth, Height: barLength, Label: Label{Text: shorten(net.TransitionName(t))}}
		if net.RuleOf(t).Timing == petri.Immediate {
			node.Width = immediateWidth
		}
		for _, arc := range net.ArcsOf(t) {
			edge := Edge{From: int(arc.Place), To: len(l.Nodes), Kind: arc.Kind, Label: Label{Text: weightText(net, arc)}}
			if arc.Kind == petri.Out {
				edge.From, edge.To = edge.To, edge.From
			}
			l.Edges = append(l.Edges, edge)
		}
		l.Nodes = append(l.Nodes, node)
	}
	return l
}

func shorten(name string) string {
	const most = 40
	if runes := []rune(name); len(runes) > most {
		return string(runes[:most-1]) + "…"
	}
	return name
}

func capacityText(p petri.Place) string {
	if p.Capacity == petri.Infinite {
		return ""
	}
	return " ≤ " + strconv.FormatInt(p.Capacity, 10)
}

func weightText(net *petri.Net, arc petri.Arc) string {
	switch {
	case arc.Expr != nil && arc.Expr.Op == expr.Var:
		return shorten("#" + net.PlaceName(arc.Expr.Index))
	case arc.Expr != nil:
		var names []string
		arc.Expr.Vars(func(p int32) {
			if name := net.PlaceName(p); len(names) < 4 && !slices.Contains(names, name) {
				names = append(names, name)
			}
		})
		return shorten("f(" + strings.Join(names, ", ") + ")")
	case arc.Weight == 1 || arc.Kind == petri.Reset:
		return ""
	}
	return strconv.FormatInt(arc.Weight, 10)
}

func pictureOfLPs(net *petri.Net, lps LPs) *Layout {
	count := 1
	for _, lp := range slices.Concat(lps.OfPlace, lps.OfTransition) {
		count = max(count, int(lp)+1)
	}
	places, transitions, tokens := make([]int, count), make([]int, count), make([]float64, count)
	for p, place := range net.Places {
		lp := max(lpOf(lps.OfPlace, int32(p)), 0)
		places[lp]++
		tokens[lp] += float64(place.Tokens)
	}
	channels := map[[2]int]int{}
	for t := range int32(len(net.Transitions)) {
		from := max(lpOf(lps.OfTransition, t), 0)
		transitions[from]++
		for _, arc := range net.ArcsOf(t) {
			if to := max(lpOf(lps.OfPlace, arc.Place), 0); to != from && arc.Kind == petri.Out {
				channels[[2]int{int(from), int(to)}]++
			}
		}
	}
	l := &Layout{}
	for lp := range int32(count) {
		node := Node{Kind: LP, Index: lp, LP: lp, Lines: []string{
			fmt.Sprintf("LP %d", lp), phrase.Count(places[lp], "place"), phrase.Count(transitions[lp],
				"transition"), phrase.Count(tokens[lp], "token"),
		}}
		node.Width = slices.Max(slice.Map(node.Lines, textWidth)) + 2*lineHeight
		node.Height = float64(len(node.Lines)+1) * lineHeight
		l.Nodes = append(l.Nodes, node)
	}
	order := func(a, b [2]int) int { return cmp.Or(a[0]-b[0], a[1]-b[1]) }
	for _, ends := range slices.SortedFunc(maps.Keys(channels), order) {
		l.Edges = append(l.Edges, Edge{From: ends[0], To: ends[1], Kind: petri.Out, Label: Label{Text: phrase.Count(channels[ends], "arc")}})
	}
	return l
}
