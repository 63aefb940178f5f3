package lp

import (
	"slices"

	"github.com/spnsim/spnsim/internal/fire"
)

// opsPerStep is how many entries of the machine's log count as one step against the size of the history.
const opsPerStep = 32

type stepKind uint8

const (
	fossil    stepKind = iota // committed or undone
	departure                 // a station's clock; Inlet holds the move
	arrival                   // a message to a station
	expiry                    // any other timed firing
	delivery                  // any other message
)

// step is an executed step, with what it takes to undo it.
type step struct {
	fire.Message
	saved    uint64 // the station's due time, or the first op
	extra    uint32 // the station's chain, or the number of ops
	depth    uint32 // the region's
	previous int32  // the region's step before it, or negative
	kind     stepKind
}

func (s *step) saveClock(c fire.Clock) { s.saved, s.extra = c.Due, c.Chain }
func (s *step) clock() fire.Clock      { return fire.Clock{Due: s.saved, Chain: s.extra} }
func (s *step) saveOps(first, end int) { s.saved, s.extra = uint64(first), uint32(end-first) }

func (s *step) ops(m *fire.Machine) []fire.Op { return m.Log[s.saved : s.saved+uint64(s.extra)] }

// history is one log of an LP's steps in the order of execution, chained by region.
// Region.Head counts from base, so that the chains of all regions can be dropped without visiting them.
type history struct {
	steps         []step
	base          int64
	tail          int // all steps before it are fossils
	live, liveOps int
}

// open appends a step to a region's chain. The caller fills in its Message and what is saved.
func (h *history) open(region *fire.Region, kind stepKind) *step {
	n := len(h.steps)
	if n == cap(h.steps) {
		h.steps = slices.Grow(h.steps, n+1)
	}
	h.steps = h.steps[:n+1]
	s := &h.steps[n]
	s.kind, s.depth, s.previous = kind, region.Depth, int32(max(region.Head-h.base, -1))
	region.Head = h.base + int64(n)
	h.live++
	return s
}

// last returns a region's latest step that can be undone, or nil.
func (h *history) last(region *fire.Region) *step {
	if i := region.Head - h.base; i >= 0 && h.steps[i].kind != fossil {
		return &h.steps[i]
	}
	return nil
}

// retire makes a step a fossil.
func (h *history) retire(s *step) {
	if s.kind >= expiry {
		h.liveOps -= int(s.extra)
	}
	s.kind = fossil
	h.live--
}

// keyAbove returns a key above the first n uncommitted steps.
func (h *history) keyAbove(n int) fire.Key {
	if n >= h.live {
		return fire.End
	}
	var key fire.Key
	for i := h.tail; n >= 0; i++ {
		if s := &h.steps[i]; s.kind != fossil {
			if n--; key.Before(&s.Key) {
				key = s.Key
			}
		}
	}
	return key
}

// collect reclaims the fossils once they take half the room, so that each step is moved about once at most.
func (h *history) collect(m *fire.Machine) {
	for h.tail < len(h.steps) && h.steps[h.tail].kind == fossil {
		h.tail++
	}
	if 2*h.live > len(h.steps) && 2*h.liveOps >= len(m.Log) {
		return
	}
	old, ops := h.steps[h.tail:], 0
	h.base += int64(len(h.steps))
	h.steps, h.tail = h.steps[:0], 0
	for i := range old {
		if old[i].kind == fossil {
			continue
		}
		h.steps = append(h.steps, old[i])
		s, region := &h.steps[len(h.steps)-1], &m.Regions[old[i].Region]
		s.previous, region.Head = int32(max(region.Head-h.base, -1)), h.base+int64(len(h.steps)-1)
		if s.kind >= expiry {
			copy(m.Log[ops:], s.ops(m))
			s.saved = uint64(ops)
			ops += int(s.extra)
		}
	}
	m.Log = m.Log[:ops]
}
