package state

import (
	"github.com/spnsim/spnsim/internal/kernel/calendar"
	"github.com/spnsim/spnsim/internal/kernel/compile"
	"github.com/spnsim/spnsim/internal/support/slice"
)

// State is the state of one compile.Part. Reset makes the zero value ready.
type State struct {
	// Words has the regions' blocks, and after them the timers that were made during the run.
	Words []int64
	// Halves is the same memory as Words. See compile.Halves.
	Halves []int32
	// Seed enters every random number. After a change, what is scheduled stands and all later draws are new.
	Seed uint64

	Logging bool
	Log     []Saved

	// The calendar is Tree until Wheel is set.
	Tree  calendar.Tree
	Wheel *calendar.Wheel
	// Upcoming is handed to the wheel. See calendar.Wheel.
	Upcoming func([]calendar.Entry)

	size             size
	slots, treeLimit int32
	entries          []calendar.Entry // room for pending
}

// Reset gives the state a part's regions, with no tokens and nothing due. It keeps the memory that it has.
func (s *State) Reset(part *compile.Part, treeLimit int32, seed uint64) {
	if s.Words == nil {
		// Buffers that every step writes start large enough to have cache lines to themselves.
		// Small ones would share theirs with the program's slices, which other cores read.
		s.Words = make([]int64, 0, 32)
		s.Tree = calendar.Tree{Nodes: make([]calendar.Node, 0, 16), Ties: make([]uint64, 0, 32)}
	}
	*s = State{Words: s.Words, Log: s.Log[:0], Tree: s.Tree.Emptied(), Upcoming: s.Upcoming, Seed: seed, treeLimit: treeLimit}
	s.size.first = int64(len(part.Image))
	s.setWords(append(s.Words[:0], part.Image...))
	s.Tree.Grow(int(min(part.Clocks+part.Timers, treeLimit)))
	for range part.Clocks {
		s.NewSlot()
	}
}

// CopyFrom makes the state equal to another, with an empty log. They share no memory.
// It tidies the other's calendar, so no two goroutines may copy from one state at once.
func (s *State) CopyFrom(other *State) {
	s.setWords(append(s.Words[:0], other.Words...))
	s.Seed = other.Seed
	s.Log = s.Log[:0]
	s.slots = other.slots
	s.treeLimit = other.treeLimit
	s.Tree.Nodes = append(s.Tree.Nodes[:0], other.Tree.Nodes...)
	s.Tree.Ties = append(s.Tree.Ties[:0], other.Tree.Ties...)
	s.Wheel = nil
	if other.Wheel != nil {
		s.useWheel(other.pending())
	}
}

func (s *State) setWords(words []int64) {
	s.Words = words
	s.Halves = compile.Halves(words)
	s.publishSize()
}

// Grow appends words that hold 0, and returns the first. No rollback takes them away again.
func (s *State) Grow(words int) int32 {
	first := len(s.Words)
	s.setWords(slice.Extend(s.Words, words))
	clear(s.Words[first:])
	return int32(first)
}

// Region returns the head of the block that starts at word r. The pointer is good until the state grows.
func (s *State) Region(r int32) *compile.Region { return compile.RegionAt(s.Words, r) }
