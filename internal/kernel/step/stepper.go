package step

import (
	"sync"

	"github.com/spnsim/spnsim/internal/kernel/compile"
	"github.com/spnsim/spnsim/internal/kernel/random"
	"github.com/spnsim/spnsim/internal/kernel/state"
	"github.com/spnsim/spnsim/internal/kernel/wire"
)

const none = compile.None

// Stepper takes the steps of one LP's regions.
type Stepper struct {
	state.State
	// History is kept while the state is Logging.
	History History
	// CountsDepth makes a message raise its region's Depth.
	CountsDepth bool

	// Out collects the messages that steps send. The caller empties it.
	Out []wire.Message
	// Ledger takes the firings at once, unless the state is Logging. Then they wait in the History.
	Ledger Ledger
	// Fault is the error with the lowest key, FaultKey, since the caller last cleared it.
	Fault    error
	FaultKey wire.Key
	// Steps and Firings count all that were taken, also if they were undone later.
	Steps, Firings int64

	program *compile.Program
	part    *compile.Part
	// The program's, one load nearer.
	shapes []compile.Shape
	queues []*compile.Queue
	inlets []compile.Inlet

	// The step in hand.
	key     wire.Key
	shape   *compile.Shape
	places  int32  // the word of its region's first place
	values  int32  // the word of its region's first node
	fired   uint32 // its firings so far
	sampler random.Sampler
	amounts []int64   // the weights of a firing's effects
	args    []float64 // of a delay

	// The sprint in hand.
	limit      sprintLimit
	plain      bool // it has a tree, few classes and no history, as in a small net under the sequential engine
	cascade    cascade
	prefetched int64 // keeps the reads of prefetch from being optimised away
}

// released keeps the memory of steppers for later ones. Short replications would otherwise spend their time on the collector.
var released = sync.Pool{New: func() any {
	// Buffers that every step writes get cache lines of their own, as in state.State.Reset.
	s := &Stepper{Out: make([]wire.Message, 0, 16), amounts: make([]int64, 0, 32), args: make([]float64, 0, 32)}
	s.sampler.Init()
	s.Upcoming = s.prefetch
	return s
}}

// mostSharedWords is the largest state that passes from one program to another.
// Otherwise the small runs of a server would keep the memory of one large run in use for ever.
const mostSharedWords = 1 << 16

// New returns the stepper of one LP. It needs Begin.
func New(program *compile.Program, lp int, seed uint64) *Stepper {
	s := released.Get().(*Stepper)
	if s.program != program && cap(s.Words) > mostSharedWords {
		s = released.New().(*Stepper)
	}
	*s = Stepper{
		State: s.State, Out: s.Out[:0], Ledger: s.Ledger.emptied(program), sampler: s.sampler, amounts: s.amounts, args: s.args,
		History: History{stepper: s, High: -1},
		program: program, part: &program.Parts[lp], shapes: program.Shapes, queues: program.Queues, inlets: program.Inlets,
	}
	s.Reset(s.part, program.Limits.Tree, seed)
	return s
}

// Release gives up the stepper.
func (s *Stepper) Release() { released.Put(s) }

// Key returns the key of the last step. After a sprint only its time is set.
func (s *Stepper) Key() *wire.Key { return &s.key }

func (s *Stepper) shapeOf(r int32) *compile.Shape { return &s.shapes[s.head(r).Shape] }

func (s *Stepper) tokensOf(r int32, sh *compile.Shape) []int64 {
	return s.Words[r+compile.HeadWords:][:sh.Places]
}

// marking returns the tokens of the region in hand, by place.
func (s *Stepper) marking() []int64 { return s.Words[s.places:] }

// transitionOf returns the number of a move's transition.
func (s *Stepper) transitionOf(r int32, move *compile.Move) int32 {
	return int32(s.head(r).First) + move.Index
}

// classOf returns the class of a transition's firings, given the one that its move holds.
func (s *Stepper) classOf(transition int32, class compile.Class) compile.Class {
	if s.program.TransitionClass != nil {
		return s.program.TransitionClass[transition]
	}
	return class
}

// targets returns the region of each of a move's sends. A negative one is of another LP: see compile.Part.Remote.
func (s *Stepper) targets(r int32, move *compile.Move) []int32 {
	return s.Halves[2*int(r)+int(move.Targets):][:len(move.Sends)]
}
