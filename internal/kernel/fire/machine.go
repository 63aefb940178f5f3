package fire

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/spnsim/spnsim/internal/kernel/calendar"
	"github.com/spnsim/spnsim/internal/kernel/random"
)

// Odd constants that spread times, transitions and identities over all 64 bits before they are mixed.
const (
	timeStride       = 0xd1342543de82ef95
	transitionStride = 0xc2b2ae3d27d4eb4f
	hopStride        = 0xaf251af3b0f025b5
)

// Machine is the state of one Part, and the steps that change it.
type Machine struct {
	// Out collects the messages that steps emit. The caller empties it.
	Out []Message
	// Fault is the first error of the step in hand, whose key is FaultKey. The caller clears it.
	Fault    error
	FaultKey Key
	// Ledger takes the firings at once, unless Logging.
	Ledger Ledger
	// Logging makes the machine keep what it takes to undo or commit its steps: Sprint's in History, and the others' in Log.
	Logging bool
	History History
	Log     []Op

	program *Program
	part    *Part
	shapes  []shape
	inlets  []inlet
	classOf []int32
	words   []int64
	halves  []int32 // the same memory as words
	seed    uint64
	spare   []int32 // timers that no transition owns

	tree    calendar.Tree
	wheel   *calendar.Wheel // once set, in place of the tree
	slots   int32
	chained int   // regions whose clock's Hops is not 0
	fetched int64 // keeps prefetch's reads from being optimised away

	sprint sprint

	// The step in hand, in a region other than a station.
	key     Key
	shape   *shape
	base    int32 // the word of the region's first place
	values  int32 // the word of its first node
	fired   uint32
	draws   random.Draws
	normals *rand.Rand // over draws
	amounts []int64
	args    []float64
}

// NewMachine returns the machine of one LP. It needs Begin.
func NewMachine(program *Program, lp int, seed uint64) *Machine {
	m, _ := program.released.Get().(*Machine)
	if m == nil {
		// Buffers that every step writes start large enough to have cache lines to themselves. Small ones would share
		// theirs with the program's slices, which other cores read.
		m = &Machine{Out: make([]Message, 0, 16), words: make([]int64, 0, 32), amounts: make([]int64, 0, 32), args: make([]float64, 0, 32)}
		m.Ledger.counts, m.Ledger.counted = make([]int64, 0, 32), make([]int32, 0, 64)
		m.tree = calendar.Tree{Nodes: make([]calendar.Node, 0, 16), Ties: make([]uint64, 0, 32)}
		m.normals = rand.New(&m.draws)
	}
	part, old := &program.Parts[lp], &m.Ledger
	*m = Machine{
		program: program, part: part, shapes: program.shapes, inlets: program.inlets, classOf: program.classOf, seed: seed,
		History: History{Base: 1}, Out: m.Out[:0], words: m.words[:0], normals: m.normals, tree: m.tree.Emptied(),
		amounts: m.amounts, args: m.args,
		Ledger: Ledger{Records: old.Records[:0], counted: old.counted[:0], counts: append(old.counts[:0], make([]int64, max(1, len(program.classes.Timed)))...)},
	}
	m.Ledger.counts[0] = 1 // so that it is never listed
	m.setWords(append(append(slices.Grow(m.words, len(part.image)+1), part.image...), 0))
	m.tree.Grow(int(min(part.alarms, program.limits.Tree)))
	return m
}

// Release lets a later machine reuse the memory. Short replications would otherwise spend their time on the collector.
func (m *Machine) Release() { m.program.released.Put(m) }

// setWords takes words that end in a spare one, so that the word after any region's head can be read.
func (m *Machine) setWords(words []int64) { m.words, m.halves = words, halves(words) }

// identity names the timed step with this tie at this time.
func (m *Machine) identity(time calendar.Time, tie uint64) uint64 {
	return m.seed + time*timeStride + tie*transitionStride
}

// id returns the identity of the message that a send emits in the first firing of a step.
func (s *send) id(step uint64) uint64 { return step*hopStride + s.code }

// laterFiring shifts a step's identity for each firing before the one that sends. It is Stride<<32, in 64 bits.
const laterFiring = random.Stride << 32 & math.MaxUint64

// emit appends one send of a step's firing to Out.
func (m *Machine) emit(step *Key, move *Move, send int, earlier uint32, amount int64) {
	m.Out = append(m.Out, Message{})
	out, s := &m.Out[len(m.Out)-1], &move.sends[send]
	out.Time, out.Tie, out.Hops = step.Time, step.Tie, step.Hops+earlier+1
	out.ID = s.id(step.ID + uint64(earlier)*laterFiring)
	out.Region = m.halves[2*int(step.Region)+int(move.targets)+send]
	out.Amount, out.Inlet, out.Source = amount, s.inlet, m.source(step.Region, move)
}
