package compile

import (
	"slices"

	"github.com/spnsim/spnsim/internal/kernel/random"
	"github.com/spnsim/spnsim/internal/net/expr"
	"github.com/spnsim/spnsim/petri"
)

// Move is what firing one transition does.
type Move struct {
	Sends   []Send
	Index   int32 // among the transitions of its region
	Targets int32 // where the targets of its sends lie, in half words from the start of the block
	Class   Class // of its firings, unless Program.TransitionClass has it
	Early   bool  // its sends to other LPs leave when the firing is scheduled
	Local   bool  // its sends are few and stay in the LP, so the fast loop can take it
	Direct  bool  // and they go from a station to stations, so that they cause nothing more
	// Changes is what it does to the places of its own region, if that is the same in every marking. Otherwise Effects is set.
	Changes []Change
	Effects []Effect

	inline struct { // see inlineShortLists
		changes [2]Change
		sends   [1]Send
	}
}

// Effect is an arc of a transition as its region sees it.
type Effect struct {
	Kind   petri.ArcKind
	Place  int32 // None for a place of another region
	Arc    int32 // among the transition's arcs
	Weight int64
	Expr   *expr.Expr // in place of Weight, or nil
}

func (c *compiler) buildMoves(sh *Shape, region int32) {
	transitions := c.transitionsOf(region)
	sh.Moves = make([]Move, len(transitions))
	for i, t := range transitions {
		move := &sh.Moves[i]
		move.Index = int32(i)
		move.Class = c.classInMove(t)
		move.Targets = 2*(HeadWords+placeWords(sh.Places)) + sh.targets
		effects := slices.DeleteFunc(c.effectsOf(region, t), func(e Effect) bool { return !movesTokens(e.Kind) })
		for j, planned := range c.sendsOf(i) {
			carried, found := slices.BinarySearchFunc(effects, planned.arc, func(e Effect, arc int32) int { return int(e.Arc - arc) })
			if !found {
				carried = None
			}
			code := sendCode(sh.Places, c.sendsEnd[i]+j, planned.piece)
			move.Sends = append(move.Sends, Send{Inlet: planned.inlet, Effect: int32(carried), Code: code})
		}
		sh.targets += targetCount(len(move.Sends))
		if c.Net.FixedEffect(t) {
			move.Changes = fixedChanges(effects)
		} else {
			move.Effects = effects
		}
	}
}

// sendCode hashes a send's number in its region. The pieces of one message count up from one code, which keeps their keys adjacent.
// Any numbering would serve, but another would change every trajectory.
func sendCode(places int32, send int, piece int32) uint64 {
	number := 10 + 2*uint64(places) + uint64(send)
	return random.Mix(number-uint64(piece)) + uint64(piece)
}

func movesTokens(kind petri.ArcKind) bool { return kind != petri.Read && kind != petri.Inhibit }

func (c *compiler) effectsOf(region, t int32) []Effect {
	arcs := c.Net.ArcsOf(t)
	effects := make([]Effect, len(arcs))
	for i, arc := range arcs {
		effects[i] = Effect{Kind: arc.Kind, Place: c.placeIn(region, arc.Place), Arc: int32(i), Weight: arc.Weight, Expr: c.localise(arc.Expr)}
	}
	return effects
}

func fixedChanges(effects []Effect) (changes []Change) {
	for _, onPlace := range byPlace(effects) {
		if gain, _ := fixedGain(onPlace); gain != 0 {
			changes = append(changes, Change{onPlace[0].Place, gain})
		}
	}
	return changes
}

// byPlace returns the effects on each place of the region, in the order of their kinds.
func byPlace(effects []Effect) (groups [][]Effect) {
	local := slices.DeleteFunc(slices.Clone(effects), func(e Effect) bool { return e.Place == None })
	slices.SortStableFunc(local, func(a, b Effect) int { return int(a.Place - b.Place) })
	for len(local) > 0 {
		n := 1
		for n < len(local) && local[n].Place == local[0].Place {
			n++
		}
		groups = append(groups, local[:n:n])
		local = local[n:]
	}
	return groups
}

// fixedGain returns what the effects on one place add to it, if that is the same in every marking.
func fixedGain(effects []Effect) (gain int64, fixed bool) {
	for _, e := range effects {
		switch {
		case !movesTokens(e.Kind):
		case e.Kind == petri.Reset || e.Expr != nil:
			return 0, false
		case e.Kind == petri.In:
			gain -= e.Weight
		default:
			gain += e.Weight
		}
	}
	return gain, true
}
