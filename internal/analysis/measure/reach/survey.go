package reach

import (
	"math"
	"slices"
	"sync"

	"github.com/spnsim/spnsim/internal/net/expr"
	"github.com/spnsim/spnsim/internal/support/slice"
	"github.com/spnsim/spnsim/petri"
)

// rounds is how often places are freed by what an exploration saw, before all that can move are freed.
const rounds = 3

// Survey is what the net says of the probes of one cone. Goroutines may share it.
type Survey struct {
	Certain bool // chance has no part in them
	Ends    int  // the separate sets of markings in which a run may end up
	// Stay is about the longest that a run stays away from its usual markings.
	// Settling is the same, but leaves out the markings in which it spends a negligible share of its time.
	Stay, Settling Wait

	*graph  // nil if nothing was explored
	net     *petri.Net
	free    []bool
	lasting []bool // by marking: it belongs to an end

	mutex  sync.Mutex
	places []expr.Interval // scratch, but for the free places
	probes map[int32]Range
	// The last detour is kept, since each probe of a cone asks for the same.
	detour      Detour
	detourBelow float64
}

// Range bounds a probe's value in any run, and in the long run.
type Range struct {
	Ever, LongRun expr.Interval
	Pace          float64 // for a throughput or count, the highest finite rate of its transitions
}

// newSurvey explores nothing without a cone.
func newSurvey(net *petri.Net, c *cone, budget int) *Survey {
	s := &Survey{Ends: 1, net: net, probes: map[int32]Range{}}
	s.places = slice.Map(net.Places, func(p petri.Place) expr.Interval {
		return expr.Interval{High: float64(min(p.Capacity, petri.MaxTokens))}
	})
	if c == nil {
		return s
	}
	s.Certain = c.certain(net)
	s.free = slice.Map(c.places, func(kept bool) bool { return !kept })
	freeUnbounded(s.free, net)
	for round := range rounds + 1 {
		if round == rounds || sizeOf(net) > budget/fewestMarkings {
			freeMoving(s.free, net)
			budget = math.MaxInt
		}
		g, complete := explore(project(net, c, s.free), budget)
		if complete {
			s.graph = g
			s.findEnds()
		}
		if complete || budget == math.MaxInt {
			break
		}
		freeFullest(s.free, g)
	}
	return s
}

// Range returns the bounds of a probe of the survey's cone.
func (s *Survey) Range(probe int32) Range {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	return s.rangeOf(probe)
}

func (s *Survey) rangeOf(probe int32) Range {
	r, known := s.probes[probe]
	if known {
		return r
	}
	r = Range{Ever: positive, LongRun: positive}
	switch p := s.net.Probes[probe]; p.Kind {
	case petri.Mean, petri.Final:
		r = s.bound(p.Expr)
	case petri.Throughput, petri.Count:
		r = s.firings(p.Transitions)
	case petri.Derived:
		r.Ever = s.derived(p.Expr)
	}
	s.probes[probe] = r
	return r
}

var positive = expr.Interval{High: math.MaxFloat64}

func (s *Survey) derived(e *expr.Expr) expr.Interval {
	var read []expr.Interval
	e = e.Renumber(func(probe int32) int32 {
		ever := s.rangeOf(probe).Ever
		if kind := s.net.Probes[probe].Kind; kind == petri.First || kind == petri.FirstDeadlock {
			ever = s.firstTime(s.net.Probes[probe].Expr)
		}
		read = append(read, ever)
		return int32(len(read) - 1)
	})
	if bound := expr.Bound(e, read); bound != expr.Anything() || !e.ZeroOrOne() {
		return bound
	}
	return expr.Interval{High: 1}
}

// firstTime bounds the time at which a condition first holds, which is infinite if it never does.
func (s *Survey) firstTime(condition *expr.Expr) expr.Interval {
	if condition != nil && !s.bound(condition).Ever.MayHold() {
		return expr.Exactly(math.Inf(1))
	}
	return expr.Interval{High: math.Inf(1)}
}

// Constant reports whether an expression over the places of the cone has one value wherever time may pass.
func (s *Survey) Constant(e *expr.Expr) bool {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	ever := s.bound(e).Ever
	return ever.Low == ever.High
}

func (s *Survey) bound(e *expr.Expr) Range {
	if s.graph == nil || !slices.Contains(s.tangible, true) {
		all := expr.Bound(e, s.places)
		return Range{Ever: all, LongRun: all}
	}
	var tracked []int32
	e.Vars(func(p int32) {
		if !s.free[p] {
			tracked = append(tracked, p)
		}
	})
	empty := expr.Interval{Low: math.Inf(1), High: math.Inf(-1)}
	r := Range{Ever: empty, LongRun: empty}
	for m, marking := range s.markings {
		if !s.tangible[m] {
			continue
		}
		for _, p := range tracked {
			s.places[p] = expr.Exactly(float64(marking[p]))
		}
		value := expr.Bound(e, s.places)
		r.Ever = Hull(r.Ever, value)
		if s.lasting[m] {
			r.LongRun = Hull(r.LongRun, value)
		}
	}
	if r.LongRun == empty {
		r.LongRun = r.Ever
	}
	return r
}

// firings bounds the firings of some transitions, which are sorted.
func (s *Survey) firings(transitions []int32) (r Range) {
	if s.graph == nil {
		return Range{Ever: positive, LongRun: positive}
	}
	for m, edges := range s.edges {
		for _, e := range edges {
			if _, counted := slices.BinarySearch(transitions, e.transition); !counted {
				continue
			}
			r.Ever = positive
			if s.lasting[m] {
				r.LongRun = positive
			}
			if !math.IsInf(e.rate, 1) {
				r.Pace = max(r.Pace, e.rate)
			}
		}
	}
	return r
}

// Hull returns the least interval that holds two others.
func Hull(x, y expr.Interval) expr.Interval {
	return expr.Interval{Low: min(x.Low, y.Low), High: max(x.High, y.High)}
}
