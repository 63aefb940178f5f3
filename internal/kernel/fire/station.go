package fire

import (
	"math"

	"github.com/spnsim/spnsim/internal/kernel/calendar"
	"github.com/spnsim/spnsim/internal/kernel/random"
	"github.com/spnsim/spnsim/petri"
)

// The draws of a station's step.
const (
	waitDraw   = random.Stride
	winnerDraw = 2 * random.Stride & math.MaxUint64
)

// departure returns the move that wins a station's step.
func (sh *shape) departure(id uint64) *Move {
	return &sh.moves[choose(sh.upTo, random.Mix(id+winnerDraw))]
}

func (m *Machine) tokens(r int32, sh *shape) []int64 {
	return m.words[r+headWords : r+headWords+sh.places]
}

// fewer is min for counts. The compiler makes min a branch where its result indexes a table, and this one would be a toss-up.
func fewer(a, b int64) int64 { return a + (b-a)&((b-a)>>63) }

func (sh *shape) busy(tokens []int64) int64 {
	busy := sh.servers
	for _, count := range tokens {
		busy = fewer(busy, count)
	}
	return busy
}

// take removes a token from each place of a region, and returns its busy servers.
func (m *Machine) take(r int32, sh *shape) int64 {
	busy, tokens := sh.servers, m.tokens(r, sh)
	for i := range tokens {
		tokens[i]--
		busy = fewer(busy, tokens[i])
	}
	return busy
}

func (m *Machine) untake(r int32, sh *shape) {
	tokens := m.tokens(r, sh)
	for i := range tokens {
		tokens[i]++
	}
}

func (in *inlet) takeBack(tokens []int64) {
	for _, gift := range in.gifts {
		tokens[gift.place] -= gift.tokens
	}
}

// Depart takes the step of a station's clock. The caller records the firing.
func (m *Machine) Depart(key *Key) {
	sh := m.shapeOf(key.Region)
	move := sh.departure(key.ID)
	if int64(key.Hops) >= m.program.limits.Chain {
		m.failChain(key, m.source(key.Region, move))
	}
	m.emitDeparture(key, move)
	m.wind(key, sh, m.take(key.Region, sh), key.Hops+1)
}

// emitDeparture appends to Out the sends of a station's firing, except those that left early.
func (m *Machine) emitDeparture(key *Key, move *Move) {
	for i, to := range m.targets(key.Region, move) {
		if !move.early || to >= 0 {
			m.emit(key, move, i, 0, 0)
		}
	}
}

// Arrive takes the step of a message to a station.
func (m *Machine) Arrive(msg *Message) {
	sh, in := m.shapeOf(msg.Region), &m.inlets[msg.Inlet]
	tokens := m.tokens(msg.Region, sh)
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
		m.wind(&msg.Key, sh, busy, msg.Hops)
	}
}

var reciprocals = func() (table [256]float64) {
	for busy := range table {
		table[busy] = 1 / float64(busy)
	}
	return table
}()

// perServer returns 1/busy, which is +Inf for 0. Looking it up is quicker than dividing.
func perServer(busy int64) float64 {
	if uint64(busy) < uint64(len(reciprocals)) {
		return reciprocals[busy]
	}
	return 1 / float64(busy)
}

// wind draws a station's clock anew.
func (m *Machine) wind(step *Key, sh *shape, busy int64, hops uint32) {
	due, chain := later(step.Time, random.Exp(random.Mix(step.ID+waitDraw))*(sh.wait*perServer(busy)), hops)
	m.setChain(m.Region(step.Region), chain)
	m.setDue(step.Region, due)
	if sh.early {
		m.promiseDeparture(step.Region)
	}
}

// Clock is the part of a station's state that its steps cannot compute backwards.
type Clock struct {
	Due   calendar.Time
	Chain uint32
}

// Clock returns a station's clock, for undoing its next step.
func (r *Region) Clock() Clock { return Clock{r.due, r.chain} }

// UndoDepart reverses Depart, and appends to Out the messages that it sent.
func (m *Machine) UndoDepart(key *Key) {
	sh := m.shapeOf(key.Region)
	m.untake(key.Region, sh)
	m.emitDeparture(key, sh.departure(key.ID))
	m.unwind(key.Region, Clock{math.Float64bits(key.Time), key.Hops})
}

// UndoArrive reverses Arrive, and appends to Out the messages that it sent.
func (m *Machine) UndoArrive(msg *Message, before Clock) {
	sh, in := m.shapeOf(msg.Region), &m.inlets[msg.Inlet]
	tokens := m.tokens(msg.Region, sh)
	after := sh.busy(tokens)
	in.takeBack(tokens)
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
	m.setChain(m.Region(r), before.Chain)
	m.setDue(r, before.Due)
}

// RecordDeparture enters a station's firing in the ledger.
func (m *Machine) RecordDeparture(key *Key) {
	move := m.shapeOf(key.Region).departure(key.ID)
	source := m.source(key.Region, move)
	m.Ledger.fired(key, source, m.class(source, move))
}
