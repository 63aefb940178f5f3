package unfold

import (
	"sync"

	"github.com/spnsim/spnsim/internal/net/source"
	"github.com/spnsim/spnsim/internal/support/memory"
)

// Size counts the elements of a net.
type Size struct{ Places, Transitions, Arcs, Measures int64 }

// Size returns the net's.
func (n *Net) Size() Size {
	return Size{int64(len(n.Places)), int64(len(n.Transitions)), int64(len(n.Arcs)), int64(len(n.Measures))}
}

// Cost is the bytes that some work takes for each element of a net.
type Cost struct{ Place, Transition, Arc, Measure int64 }

// Of returns the bytes for a whole net.
func (c Cost) Of(s Size) int64 {
	return c.Place*s.Places + c.Transition*s.Transitions + c.Arc*s.Arcs + c.Measure*s.Measures
}

// Use is what a net is bound for, so that work which cannot fit in memory is refused before any time goes into it.
type Use struct {
	What  string           // the subject of the refusal
	Bytes func(Size) int64 // beside the net's own
}

// NetCost is that of the net itself. It leaves out rules, expressions and the arcs of stars, which are not known beforehand.
var NetCost = Cost{Place: 16, Transition: 12, Arc: 24, Measure: 330}

var netAlone = Use{What: "this net", Bytes: Cost{}.Of}

// claim sets the net's memory aside, if that of its use fits too.
func (b *binder) claim(places, transitions int32, arcs int, measures []layout) {
	size := Size{Places: int64(places), Transitions: int64(transitions), Arcs: int64(arcs)}
	for i := range measures {
		size.Measures += int64(measures[i].size)
	}
	b.afford(memory.Check(NetCost.Of(size) + b.use.Bytes(size)))
	release, err := memory.Claim(NetCost.Of(size))
	b.afford(err)
	b.release = sync.OnceFunc(release)
}

// watchGrowth looks now and then whether what NetCost leaves out still fits.
func (b *binder) watchGrowth() {
	const stepsPerLook = 1 << 14
	b.unwatched++
	if b.unwatched < stepsPerLook {
		return
	}
	b.unwatched = 0
	b.release() // by now the net's lists are made
	used := memory.Used()
	if b.usedAtFirst == 0 {
		b.usedAtFirst = used
	}
	if used > b.usedAtLast+memory.Small {
		b.usedAtLast = used
		// A list that grows is copied whole.
		b.afford(memory.Growing(memory.Check((used - b.usedAtFirst) / 2)))
	}
}

func (b *binder) afford(err error) {
	if err != nil {
		source.Abandon(source.TooLarge(err, source.Position{}, b.use.What, source.SmallerNet))
	}
}

// budget is a binder's account of memory.
type budget struct {
	use                     Use
	release                 func()
	unwatched               int
	usedAtFirst, usedAtLast int64
}
