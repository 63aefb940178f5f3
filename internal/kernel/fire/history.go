package fire

import (
	"math"

	"github.com/spnsim/spnsim/internal/support/slice"
)

// StepKind says how a Step is undone.
type StepKind uint8

// The kinds of Step. All but the first and the last are Sprint's.
const (
	Fossil StepKind = iota // committed or undone
	// Steps with a firing. Saved has its transition and its class.
	departed // a station's clock
	served   // a server's timer
	passed   // a message that fires a junction
	// Messages without one.
	queued   // changes tokens alone
	wound    // may draw a station's clock anew; Saved has its due time before
	started  // starts a server's timer; Saved has its tie before
	Detailed // Saved is the LP's own
)

// Step is an executed step. Those of Sprint fit in it whole.
type Step struct {
	Time    float64
	tie, id uint64
	Saved   uint64
	Region  int32
	Back    uint32 // how far before it lies the region's previous step; at least as far as History.Base if it has none
	source  int32
	inlet   uint16
	hops    uint8
	Kind    StepKind
}

func firingOf(source, class int32) uint64 { return uint64(source)<<32 | uint64(uint32(class)) }

// Fires reports whether a step is one of Sprint's with a firing.
func (s *Step) Fires() bool { return s.Kind-departed <= passed-departed }

// Key returns the key of a step of Sprint's.
func (s *Step) Key() Key {
	return Key{Time: s.Time, Tie: s.tie, ID: s.id, Hops: uint32(s.hops), Region: s.Region}
}

// History is one log of an LP's steps in the order of execution, chained by region.
// Steps are numbered from the start of the run, so that old ones can be dropped without visiting their regions.
type History struct {
	Steps []Step
	Base  int64 // the number of Steps[0]
}

// Open appends a Detailed step to a region's chain.
func (h *History) Open(r int32, region *Region, time float64, saved uint64) {
	n := h.reserve(1)
	s := &h.Steps[n]
	s.Time, s.Saved, s.Region, s.Kind = time, saved, r, Detailed
	s.Follow(region, h.Base+int64(n))
}

// Follow makes the step with this number the head of a region's chain.
func (s *Step) Follow(region *Region, number int64) {
	s.Back, region.Head = uint32(min(number-region.Head, math.MaxUint32)), number
}

// reserve lengthens the log, and returns its length before.
func (h *History) reserve(steps int) int {
	n := len(h.Steps)
	h.Steps = slice.Extend(h.Steps, steps)
	return n
}

// UndoSprint reverses a step of Sprint's, and appends to Out the messages that it sent. It returns the step's own, unless it was timed.
func (m *Machine) UndoSprint(s *Step) (msg Message, timed bool) {
	msg = Message{Key: s.Key(), Inlet: int32(s.inlet), Source: s.source}
	r, sh := s.Region, m.shapeOf(s.Region)
	if s.Fires() {
		m.untake(r, sh)
		m.emitDeparture(&msg.Key, &sh.moves[int32(s.Saved>>32)-int32(m.Region(r).first)])
	}
	switch s.Kind {
	case departed:
		m.unwind(r, Clock{Due: math.Float64bits(s.Time)})
		return msg, true
	case served:
		m.resetServer(sh.timerAt(r), 1, s.tie, math.Float64bits(s.Time))
		return msg, true
	case wound:
		m.UndoArrive(&msg, Clock{Due: s.Saved})
		return msg, false
	case started:
		m.resetServer(sh.timerAt(r), 0, s.Saved, never)
	}
	m.inlets[s.inlet].takeBack(m.tokens(r, sh))
	return msg, false
}

// CommitStep enters a step of Sprint's in the ledger.
func (m *Machine) CommitStep(s *Step) {
	if key := s.Key(); s.Fires() {
		m.Ledger.fired(&key, int32(s.Saved>>32), int32(s.Saved))
	}
}

// CommitSprint commits the steps of Sprint from the start of steps, while they are earlier than a time. They are in time order.
// It returns how many there were.
func (m *Machine) CommitSprint(steps []Step, before float64) int {
	ledger, counts := &m.Ledger, m.Ledger.counts
	if ledger.Tracing {
		return 0
	}
	var firings, digest uint64
	n := 0
	for ; n < len(steps); n++ {
		s := &steps[n]
		kind := s.Kind
		if kind-departed >= Detailed-departed || s.Time >= before {
			break
		}
		if s.Kind = Fossil; kind > passed {
			continue
		}
		firings, digest = firings+1, digest+hash(math.Float64bits(s.Time), int32(s.Saved>>32))
		if class := uint32(s.Saved); class < uint32(len(counts)) && counts[class] != 0 {
			counts[class]++
		} else {
			ledger.note(s.Time, int32(class), 1)
		}
	}
	if firings > 0 {
		ledger.Firings, ledger.Digest, ledger.Last = ledger.Firings+firings, ledger.Digest+digest, max(ledger.Last, math.Float64bits(steps[n-1].Time))
	}
	return n
}
