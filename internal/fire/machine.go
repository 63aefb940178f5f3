package fire

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/spnsim/spnsim/internal/calendar"
	"github.com/spnsim/spnsim/internal/random"
)

const never = calendar.Never

// Odd constants that spread times and transitions over all 64 bits before they are mixed.
const (
	timeStride       = 0xd1342543de82ef95
	transitionStride = 0xc2b2ae3d27d4eb4f
)

// Machine is the state of one Part, and the steps that change it.
type Machine struct {
	// Calendar has a slot for the rate clock of each region, under the region's number, and then one for each timer.
	Calendar calendar.Calendar
	Regions  []Region
	// Out collects the messages that steps emit. The caller empties it.
	Out []Message
	// Fault is the first error of the step in hand. The caller clears it.
	Fault error
	// Ledger takes the firings at once, unless Logging.
	Ledger Ledger
	// Logging makes the steps of regions other than stations append to Log how to undo and how to commit them.
	Logging bool
	Log     []Op

	program *Program
	part    *Part
	shapes  []shape
	inlets  []inlet
	table   []int32
	words   []int64
	seed    uint64
	clocks  int32

	timerBase int32   // the words from here on are timers
	spare     []int32 // timers that no transition owns

	// The step in hand, in a region other than a station.
	key     Key
	shape   *shape
	base    int32 // the region's first word
	values  int32 // the word of its first node
	fired   uint32
	draws   random.Draws
	normals *rand.Rand // over draws
	amounts []int64
	args    []float64
}

// NewMachine returns the machine of one LP. It needs Begin.
func NewMachine(program *Program, lp int, seed uint64) *Machine {
	part := &program.Parts[lp]
	m := &Machine{
		Regions: slices.Clone(part.regions), program: program, part: part, shapes: program.shapes, inlets: program.inlets,
		table: part.table, seed: seed, clocks: part.clocks, timerBase: part.words,
		words: make([]int64, part.words, part.words+timerWords*part.timers),
	}
	m.Ledger.counts = make([]int64, max(1, len(program.classes.Timed)))
	m.normals = rand.New(&m.draws)
	m.Calendar.Grow(int(part.clocks + part.timers))
	for r := range part.clocks {
		m.Calendar.Ties[r] = uint64(m.Regions[r].first)
	}
	return m
}

func (m *Machine) shapeOf(r int32) *shape { return &m.shapes[m.Regions[r].shape] }

// IsStation reports whether a region is a station.
func (m *Machine) IsStation(r int32) bool { return m.shapeOf(r).station }

// IsDeparture reports whether a slot of the calendar is the clock of a station.
func (m *Machine) IsDeparture(slot int32) bool { return slot < m.clocks && m.IsStation(slot) }

// Remote tells where a message with a negative Region goes.
func (m *Machine) Remote(region int32) Remote { return m.part.remotes[^region] }

// identity names the timed step with this tie at this time.
func (m *Machine) identity(time calendar.Time, tie uint64) uint64 {
	return m.seed + time*timeStride + tie*transitionStride
}

// ClockKey returns the key of the step of a region's rate clock.
func (m *Machine) ClockKey(r int32, time float64) Key {
	region := &m.Regions[r]
	tie := uint64(region.first)
	return Key{Time: time, Tie: tie, ID: m.identity(math.Float64bits(time), tie), Hops: region.Chain, Region: r}
}

// KeyOf returns the key of the step of a slot that is due.
func (m *Machine) KeyOf(slot int32) Key {
	due := m.Calendar.Due(slot)
	if slot < m.clocks {
		return m.ClockKey(slot, math.Float64frombits(due))
	}
	timer, tie := m.words[m.timerAt(slot):], m.Calendar.Ties[slot]
	return Key{Time: math.Float64frombits(due), Tie: tie, ID: m.identity(due, tie), Hops: uint32(timer[timerState]), Region: int32(timer[timerOwner] >> 32)}
}

// Targets returns the region of each of a move's sends.
func (m *Machine) Targets(r int32, move *Move) []int32 {
	at := int(m.Regions[r].table+move.table) + 1
	return m.table[at : at+len(move.Sends)]
}

// Index returns the number of a move in its region.
func (move *Move) Index() int32 { return move.index }

// Move returns a region's move by its number.
func (m *Machine) Move(r, index int32) *Move { return &m.shapeOf(r).moves[index] }

// ID returns the identity of the message that a send emits in the first firing of a step.
func (s *Send) ID(step uint64) uint64 { return random.Mix(step+s.code) + s.part }

// laterFiring shifts a step's identity for each firing before the one that sends. It is Stride<<32, in 64 bits.
const laterFiring = random.Stride << 32 & math.MaxUint64

// emit appends one send of a step's firing to Out.
func (m *Machine) emit(step *Key, move *Move, send int, earlier uint32, amount int64) {
	s, region := &move.Sends[send], &m.Regions[step.Region]
	m.Out = append(m.Out, Message{})
	out := &m.Out[len(m.Out)-1]
	out.Time, out.Tie, out.Hops = step.Time, step.Tie, step.Hops+earlier+1
	out.ID = s.ID(step.ID + uint64(earlier)*laterFiring)
	out.Region = m.table[int(region.table+move.table)+1+send]
	out.Amount, out.Inlet, out.Source = amount, s.Inlet, region.first+move.index
}

// later returns the time at which a wait ends, and the Hops of the step there.
// A wait always ends after it starts; if only by the smallest step, the causal chain goes on.
func later(now, wait float64, hops uint32) (calendar.Time, uint32) {
	due, least := math.Float64bits(now+wait), math.Float64bits(now)+1
	if due <= least {
		return least, hops
	}
	return due, 0
}
