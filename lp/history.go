package lp

import (
	"slices"

	"github.com/spnsim/spnsim/internal/kernel/fire"
	"github.com/spnsim/spnsim/internal/support/slice"
)

// opsPerStep is how many entries of the machine's log count as one step against the size of the history.
const opsPerStep = 32

type stepKind uint8

const (
	departure stepKind = iota // a station's clock
	arrival                   // a message to a station
	expiry                    // any other timed firing
	delivery                  // any other message
)

// detail is what it takes to undo a step. A fire.Step of the kind Detailed holds the number of its own.
type detail struct {
	fire.Message
	saved uint64 // the station's due time, or the number of its first op
	extra uint32 // the station's chain, or how many ops it has
	depth uint32 // the region's
	kind  stepKind
}

func (d *detail) saveClock(c fire.Clock) { d.saved, d.extra = c.Due, c.Chain }
func (d *detail) clock() fire.Clock      { return fire.Clock{Due: d.saved, Chain: d.extra} }

// history is the steps that an LP has executed, and may yet have to undo.
type history struct {
	*fire.History
	machine            *fire.Machine
	details            []detail
	detailBase, opBase uint64  // the numbers of details[0], and of the first op in the log of the machine
	late               []int64 // the numbers of the steps that may be earlier than one before them
	tail               int     // all steps before it are fossils
	live, liveOps      int
	earliest           []float64 // room for timeAfter
}

// open appends a step to a region's chain. The caller fills in its Message and what is saved.
func (h *history) open(r int32, time float64, kind stepKind, late bool) *detail {
	region, n := h.machine.Region(r), len(h.details)
	if late {
		h.late = append(h.late, h.Base+int64(len(h.Steps)))
	}
	h.Open(r, region, time, h.detailBase+uint64(n))
	h.details = slice.Extend(h.details, 1)
	d := &h.details[n]
	d.kind, d.depth = kind, region.Depth
	h.live++
	return d
}

// detail returns that of a Detailed step.
func (h *history) detail(s *fire.Step) *detail { return &h.details[s.Saved-h.detailBase] }

func (h *history) saveOps(d *detail, first, end int) {
	d.saved, d.extra = h.opBase+uint64(first), uint32(end-first)
}

func (h *history) ops(d *detail) []fire.Op { return h.machine.Log[d.saved-h.opBase:][:d.extra] }

// key returns that of a step which is no fossil.
func (h *history) key(s *fire.Step) fire.Key {
	if s.Kind == fire.Detailed {
		return h.detail(s).Key
	}
	return s.Key()
}

// from returns a key's region's latest step if that is at or above the key, or else nil.
func (h *history) from(key *fire.Key) *fire.Step {
	i := h.machine.Region(key.Region).Head - h.Base
	if i < 0 || h.Steps[i].Kind == fire.Fossil || h.before(&h.Steps[i], key) {
		return nil
	}
	return &h.Steps[i]
}

func (h *history) before(s *fire.Step, key *fire.Key) bool {
	if s.Time != key.Time {
		return s.Time < key.Time
	}
	own := h.key(s)
	return own.Before(key)
}

// retire makes a step a fossil.
func (h *history) retire(s *fire.Step) {
	if s.Kind == fire.Detailed && h.detail(s).kind >= expiry {
		h.liveOps -= int(h.detail(s).extra)
	}
	s.Kind = fire.Fossil
	h.live--
}

// timeAfter returns the time of the uncommitted step that has n others before it, or +Inf.
func (h *history) timeAfter(n int) float64 {
	if n < 0 || n >= h.live {
		return fire.End.Time
	}
	// The steps are nearly in order, so few of them get among the earliest.
	times := h.earliest[:0]
	for i := h.tail; i < len(h.Steps); i++ {
		if s := &h.Steps[i]; s.Kind != fire.Fossil && (len(times) <= n || s.Time < times[n]) {
			at, _ := slices.BinarySearch(times, s.Time)
			times = slices.Insert(times[:min(len(times), n)], at, s.Time)
		}
	}
	h.earliest = times
	return times[n]
}

// collect reclaims the room of fossils, in a way that moves each step about once at most.
func (h *history) collect() {
	for h.tail < len(h.Steps) && h.Steps[h.tail].Kind == fire.Fossil {
		h.tail++
	}
	h.late = slices.DeleteFunc(h.late, func(number int64) bool { return h.Steps[number-h.Base].Kind == fire.Fossil })
	rest := len(h.Steps) - h.tail
	if h.tail >= rest {
		h.dropTail()
	}
	if rest > 4*h.live || len(h.machine.Log) > 4*h.liveOps+h.live {
		h.compact()
	}
}

// dropTail drops the steps before the tail, with their details and ops. No number changes.
func (h *history) dropTail() {
	m := h.machine
	h.Steps, h.Base, h.tail = dropFirst(h.Steps, h.tail), h.Base+int64(h.tail), 0
	details, ops := len(h.details), len(m.Log)
	for i := 0; i < len(h.Steps) && details > 0; i++ {
		if s := &h.Steps[i]; s.Kind == fire.Detailed {
			details = int(s.Saved - h.detailBase)
			break
		}
	}
	h.details, h.detailBase = dropFirst(h.details, details), h.detailBase+uint64(details)
	for i := 0; i < len(h.details) && ops > 0; i++ {
		if d := &h.details[i]; d.kind >= expiry {
			ops = int(d.saved - h.opBase)
			break
		}
	}
	m.Log, h.opBase = dropFirst(m.Log, ops), h.opBase+uint64(ops)
}

func dropFirst[T any](list []T, n int) []T { return list[:copy(list, list[n:])] }

// compact drops every fossil, and chains the other steps anew.
func (h *history) compact() {
	m, latest := h.machine, 0.0
	old, details, ops := h.Steps[h.tail:], 0, 0
	h.Base += int64(len(h.Steps))
	h.Steps, h.late, h.tail = h.Steps[:0], h.late[:0], 0
	for i := range old {
		if old[i].Kind == fire.Fossil {
			continue
		}
		h.Steps = append(h.Steps, old[i])
		s, number := &h.Steps[len(h.Steps)-1], h.Base+int64(len(h.Steps)-1)
		s.Follow(m.Region(s.Region), number)
		if latest = max(latest, s.Time); s.Time < latest {
			h.late = append(h.late, number)
		}
		if s.Kind != fire.Detailed {
			continue
		}
		d := &h.details[details]
		*d, s.Saved = *h.detail(s), h.detailBase+uint64(details)
		if details++; d.kind >= expiry {
			copy(m.Log[ops:], h.ops(d))
			h.saveOps(d, ops, ops+int(d.extra))
			ops += int(d.extra)
		}
	}
	h.details, m.Log = h.details[:details], m.Log[:ops]
}

// deeper returns the later of two depths that may have wrapped.
func deeper(a, b uint32) uint32 { return a + uint32(max(int32(b-a), 0)) }
