package lint

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/spnsim/spnsim/internal/net/bond"
	"github.com/spnsim/spnsim/internal/support/slice"
	"github.com/spnsim/spnsim/petri"
)

const (
	// candidatesPerPlace bounds the search for successors, so that a place with many readers costs linear time.
	candidatesPerPlace = 16
	namesPerLoop       = 6
)

// checkLoops warns of immediates that, once started, keep one another enabled for ever.
func (c *checker) checkLoops(fires []bool, reached *stateSpace) {
	loops := findTraps(c.net, c.bonds, fires)
	if len(loops) == 0 {
		if loop := reached.endlessLoop(); loop != nil {
			loops = append(loops, loop)
		}
	}
	for _, loop := range loops {
		c.warn(ImmediateLoop, "", transition(slices.Min(loop)), func(name string) string {
			const remedy = ", so time would stop; "
			if slices.Min(loop) == slices.Max(loop) {
				return "the immediate " + name + " stays enabled once it fires, a loop with no way out" + remedy +
					"give it a delay, or let it use up what enables it"
			}
			return "the immediates " + c.list(loop) + " form a loop with no way out" + remedy + "give one a delay, or add an exit"
		})
	}
}

func (c *checker) list(transitions []int32) string {
	transitions = slices.Compact(slices.Sorted(slices.Values(transitions)))
	names := slice.Map(transitions[:min(len(transitions), namesPerLoop)], c.net.TransitionName)
	if more := len(transitions) - len(names); more > 0 {
		return fmt.Sprintf("%s and %d more", strings.Join(names, ", "), more)
	}
	return strings.Join(names[:len(names)-1], ", ") + " and " + names[len(names)-1]
}

// cycleFrom follows next from start, and returns the cycle that it runs into, or nil if an earlier walk found that one.
// It stamps visited as it goes.
func cycleFrom(start int32, visited []int32, next func(int32) int32) []int32 {
	if visited[start] != 0 {
		return nil
	}
	at := start
	for ; visited[at] == 0; at = next(at) {
		visited[at] = start + 1
	}
	if visited[at] != start+1 {
		return nil
	}
	cycle := []int32{at}
	for n := next(at); n != at; n = next(n) {
		cycle = append(cycle, n)
	}
	return cycle
}

// traps finds the largest set of trapping immediates. One is trapping if it asks only for tokens, and if both it and
// every immediate that can take those tokens first leave enough behind to enable a trapping one.
// Once one of them is enabled, one always is.
type traps struct {
	net        *petri.Net
	immediates []int32 // those that may fire; the fields below count in this list
	trapping   []bool
	needing    bond.Index // by place: the candidates for trapping that need it
	successors bond.Index // the candidates that a firing is sure to enable
}

func findTraps(net *petri.Net, bonds *bond.Set, fires []bool) (loops [][]int32) {
	x := traps{net: net}
	var reads []bond.Bond
	for t := range int32(len(fires)) {
		if rule := net.RuleOf(t); fires[t] && rule.Timing == petri.Immediate {
			reads = bonds.Of(reads[:0], t)
			conditional := slices.ContainsFunc(reads, func(b bond.Bond) bool {
				return b.Kind != bond.In && b.Kind != bond.Read && b.Kind != bond.Feed && b.Kind != bond.Reset
			})
			x.immediates, x.trapping = append(x.immediates, t), append(x.trapping, !conditional)
		}
	}
	if len(x.immediates) == 0 {
		return nil
	}
	x.link()
	x.prune()
	visited := make([]int32, len(x.immediates))
	for i, trapping := range x.trapping {
		if !trapping {
			continue
		}
		loop := cycleFrom(int32(i), visited, func(i int32) int32 {
			next := x.successors.At(i)
			return next[slices.IndexFunc(next, func(j int32) bool { return x.trapping[j] })]
		})
		for k, j := range loop {
			loop[k] = x.immediates[j]
		}
		if loop != nil {
			loops = append(loops, loop)
		}
	}
	return loops
}

func needs(arc petri.Arc) bool { return arc.Kind == petri.In || arc.Kind == petri.Read }

func (x *traps) arcs(i int32) []petri.Arc { return x.net.ArcsOf(x.immediates[i]) }

func (x *traps) priority(i int32) int64 { return x.net.RuleOf(x.immediates[i]).Priority }

func (x *traps) link() {
	x.needing = bond.NewIndex(len(x.net.Places), func(add func(p, i int32)) {
		for i := range int32(len(x.immediates)) {
			for _, arc := range x.arcs(i) {
				if x.trapping[i] && needs(arc) {
					add(arc.Place, i)
				}
			}
		}
	})
	triedBy := make([]int32, len(x.immediates)) // plus 1
	x.successors = bond.NewIndex(len(x.immediates), func(add func(i, j int32)) {
		clear(triedBy)
		for i := range int32(len(x.immediates)) {
			try := func(j int32) {
				if triedBy[j] != i+1 && x.trapping[j] && enables(x.arcs(i), x.arcs(j)) {
					add(i, j)
				}
				triedBy[j] = i + 1
			}
			try(i)
			for _, arc := range x.arcs(i) {
				if candidates := x.needing.At(arc.Place); arc.Kind == petri.Out || arc.Kind == petri.Read {
					for _, j := range candidates[:min(len(candidates), candidatesPerPlace)] {
						try(j)
					}
				}
			}
		}
	})
}

// enables reports whether a firing with the first arcs always leaves the tokens that the second need.
func enables(first, second []petri.Arc) bool {
	for _, arc := range second {
		if !needs(arc) {
			break
		}
		out, _ := bond.ArcTo(first, petri.Out, arc.Place)
		in, _ := bond.ArcTo(first, petri.In, arc.Place)
		read, _ := bond.ArcTo(first, petri.Read, arc.Place)
		left := out.Weight
		if _, reset := bond.ArcTo(first, petri.Reset, arc.Place); !reset && in.Expr == nil {
			left += max(read.Weight-in.Weight, 0)
		}
		if left < arc.Weight {
			return false
		}
	}
	return true
}

// prune starts from the exits, which have no trapping successor, and frees the candidates whose tokens they can take.
func (x *traps) prune() {
	n := int32(len(x.immediates))
	predecessors := bond.NewIndex(int(n), func(add func(j, i int32)) {
		for i := range n {
			for _, j := range x.successors.At(i) {
				add(j, i)
			}
		}
	})
	remaining := make([]int, n)
	var exits []int32
	for i := range n {
		remaining[i] = len(x.successors.At(i))
		if remaining[i] == 0 {
			exits = append(exits, i)
		}
	}
	free := func(j int32) {
		if !x.trapping[j] {
			return
		}
		x.trapping[j] = false
		for _, i := range predecessors.At(j) {
			remaining[i]--
			if remaining[i] == 0 {
				exits = append(exits, i)
			}
		}
	}
	// Each place's candidates are freed in order of priority, so each is looked at once.
	freed := make([]int, len(x.net.Places))
	for p := range int32(len(freed)) {
		slices.SortFunc(x.needing.At(p), func(i, j int32) int { return cmp.Compare(x.priority(i), x.priority(j)) })
	}
	for ; len(exits) > 0; exits = exits[1:] {
		exit := exits[0]
		free(exit)
		for _, arc := range x.arcs(exit) {
			if arc.Kind != petri.In && arc.Kind != petri.Reset {
				continue
			}
			rivals := x.needing.At(arc.Place)
			done := &freed[arc.Place]
			for ; *done < len(rivals) && x.priority(rivals[*done]) <= x.priority(exit); *done++ {
				free(rivals[*done])
			}
		}
	}
}
