package solve

import (
	"context"
	"unsafe"

	"github.com/spnsim/spnsim/internal/net/source"
	"github.com/spnsim/spnsim/internal/support/memory"
	"github.com/spnsim/spnsim/internal/support/option"
	"github.com/spnsim/spnsim/petri"
)

// The memory never picks the method, since the last digits of a result would then depend on the machine.

// cost is the bytes that some work on a chain takes, beside the chain.
type cost struct{ state, edge int64 }

var (
	// stationaryCost is the reversed chain and the vectors of an iteration.
	stationaryCost = cost{state: 160, edge: 12}
	// copyCost is a copy of a class, and multilevelCost the coarser chains.
	copyCost       = cost{state: 8, edge: 12}
	multilevelCost = cost{state: 200, edge: 20}
	// transientCost is the vectors of uniformisation.
	transientCost = cost{state: 64}
	// cascadeCost is the choices and classes of a cascade.
	cascadeCost = cost{state: 100, edge: 32}
	// stageCost is the next room of the lists of a stage.
	stageCost = cost{state: 100, edge: 24}
	// eliminationCost takes the entries of the factors for edges.
	eliminationCost = cost{state: 64, edge: 36}
)

func (c cost) of(states, edges int) int64 { return c.state*int64(states) + c.edge*int64(edges) }

// afford returns a shortage unless the work fits.
func (c cost) afford(states, edges int) error { return memory.Check(c.of(states, edges)) }

// leastCost returns what solving for the probes of a net takes, whichever way it goes.
func leastCost(net *petri.Net) cost {
	if len(net.Probes) > 0 && len(probesOf(net, petri.Final, petri.Count)) == len(net.Probes) {
		return transientCost
	}
	return stationaryCost
}

// budget watches a graph of markings as it grows.
type budget struct {
	then     cost  // of the work that follows
	nextLook int64 // the graph's bytes at which that is due
}

// afford returns a shortage once the states that have been found cannot be solved, or the lists could not double again.
func (b *budget) afford(markings *table, c *chain) error {
	const share = 32 // the graph grows by this part between two looks
	bytes := int64(len(markings.keys)) + stationaryCost.of(markings.size(), len(c.to))
	if bytes < max(b.nextLook, memory.Small) {
		return nil
	}
	b.nextLook = bytes + bytes/share
	moves := doubling(markings.keys) + 2*doubling(markings.start) + doubling(c.start) + doubling(c.to) + doubling(c.rate)
	if nearlyFull(3*markings.size(), 2*len(markings.slots)) {
		moves += 2 * int64(len(markings.slots)) * int64(unsafe.Sizeof(slot{}))
	}
	// The states that wait for their turn will have about as many edges as the others.
	edges := len(c.to)
	if c.size() > markings.size()/2 {
		edges = int(float64(edges) * float64(markings.size()) / float64(c.size()))
	}
	return memory.Growing(memory.Check(moves + b.then.of(markings.size(), edges)))
}

// afford looks now and then whether the lists of a stage could double again.
func (st *stage) afford() error {
	const nodesPerLook = 1 << 14
	if st.chain.size()%nodesPerLook != 0 {
		return nil
	}
	return memory.Growing(stageCost.afford(len(st.nodes), len(st.chain.to)))
}

// doubling returns the bytes of a list's next room, if it may move there before the next look.
func doubling[T any](list []T) int64 {
	if !nearlyFull(len(list), cap(list)) {
		return 0
	}
	return 2 * int64(cap(list)) * int64(unsafe.Sizeof(*new(T)))
}

func nearlyFull(length, room int) bool { return length+length/12 >= room }

// shortCut returns a limit for an evolution, which can do without one that has failed. For want of memory it must not.
func shortCut(ctx context.Context, longRun func() ([]float64, error)) func() []float64 {
	return func() []float64 {
		limit, err := longRun()
		if memory.IsShortage(err) {
			memory.Stop(ctx, err)
		}
		return limit
	}
}

// tooLargeToSolve words a shortage of memory, and passes on any other error.
func tooLargeToSolve(err error, what string) error {
	return source.TooLarge(err, petri.Position{}, what, option.Plain("simulate it with run, make it smaller"))
}
