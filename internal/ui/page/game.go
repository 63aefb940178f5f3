package page

import (
	"slices"

	"github.com/spnsim/spnsim/internal/net/naive"
	"github.com/spnsim/spnsim/petri"
)

const maxUndo = 1000

// game is one position of the token game, in which the user picks among the transitions that may fire. It never changes.
type game struct {
	Marking []int64 `json:"marking"`
	Enabled []int32 `json:"enabled"`
	Firings int     `json:"firings"`
	CanUndo bool    `json:"canUndo"`
	Error   string  `json:"error"`

	net     *petri.Net
	earlier [][]int64
}

func newGame(net *petri.Net) *game { return position(net, naive.Initial(net), 0, nil) }

func position(net *petri.Net, marking []int64, firings int, earlier [][]int64) *game {
	g := &game{Marking: marking, Firings: firings, CanUndo: len(earlier) > 0, net: net, earlier: earlier}
	var err error
	g.Enabled, err = mayFire(net, marking)
	if err != nil {
		g.Error = err.Error()
	}
	return g
}

// mayFire lists the immediates of the highest priority or, if there are none, the timed transitions that are at work.
func mayFire(net *petri.Net, marking []int64) (enabled []int32, err error) {
	immediates, err := naive.Immediates(net, marking, nil)
	for _, choice := range immediates {
		enabled = append(enabled, choice.Transition)
	}
	if err != nil || enabled != nil {
		return enabled, err
	}
	for t := range int32(len(net.Transitions)) {
		var can bool
		switch net.RuleOf(t).Timing {
		case petri.Delay:
			can, err = naive.Enabled(net, marking, t)
		case petri.Rate:
			var rate float64
			rate, err = naive.Rate(net, marking, t)
			can = rate > 0
		}
		if err != nil {
			return nil, err
		}
		if can {
			enabled = append(enabled, t)
		}
	}
	return enabled, nil
}

// fire ignores a transition that is not enabled, as after a double click.
func (g *game) fire(t int32) *game {
	if !slices.Contains(g.Enabled, t) {
		return g
	}
	marking, err := naive.Fire(g.net, g.Marking, t, nil)
	if err != nil {
		failed := *g
		failed.Error = err.Error()
		return &failed
	}
	kept := g.earlier[max(len(g.earlier)+1-maxUndo, 0):]
	return position(g.net, marking, g.Firings+1, append(slices.Clip(kept), g.Marking))
}

func (g *game) undo() *game {
	last := len(g.earlier) - 1
	if last < 0 {
		return g
	}
	return position(g.net, g.earlier[last], g.Firings-1, g.earlier[:last])
}
