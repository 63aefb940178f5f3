package fire

import (
	"math"

	"github.com/spnsim/spnsim/internal/calendar"
	"github.com/spnsim/spnsim/internal/random"
	"github.com/spnsim/spnsim/petri"
)

// The draws of a station's step.
const (
	waitDraw   = random.Stride
	winnerDraw = 2 * random.Stride & math.MaxUint64
)

// departure returns the move that wins a station's step.
func (sh *shape) departure(id uint64) *Move {
	if sh.upTo == nil {
		return &sh.moves[0]
	}
	return &sh.moves[choose(sh.upTo, random.Mix(id+winnerDraw))]
}

// Depart takes the step of a station's clock, and returns the move that fired. The caller records the firing and sees to its sends.
func (m *Machine) Depart(key *Key) *Move {
	region := &m.Regions[key.Region]
	sh := &m.shapes[region.shape]
	move := sh.departure(key.ID)
	if int64(key.Hops) >= m.program.limits.Chain {
		m.failChain(key.Time, region.first+move.index)
	}
	busy, tokens := sh.servers, m.words[region.words:region.words+sh.places]
	for i := range tokens {
		tokens[i]--
		busy = min(busy, tokens[i])
	}
	m.wind(key.Region, sh, busy, key.Time, key.ID, key.Hops+1)
	return move
}

// Arrive takes the step of a message to a station.
func (m *Machine) Arrive(msg *Message) {
	region := &m.Regions[msg.Region]
	sh, in := &m.shapes[region.shape], &m.inlets[msg.Inlet]
	tokens := m.words[region.words : region.words+sh.places]
	before := sh.busy(tokens)
	for _, gift := range in.gifts {
		if tokens[gift.place] += gift.tokens; tokens[gift.place] > petri.MaxTokens {
			m.failOverflow(&msg.Key, msg.Source, gift.place)
		}
	}
	if in.variable != none {
		if tokens[in.variable] += msg.Amount; tokens[in.variable] > petri.MaxTokens {
			m.failOverflow(&msg.Key, msg.Source, in.variable)
		}
	}
	if busy := sh.busy(tokens); busy != before {
		m.wind(msg.Region, sh, busy, msg.Time, msg.ID, msg.Hops)
	}
}

func (sh *shape) busy(tokens []int64) int64 {
	busy := sh.servers
	for _, count := range tokens {
		busy = min(busy, count)
	}
	return busy
}

// wind draws a station's clock anew. With no busy server the division yields +Inf, which spares a branch.
func (m *Machine) wind(r int32, sh *shape, busy int64, now float64, id uint64, hops uint32) {
	bits := random.Mix(id + waitDraw)
	x, ok := random.QuickExp(bits)
	if !ok {
		x = random.Exp(bits)
	}
	due, chain := later(now, x*(sh.wait/float64(busy)), hops)
	m.Regions[r].Chain = chain
	m.Calendar.Set(r, due+calendar.Time(r)*calendar.Time(flag(due == never)))
	if sh.early {
		m.promiseDeparture(r)
	}
}

// EmitDeparture appends to Out the sends of a station's firing, except those that left early.
func (m *Machine) EmitDeparture(key *Key, move *Move) {
	for i := range move.Sends {
		m.EmitSend(key, move, i)
	}
}

// EmitSend is EmitDeparture for one send.
func (m *Machine) EmitSend(key *Key, move *Move, send int) {
	if !move.early || m.Targets(key.Region, move)[send] >= 0 {
		m.emit(key, move, send, 0, 0)
	}
}

// Address fills in, but for its Depth, the message of one send of a station's firing.
func (m *Machine) Address(msg *Message, step *Key, move *Move, send int) {
	s, region := &move.Sends[send], &m.Regions[step.Region]
	msg.Time, msg.Tie, msg.Hops, msg.ID = step.Time, step.Tie, step.Hops+1, s.ID(step.ID)
	msg.Region = m.table[int(region.table+move.table)+1+send]
	msg.Amount, msg.Inlet, msg.Source = 0, s.Inlet, region.first+move.index
}

// Clock is the part of a station's state that its steps cannot compute backwards.
type Clock struct {
	Due   calendar.Time
	Chain uint32
}

// Clock returns a station's clock, for undoing its next step.
func (m *Machine) Clock(r int32) Clock {
	if r >= m.clocks {
		return Clock{Due: never}
	}
	return Clock{m.Calendar.Due(r), m.Regions[r].Chain}
}

// UndoDepart reverses Depart, and appends to Out the messages that it sent.
func (m *Machine) UndoDepart(key *Key, move *Move, before Clock) {
	region := &m.Regions[key.Region]
	for i := range m.shapes[region.shape].places {
		m.words[region.words+i]++
	}
	m.EmitDeparture(key, move)
	m.unwind(key.Region, before)
}

// UndoArrive reverses Arrive, and appends to Out the messages that it sent.
func (m *Machine) UndoArrive(msg *Message, before Clock) {
	region, in := &m.Regions[msg.Region], &m.inlets[msg.Inlet]
	sh := &m.shapes[region.shape]
	tokens := m.words[region.words : region.words+sh.places]
	after := sh.busy(tokens)
	for _, gift := range in.gifts {
		tokens[gift.place] -= gift.tokens
	}
	if in.variable != none {
		tokens[in.variable] -= msg.Amount
	}
	if sh.busy(tokens) != after {
		m.unwind(msg.Region, before)
	}
}

func (m *Machine) unwind(r int32, before Clock) {
	if m.shapeOf(r).early {
		m.promiseDeparture(r)
	}
	m.Regions[r].Chain = before.Chain
	m.Calendar.Set(r, before.Due)
}

// RecordDeparture enters a station's firing in the ledger.
func (m *Machine) RecordDeparture(key *Key, move *Move) {
	region := &m.Regions[key.Region]
	m.Ledger.fired(key, region.first+move.index, m.table[region.table+move.table])
}
