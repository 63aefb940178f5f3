package step

import "github.com/spnsim/spnsim/internal/kernel/wire"

// Commit makes fossils of the steps below a key, reclaims their room, and returns how many there were.
// It hands their outcomes to enter, in runs that are each in time order, with the first step of the run.
// With singly, each step is a run.
func (h *History) Commit(below *wire.Key, singly bool, enter func(step *Step, outcomes []Outcome)) int {
	live := h.Live()
	// But for the late ones, steps are in time order: after the first beyond the key, only those can be below it.
	i := h.tail
	for i < len(h.steps) && (h.steps[i].Time <= below.Time || h.steps[i].isFossil()) {
		i += max(h.commitRun(i, below, singly, enter), 1)
	}
	for _, number := range h.late {
		if late := int(number - h.base); late >= i {
			h.commitRun(late, below, singly, enter)
		}
	}
	h.collect()
	return live - h.Live()
}

// commitRun commits steps from an index on, for as long as they are live, in time order and below a key. It returns how many.
func (h *History) commitRun(first int, below *wire.Key, singly bool, enter func(*Step, []Outcome)) int {
	run := h.steps[first:]
	if singly {
		run = run[:1]
	}
	n := 0
	for last := run[0].Time; n < len(run); n++ {
		st := &run[n]
		if st.isFossil() || st.Time < last || st.Time >= below.Time && !st.Before(below) {
			break
		}
		st.Region = none
		last = st.Time
	}
	if n == 0 {
		return 0
	}
	saved, outcomes := h.stretch(first, first+n)
	enter(&run[0], outcomes)
	h.fossils += n
	h.dead += len(saved) + len(outcomes)
	if h.tail == first {
		h.tail += n
	}
	return n
}

// mostDead is how many saved words and outcomes of undone steps may wait for a GVT round to reclaim them.
const mostDead = 1 << 20

// mostlyDead reports whether compacting would free far more than it moves.
func (h *History) mostlyDead() bool { return h.dead > 3*h.Size()+h.Live() }

// collect reclaims the room of fossils, in a way that moves each step about once at most.
func (h *History) collect() {
	for h.tail < len(h.steps) && h.steps[h.tail].isFossil() {
		h.tail++
	}
	stillLate := h.late[:0]
	for _, number := range h.late {
		if !h.steps[number-h.base].isFossil() {
			stillLate = append(stillLate, number)
		}
	}
	h.late = stillLate

	rest := len(h.steps) - h.tail
	if h.tail >= rest {
		h.dropTail()
	}
	// One step far in the future can keep the tail from moving.
	if rest > 4*h.Live() || h.mostlyDead() {
		h.compact()
	}
}

// dropTail drops the steps before the tail, with their saved words and outcomes. No number changes.
func (h *History) dropTail() {
	saved, outcomes := h.starts(h.tail)
	dropFirst(&h.steps, h.tail)
	dropFirst(&h.stepper.Log, saved)
	dropFirst(&h.outcomes, outcomes)
	h.base += uint32(h.tail)
	h.savedBase += uint32(saved)
	h.outcomeBase += uint32(outcomes)
	h.fossils -= h.tail
	h.dead -= saved + outcomes
	h.tail = 0
}

func dropFirst[T any](list *[]T, n int) { *list = (*list)[:copy(*list, (*list)[n:])] }

// compact drops every fossil. The other steps get new numbers, above all old ones, and are chained anew.
func (h *History) compact() {
	s := h.stepper
	h.base += uint32(len(h.steps))
	h.late = h.late[:0]
	var keptSteps, keptSaved, keptOutcomes int
	var latest float64
	for i := h.tail; i < len(h.steps); i++ {
		if h.steps[i].isFossil() {
			continue
		}
		saved, outcomes := h.stretch(i, i+1)
		st := &h.steps[keptSteps]
		number := h.base + uint32(keptSteps)
		*st = h.steps[i]
		st.follow(s.Region(st.Region), number)
		st.firstSaved = h.savedBase + uint32(keptSaved)
		st.firstOutcome = h.outcomeBase + uint32(keptOutcomes)
		keptSteps++
		keptSaved += copy(s.Log[keptSaved:], saved)
		keptOutcomes += copy(h.outcomes[keptOutcomes:], outcomes)
		if st.Time < latest {
			h.late = append(h.late, number)
		}
		latest = max(latest, st.Time)
	}
	h.steps = h.steps[:keptSteps]
	s.Log = s.Log[:keptSaved]
	h.outcomes = h.outcomes[:keptOutcomes]
	h.tail = 0
	h.fossils = 0
	h.dead = 0
}
