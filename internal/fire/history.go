package fire

import (
	"math"
	"slices"
)

// StepKind says how a Step is undone.
type StepKind uint8

// The kinds of Step.
const (
	Fossil          StepKind = iota // committed or undone
	SprintDeparture                 // Saved has the transition and its class
	SprintArrival                   // Saved has the region's due time before
	Detailed                        // Saved is the LP's own
)

// Step is an executed step. Those of Sprint fit in it whole, as their keys can be computed again.
type Step struct {
	Time   float64
	Saved  uint64
	Region int32
	Back   uint32 // how far before it lies the region's previous step; at least as far as History.Base if it has none
	// The send of a SprintArrival.
	sender int32
	move   uint16
	send   uint8
	Kind   StepKind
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
	if n+steps > cap(h.Steps) {
		h.Steps = slices.Grow(h.Steps, n+steps)
	}
	h.Steps = h.Steps[:n+steps]
	return n
}

// Recall sets msg to the message of a SprintArrival, or its key to that of a SprintDeparture.
func (m *Machine) Recall(s *Step, msg *Message) {
	if s.Kind == SprintDeparture {
		msg.Key = m.sprintKey(s.Region, s.Time)
		return
	}
	m.recall(msg, s.sender, s.Time, &m.shapeOf(s.sender).moves[s.move], int(s.send))
}

func (m *Machine) recall(msg *Message, sender int32, time float64, move *Move, send int) {
	root := m.sprintKey(sender, time)
	m.address(msg, &root, move, send, 0, 0)
}

func (m *Machine) sprintKey(r int32, time float64) Key {
	tie := uint64(m.Region(r).first)
	return Key{Time: time, Tie: tie, ID: m.identity(math.Float64bits(time), tie), Region: r}
}

// CommitSprint commits the steps of Sprint from the start of steps, while they are earlier than a time. They are in time order.
// It returns how many there were.
func (m *Machine) CommitSprint(steps []Step, before float64) int {
	ledger := &m.Ledger
	if ledger.Tracing {
		return 0
	}
	var firings, digest uint64
	n := 0
	for ; n < len(steps) && steps[n].Kind-SprintDeparture <= 1 && steps[n].Time < before; n++ {
		s := &steps[n]
		if s.Kind == SprintDeparture {
			firings, digest = firings+1, digest+hash(math.Float64bits(s.Time), int32(s.Saved>>32))
			ledger.note(s.Time, int32(s.Saved), 1)
		}
		s.Kind = Fossil
	}
	if firings > 0 {
		ledger.Firings, ledger.Digest, ledger.Last = ledger.Firings+firings, ledger.Digest+digest, max(ledger.Last, math.Float64bits(steps[n-1].Time))
	}
	return n
}
