package compile

import (
	"slices"

	"github.com/spnsim/spnsim/internal/kernel/random"
	"github.com/spnsim/spnsim/petri"
)

// planEarly marks the moves that send to other LPs as soon as they are scheduled, and lowers the lookahead to theirs.
func (c *compiler) planEarly(sh *Shape, region int32) {
	lookahead := make([]float64, len(sh.Moves))
	switch {
	case !c.sendsEarly:
	case sh.Station:
		// An arrival leaves a lone busy server's clock alone.
		for i := range sh.Moves {
			sh.Moves[i].Early = sh.Servers == 1 && c.crosses(region, i)
			sh.Early = sh.Early || sh.Moves[i].Early
		}
	default:
		takers := takersOf(sh)
		for i := range sh.Groups {
			g := &sh.Groups[i]
			move := &sh.Moves[g.Members[0]]
			move.Early = c.crosses(region, int(move.Index)) && certain(g, move, takers)
			if move.Early && g.Timer.Args != nil {
				lookahead[move.Index] = random.Shortest(g.Timer.Law, g.Timer.Args)
			}
		}
	}
	for i := range sh.Moves {
		if c.crosses(region, i) {
			c.Lookahead = min(c.Lookahead, lookahead[i])
			c.Early = c.Early || sh.Moves[i].Early
		}
	}
}

// takersOf counts, for each place, the moves that may lower it.
func takersOf(sh *Shape) []int32 {
	takers := make([]int32, sh.Places)
	for i := range sh.Moves {
		for _, ch := range sh.Moves[i].Changes {
			if ch.Tokens < 0 {
				takers[ch.Place]++
			}
		}
		for _, e := range sh.Moves[i].Effects {
			if e.Kind != petri.Out {
				takers[e.Place]++
			}
		}
	}
	return takers
}

// certain reports whether every timer of a group fires once it has started: more tokens never disable it,
// no other move takes its tokens, and its own firing idles at most the server that fired.
func certain(g *Group, move *Move, takers []int32) bool {
	if g.Timer == nil || g.Guard != nil || g.Variable != nil || g.Capacities != nil || g.Gate != None || move.Effects != nil {
		return false
	}
	for _, b := range g.Bounds {
		takes := slices.ContainsFunc(move.Changes, func(ch Change) bool { return ch.Place == b.Place && ch.Tokens < 0 })
		if b.Most != petri.Infinite || takers[b.Place] != int32(oneIf(takes)) {
			return false
		}
		if takes && g.Servers > 1 && !slices.Contains(g.Takes, Change{b.Place, b.Least}) {
			return false
		}
	}
	return true
}
