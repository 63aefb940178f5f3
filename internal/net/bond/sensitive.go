package bond

import (
	"slices"

	"github.com/spnsim/spnsim/petri"
)

type clause uint8

const (
	insensitive clause = iota
	conditional        // the reader asks more of the marking than enough tokens
	unequalRivals
	timerAndImmediate
)

// cause is the reason why a place is order-sensitive. Places to which that spreads keep the first cause.
type cause struct {
	read   Bond
	rival  int32 // an immediate that also reads read.Place
	clause clause
}

const none = -1

type sensitivity struct {
	net     *petri.Net
	causes  []cause
	pending []int32 // order-sensitive places from which it has yet to spread
	reads   []Bond  // scratch

	firstImmediate []int32 // by place: the first immediate that reads it
}

// orderSensitive returns each place's cause, or nil if no place has one.
func orderSensitive(net *petri.Net) []cause {
	s := sensitivity{net: net, firstImmediate: slices.Repeat([]int32{none}, len(net.Places))}
	s.each(petri.Immediate, s.markImmediate)
	s.each(petri.Delay, s.markTimer)
	if s.causes != nil {
		s.spread()
	}
	return s.causes
}

func (s *sensitivity) each(timing petri.Timing, visit func(t int32, reads []Bond)) {
	for t := range int32(len(s.net.Transitions)) {
		if s.net.RuleOf(t).Timing == timing {
			s.reads = appendReads(s.reads[:0], s.net, t)
			visit(t, s.reads)
		}
	}
}

func (s *sensitivity) mark(p int32, c cause) {
	if s.causes == nil {
		s.causes = make([]cause, len(s.net.Places))
	}
	if s.causes[p].clause == insensitive {
		s.causes[p] = c
		s.pending = append(s.pending, p)
	}
}

// markImmediate marks one place of an immediate that is not plain, or that differs from a rival. Spreading marks the rest.
func (s *sensitivity) markImmediate(t int32, reads []Bond) {
	if i := slices.IndexFunc(reads, func(b Bond) bool { return b.Kind != In }); i >= 0 {
		s.mark(reads[i].Place, cause{read: reads[i], clause: conditional})
		return
	}
	compared := int32(none)
	for _, read := range reads {
		rival := s.firstImmediate[read.Place]
		if rival == none {
			s.firstImmediate[read.Place] = t
			continue
		}
		if rival != compared && !slices.Equal(inArcs(s.net, t), inArcs(s.net, rival)) {
			s.mark(read.Place, cause{read, rival, unequalRivals})
			return
		}
		compared = rival
	}
}

func inArcs(net *petri.Net, t int32) []petri.Arc {
	arcs := net.ArcsOf(t)
	end, _ := slices.BinarySearchFunc(arcs, petri.Read, func(arc petri.Arc, kind petri.ArcKind) int { return int(arc.Kind) - int(kind) })
	return arcs[:end]
}

func (s *sensitivity) markTimer(_ int32, reads []Bond) {
	for _, read := range reads {
		if read.Kind != In && read.Kind != Read {
			s.mark(read.Place, cause{read: read, clause: conditional})
		} else if rival := s.firstImmediate[read.Place]; rival != none {
			s.mark(read.Place, cause{read, rival, timerAndImmediate})
		}
	}
}

// spread marks all that is read by an immediate that reads or feeds a marked place, or by a timer that reads one.
func (s *sensitivity) spread() {
	touching := NewIndex(len(s.net.Places), func(add func(p, t int32)) {
		addReads := func(t int32, reads []Bond) {
			for _, read := range reads {
				add(read.Place, t)
			}
		}
		s.each(petri.Delay, addReads)
		s.each(petri.Immediate, func(t int32, reads []Bond) {
			addReads(t, reads)
			for _, arc := range s.net.ArcsOf(t) {
				if arc.Kind == petri.Out {
					add(arc.Place, t)
				}
			}
		})
	})
	done := make([]bool, len(s.net.Transitions))
	for ; len(s.pending) > 0; s.pending = s.pending[1:] {
		p := s.pending[0]
		for _, t := range touching.At(p) {
			if done[t] {
				continue
			}
			done[t] = true
			s.reads = appendReads(s.reads[:0], s.net, t)
			for _, read := range s.reads {
				s.mark(read.Place, s.causes[p])
			}
		}
	}
}
