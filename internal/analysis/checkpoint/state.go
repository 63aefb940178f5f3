package checkpoint

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/spnsim/spnsim/internal/net/commit"
	"github.com/spnsim/spnsim/internal/support/lossless"
	"github.com/spnsim/spnsim/petri"
)

// State is a commit.State with names for indices.
type State struct {
	Time    lossless.Float   `json:"time"`
	Totals  commit.Totals    `json:"totals"`
	Marking map[string]int64 `json:"marking"` // without the empty places
	Timers  []Timer          `json:"timers,omitempty"`
	Clocks  []Timer          `json:"clocks,omitempty"`
}

// Timer is a commit.Timer or a commit.Clock.
type Timer struct {
	Transition string         `json:"transition"`
	Time       lossless.Float `json:"time"`
	Paused     bool           `json:"paused,omitempty"`
	Tie        uint64         `json:"tie,omitempty"`
	Chain      uint32         `json:"chain,omitempty"`
}

// Name puts a state in the net's own terms.
func Name(net *petri.Net, s *commit.State) State {
	out := State{Time: lossless.Float(s.Time), Totals: s.Totals, Marking: map[string]int64{}}
	for p, tokens := range s.Marking {
		if tokens != 0 {
			out.Marking[net.PlaceName(int32(p))] = tokens
		}
	}
	out.Timers = slices.Grow(out.Timers, len(s.Timers))
	out.Clocks = slices.Grow(out.Clocks, len(s.Clocks))
	var name string
	for i, t := range s.Timers {
		if i == 0 || t.Transition != s.Timers[i-1].Transition { // millions may share one name
			name = net.TransitionName(t.Transition)
		}
		out.Timers = append(out.Timers, Timer{name, lossless.Float(t.Time), t.Paused, t.Tie, t.Chain})
	}
	for _, c := range s.Clocks {
		out.Clocks = append(out.Clocks, Timer{Transition: net.TransitionName(c.Transition), Time: lossless.Float(c.Time), Chain: c.Chain})
	}
	return out
}

// Number undoes Name. It fails on a state that is not one of this net.
func (s State) Number(net *petri.Net) (*commit.State, error) {
	out := &commit.State{Time: float64(s.Time), Totals: s.Totals, Marking: make([]int64, len(net.Places))}
	marked := 0
	for p, place := range net.Places {
		tokens, listed := s.Marking[net.PlaceName(int32(p))]
		if tokens < 0 || tokens > min(place.Capacity, petri.MaxTokens) {
			return nil, fmt.Errorf("place %s cannot hold %d tokens", net.PlaceName(int32(p)), tokens)
		}
		out.Marking[p] = tokens
		if listed {
			marked++
		}
	}
	if marked != len(s.Marking) {
		return nil, fmt.Errorf("it marks %d places that its net does not have", len(s.Marking)-marked)
	}
	index := make(map[string]int32, len(net.Transitions))
	for t := range net.Transitions {
		index[net.TransitionName(int32(t))] = int32(t)
	}
	for i, timer := range slices.Concat(s.Timers, s.Clocks) {
		t, known := index[timer.Transition]
		time := float64(timer.Time)
		switch possible := known && (time > out.Time || timer.Paused && time >= 0); {
		case possible && i < len(s.Timers) && net.RuleOf(t).Timing == petri.Delay:
			out.Timers = append(out.Timers, commit.Timer{Transition: t, Paused: timer.Paused, Time: time, Tie: timer.Tie, Chain: timer.Chain})
		case possible && i >= len(s.Timers) && net.RuleOf(t).Timing == petri.Rate:
			out.Clocks = append(out.Clocks, commit.Clock{Transition: t, Time: time, Chain: timer.Chain})
		default:
			return nil, fmt.Errorf("its net cannot have a timer of %s at %v", timer.Transition, time)
		}
	}
	slices.SortStableFunc(out.Timers, func(a, b commit.Timer) int { return cmp.Compare(a.Transition, b.Transition) })
	slices.SortFunc(out.Clocks, func(a, b commit.Clock) int { return cmp.Compare(a.Transition, b.Transition) })
	return out, nil
}
