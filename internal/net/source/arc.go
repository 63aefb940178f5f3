package source

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
)

// ArcKind says what an arc does.
type ArcKind uint8

// The kinds of arc.
const (
	In ArcKind = iota
	Read
	Inhibit
	Reset
	Out
)

// ArcKinds holds all that reading, unfolding and writing need to know of each kind.
var ArcKinds = [...]struct {
	Key string // in YAML, and in spnsim's own PNML
	// Join returns the one weight that stands for parallel arcs in another tool's file. It is nil if the kind has no weight.
	Join      func(weights []string) string
	ZeroHolds bool // a weight of 0 has an effect, so such an arc is kept
}{
	In:      {Key: "in", Join: Sum},
	Read:    {Key: "read", Join: callOf("max")},
	Inhibit: {Key: "inhibit", Join: callOf("min"), ZeroHolds: true},
	Reset:   {Key: "reset"},
	Out:     {Key: "out", Join: Sum},
}

// ArcKindOf returns the kind that has a key.
func ArcKindOf(key string) (ArcKind, bool) {
	for kind := range ArcKinds {
		if ArcKinds[kind].Key == key {
			return ArcKind(kind), true
		}
	}
	return 0, false
}

// HasWeight reports whether arcs of a kind take a weight.
func HasWeight(kind ArcKind) bool { return ArcKinds[kind].Join != nil }

// Arc joins a transition to one place, or to each of a list.
type Arc struct {
	Kind   ArcKind
	At     Position // zero for that of the transition
	Place  *Place   // an importer points at the place, whose name may yet change
	List   Expr     // names such as P, Q[i, *], if Place is nil
	Weight Expr     // 1 if not given
}

// JoinedArcs returns the arcs of one kind, with one for each Place, and with no weight where that is 1.
func (t *Transition) JoinedArcs(kind ArcKind) (joined []Arc) {
	if !t.HasArc(kind) {
		return nil
	}
	weights := map[*Place][]string{}
	for _, a := range t.Arcs {
		if a.Kind != kind {
			continue
		}
		if weights[a.Place] == nil {
			joined = append(joined, a)
		}
		weights[a.Place] = append(weights[a.Place], cmp.Or(a.Weight.Text, "1"))
	}
	for i := range joined {
		a := &joined[i]
		if parallel := weights[a.Place]; len(parallel) > 1 && HasWeight(kind) {
			a.Weight.Text = ArcKinds[kind].Join(parallel)
		}
		if a.Weight.Text == "1" || !HasWeight(kind) {
			a.Weight = Expr{}
		}
	}
	return joined
}

// HasArc reports whether the transition has an arc of a kind.
func (t *Transition) HasArc(kind ArcKind) bool {
	return slices.ContainsFunc(t.Arcs, func(a Arc) bool { return a.Kind == kind })
}

func callOf(function string) func([]string) string {
	return func(args []string) string { return function + "(" + strings.Join(args, ", ") + ")" }
}

// Sum returns the sum of expressions, as one number if all are whole numbers.
func Sum(terms []string) string {
	var parts []string
	var total uint64
	allWhole := true
	for _, text := range terms {
		n, err := strconv.ParseUint(text, 10, 32)
		total += n
		allWhole = allWhole && err == nil
		if strings.ContainsAny(text, " <>=") {
			text = "(" + text + ")"
		}
		parts = append(parts, text)
	}
	if allWhole {
		return strconv.FormatUint(total, 10)
	}
	return strings.Join(parts, " + ")
}
