package partition

import (
	"cmp"
	"slices"

	"github.com/spnsim/spnsim/petri"
)

// Channel is the output arcs that lead from one LP to another.
type Channel struct {
	From, To int
	Arcs     int
	Traffic  float64 // token messages per unit of time, roughly
}

// LP is the size of one logical process.
type LP struct {
	Regions, Places, Transitions int
	Load                         float64 // its expected share of all firings and received messages, from 0 to 1
}

// Summary describes an assignment.
type Summary struct {
	LPs                 []LP
	Channels            []Channel // sorted by From and then by To
	CutArcs, OutputArcs int       // the output arcs that cross between LPs, and all of them
}

func channels(net *petri.Net, regions *Regions, assignment *Assignment, flows []float64) []Channel {
	var found []Channel
	index := map[[2]int32]int{}
	between := func(from, to int32) *Channel {
		i, known := index[[2]int32{from, to}]
		if !known {
			i = len(found)
			found = append(found, Channel{From: int(from), To: int(to)})
			index[[2]int32{from, to}] = i
		}
		return &found[i]
	}
	lpOf := assignment.OfRegion
	for t, region := range regions.OfTransition {
		for _, arc := range net.ArcsOf(int32(t)) {
			if from, to := lpOf[region], lpOf[regions.OfPlace[arc.Place]]; arc.Kind == petri.Out && from != to {
				between(from, to).Arcs++
			}
		}
	}
	eachMessage(net, regions, func(t, from, to int32) {
		if lpOf[from] != lpOf[to] {
			between(lpOf[from], lpOf[to]).Traffic += flows[t]
		}
	})
	slices.SortFunc(found, func(a, b Channel) int { return cmp.Or(a.From-b.From, a.To-b.To) })
	return found
}

// Summarise returns the size and expected load of each LP, the channels, and the size of the cut.
func Summarise(net *petri.Net, regions *Regions, assignment *Assignment) Summary {
	flows := estimateFlows(net)
	s := Summary{LPs: make([]LP, assignment.LPs), Channels: channels(net, regions, assignment, flows)}
	work, total := estimateWork(net, regions, flows)
	for r, lp := range assignment.OfRegion {
		s.LPs[lp].Regions++
		s.LPs[lp].Load += work[r]
	}
	for lp := range s.LPs {
		s.LPs[lp].Load /= total
	}
	for _, r := range regions.OfPlace {
		s.LPs[assignment.OfRegion[r]].Places++
	}
	for t, r := range regions.OfTransition {
		s.LPs[assignment.OfRegion[r]].Transitions++
		for _, arc := range net.ArcsOf(int32(t)) {
			if arc.Kind == petri.Out {
				s.OutputArcs++
			}
		}
	}
	for _, channel := range s.Channels {
		s.CutArcs += channel.Arcs
	}
	return s
}
