package lint

import (
	"github.com/spnsim/spnsim/internal/net/bond"
	"github.com/spnsim/spnsim/petri"
)

// beat says that tokens come only at the times offset + k * period. The zero value says nothing.
type beat struct{ period, offset float64 }

// maxBeatSteps is how many places back a beat is looked for.
const maxBeatSteps = 16

// beats finds the places that a clock feeds through fixed delays. It overlooks any queueing on the way,
// so it may serve to hold a warning back, but not to give one.
type beats struct {
	net     *petri.Net
	feeders bond.Index // by place
	known   map[int32]beat
}

func newBeats(net *petri.Net) *beats {
	feeders := bond.NewIndex(len(net.Places), func(add func(p, t int32)) {
		for t := range int32(len(net.Transitions)) {
			for _, arc := range net.ArcsOf(t) {
				if arc.Kind == petri.Out {
					add(arc.Place, t)
				}
			}
		}
	})
	return &beats{net: net, feeders: feeders, known: map[int32]beat{}}
}

func (b *beats) ofPlace(p int32, steps int) beat {
	if found, ok := b.known[p]; ok || steps > maxBeatSteps || b.net.Places[p].Tokens > 0 {
		return found
	}
	b.known[p] = beat{} // which a loop back to p finds
	var shared beat
	for i, t := range b.feeders.At(p) {
		own := b.ofTransition(t, steps)
		if own.period == 0 || i > 0 && own != shared {
			return beat{}
		}
		shared = own
	}
	b.known[p] = shared
	return shared
}

// ofTransition takes a fixed delay without an input as a clock, and passes on the beat of a lone input.
func (b *beats) ofTransition(t int32, steps int) beat {
	rule := b.net.RuleOf(t)
	delay := fixedDelay(b.net, t)
	if rule.Guard != nil || rule.Timing != petri.Immediate && delay == 0 {
		return beat{}
	}
	own := beat{period: delay}
	for i, arc := range b.net.ArcsOf(t) {
		switch {
		case arc.Kind == petri.In && i == 0:
			own = b.ofPlace(arc.Place, steps+1)
			own.offset += delay
		case arc.Kind == petri.In, arc.Kind == petri.Inhibit, arc.Kind == petri.Read && len(b.feeders.At(arc.Place)) > 0:
			return beat{} // t may be let go at any time
		}
	}
	return own
}
