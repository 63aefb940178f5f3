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
	Time     float64
	Saved    uint64
	Region   int32
	Previous int32 // the region's step before it, or negative
	sender   int32
	move     uint16
	send     uint8
	Kind     StepKind
}

// History is one log of an LP's steps in the order of execution, chained by region.
// Region.Head counts from Base, so that the chains of all regions can be dropped without visiting them.
type History struct {
	Steps []Step
	Base  int64
}

// Open appends a step to a region's chain.
func (h *History) Open(r int32, region *Region, time float64, kind StepKind, saved uint64) {
	h.Steps = append(h.Steps, Step{})
	h.write(len(h.Steps)-1, r, region, time, kind, saved)
}

func (h *History) write(at int, r int32, region *Region, time float64, kind StepKind, saved uint64) *Step {
	s := &h.Steps[at]
	s.Time, s.Saved, s.Region, s.Kind, s.Previous = time, saved, r, kind, int32(max(region.Head-h.Base, -1))
	region.Head = h.Base + int64(at)
	return s
}

// reserve lengthens the log, and returns its length before.
func (h *History) reserve(steps int) int {
	n := len(h.Steps)
	h.Steps = slices.Grow(h.Steps, steps)[:n+steps]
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

// CommitSprint commits the steps of Sprint from the start of steps, while their times lie strictly between two bounds.
// It returns how many there were.
func (m *Machine) CommitSprint(steps []Step, after, before float64) int {
	ledger := &m.Ledger
	if ledger.Tracing {
		return 0
	}
	for i := range steps {
		s := &steps[i]
		if s.Kind-SprintDeparture > 1 || s.Time <= after || s.Time >= before {
			return i
		}
		if s.Kind == SprintDeparture {
			ledger.sum(math.Float64bits(s.Time), int32(s.Saved>>32))
			ledger.note(s.Time, int32(s.Saved), 1)
		}
		s.Kind = Fossil
	}
	return len(steps)
}
