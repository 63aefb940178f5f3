package step

import (
	"math"
	"slices"

	"github.com/spnsim/spnsim/internal/kernel/calendar"
	"github.com/spnsim/spnsim/internal/kernel/compile"
	"github.com/spnsim/spnsim/internal/kernel/state"
	"github.com/spnsim/spnsim/internal/kernel/wire"
	"github.com/spnsim/spnsim/internal/support/slice"
)

// Step is a step that was taken: its key, its cause, and where its stretches of the undo log and of the outcomes start.
// They end where those of the next step start. It fills one cache line.
type Step struct {
	wire.Key // Region is none once the step is a fossil: committed, or undone
	// The message that it took. Inlet is none for the step of an alarm, and then the others mean nothing.
	Amount        int64
	Inlet, Source int32
	Depth         uint32

	previous                 uint32 // the number of its region's step before
	firstSaved, firstOutcome uint32
}

// IsTimed tells the step of an alarm from that of a message.
func (st *Step) IsTimed() bool { return st.Inlet == none }

// Message returns the message that the step took.
func (st *Step) Message() wire.Message {
	return wire.Message{Key: st.Key, Amount: st.Amount, Inlet: st.Inlet, Source: st.Source, Depth: st.Depth}
}

func (st *Step) setCause(msg *wire.Message) {
	st.Amount = msg.Amount
	st.Inlet = msg.Inlet
	st.Source = msg.Source
	st.Depth = msg.Depth
}

// set fills in a step of the fast loop, whose messages have no amount and no depth.
func (st *Step) set(now calendar.Time, tie, id uint64, hops uint32, region, inlet, source int32) {
	st.Time = math.Float64frombits(now)
	st.Tie = tie
	st.ID = id
	st.Hops = hops
	st.Region = region
	st.Amount = 0
	st.Inlet = inlet
	st.Source = source
	st.Depth = 0
}

func (st *Step) isFossil() bool { return st.Region == none }

// History is the steps that an LP has taken and may yet have to undo, in the order in which it took them.
// Those of one region are chained, so that a straggler need not disturb the others.
//
// Steps, saved words and outcomes are numbered from the start of the run, so that old ones can be dropped without visiting
// their regions. The numbers wrap, and only their differences count.
type History struct {
	// High is the latest time of any step so far, or -1.
	High float64

	stepper  *Stepper
	steps    []Step
	outcomes []Outcome
	tail     int      // all steps before it are fossils
	late     []uint32 // the numbers of the steps that may be earlier than one before them
	fossils  int
	dead     int // the saved words and outcomes of the fossils
	times    []float64

	// The numbers of steps[0], of the state's Log[0] and of outcomes[0].
	base, savedBase, outcomeBase uint32
}

// usualSaved is room in the log for most steps.
const usualSaved = 32

// open starts the record of a step. The caller fills in the cause.
func (h *History) open(key *wire.Key) *Step {
	if h.dead > mostDead && h.mostlyDead() {
		h.compact()
	}
	if key.Time < h.High {
		h.late = append(h.late, h.base+uint32(len(h.steps)))
	} else {
		h.High = key.Time
	}
	s := h.stepper
	h.reserve(1, usualSaved)
	st := h.push(s.Region(key.Region), len(s.Log), len(h.outcomes))
	st.SetKey(key)
	return st
}

// reserve makes room beforehand. Growing by append would clear all that it adds, and so touch pages that may never be needed.
func (h *History) reserve(steps, saved int) {
	slice.Reserve(&h.steps, steps)
	slice.Reserve(&h.outcomes, steps)
	slice.Reserve(&h.stepper.Log, saved)
}

// push appends a step to a region's chain, with the saved words and the outcomes from these indices on. It needs room.
func (h *History) push(head *compile.Region, firstSaved, firstOutcome int) *Step {
	n := len(h.steps)
	h.steps = h.steps[:n+1]
	st := &h.steps[n]
	st.follow(head, h.base+uint32(n))
	st.firstSaved = h.savedBase + uint32(firstSaved)
	st.firstOutcome = h.outcomeBase + uint32(firstOutcome)
	return st
}

// follow makes the step with this number the latest of a region.
func (st *Step) follow(head *compile.Region, number uint32) {
	st.previous = head.Latest
	head.Latest = number
}

// starts returns the indices of the first saved word and the first outcome of steps[i], which may be the step yet to come.
func (h *History) starts(i int) (saved, outcome int) {
	if i == len(h.steps) {
		return len(h.stepper.Log), len(h.outcomes)
	}
	return int(h.steps[i].firstSaved - h.savedBase), int(h.steps[i].firstOutcome - h.outcomeBase)
}

// stretch returns the saved words and the outcomes of steps[first:end].
func (h *History) stretch(first, end int) ([]state.Saved, []Outcome) {
	firstSaved, firstOutcome := h.starts(first)
	endSaved, endOutcome := h.starts(end)
	return h.stepper.Log[firstSaved:endSaved], h.outcomes[firstOutcome:endOutcome]
}

// Live counts the steps that are no fossils.
func (h *History) Live() int { return len(h.steps) - h.fossils }

// Size counts the saved words and the outcomes of the live steps.
func (h *History) Size() int { return len(h.stepper.Log) + len(h.outcomes) - h.dead }

// Overtaken reports whether a key's region has taken a step at or above the key. A message with that key is then a straggler.
func (h *History) Overtaken(key *wire.Key) bool {
	if key.Time > h.High {
		return false
	}
	// The number may be that of a step long gone, or of one that has since been given to another region.
	i := h.latest(key.Region)
	return i < uint32(len(h.steps)) && h.steps[i].Region == key.Region && !h.steps[i].Before(key)
}

func (h *History) latest(r int32) uint32 { return h.stepper.Region(r).Latest - h.base }

// All yields the live steps, each with its outcomes. Steps may be undone meanwhile.
func (h *History) All(yield func(*Step, []Outcome) bool) {
	for i := h.tail; i < len(h.steps); i++ {
		if h.steps[i].isFossil() {
			continue
		}
		if _, outcomes := h.stretch(i, i+1); !yield(&h.steps[i], outcomes) {
			return
		}
	}
}

// TimeAfter returns the time of the live step that has n others before it, or +Inf.
func (h *History) TimeAfter(n int) float64 {
	if n < 0 || n >= h.Live() {
		return math.Inf(1)
	}
	// The steps are nearly in order, so few of them get among the n+1 earliest.
	earliest := h.times[:0]
	for i := h.tail; i < len(h.steps); i++ {
		if st := &h.steps[i]; !st.isFossil() && (len(earliest) <= n || st.Time < earliest[n]) {
			at, _ := slices.BinarySearch(earliest, st.Time)
			earliest = slices.Insert(earliest[:min(len(earliest), n)], at, st.Time)
		}
	}
	h.times = earliest
	return earliest[n]
}
