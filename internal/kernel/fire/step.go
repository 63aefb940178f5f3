package fire

import (
	"math"

	"github.com/spnsim/spnsim/internal/kernel/random"
	"github.com/spnsim/spnsim/internal/support/slice"
	"github.com/spnsim/spnsim/petri"
)

// A step ends after this many firings, and nudges its region to go on.
// So a long chain of immediates needs no long log, and can be rolled back or committed piece by piece.
const firingsPerStep = 64

// Expire takes the step of an alarm that is not a station's clock, and returns the number of its firings.
func (m *Machine) Expire(alarm int32, key *Key) uint32 {
	m.enter(key)
	if alarm != key.Region {
		index := m.groupOf(alarm)
		g, rate := &m.shape.groups[index], m.rate()
		m.spendTimer(g, alarm)
		m.fire(&m.shape.moves[g.members[0]])
		m.examine(index)
		return m.settle(rate)
	}
	if root := m.shape.rateRoot; m.value(root) == invalid {
		// The clock was set to the smallest step: the rate stayed invalid in a marking in which time can pass.
		m.failValue(math.Nextafter(key.Time, 0), m.heaviest(root))
	} else {
		m.fire(m.pick(root))
	}
	return m.settle(math.NaN())
}

// Deliver takes the step of a message to a region that is not a station, and returns the number of its firings.
func (m *Machine) Deliver(msg *Message) uint32 {
	m.enter(&msg.Key)
	rate, in := m.rate(), &m.inlets[msg.Inlet]
	for _, gift := range in.gifts {
		m.add(gift.place, gift.tokens, msg.Source)
	}
	if in.variable != none {
		m.add(in.variable, msg.Amount, msg.Source)
	}
	if in.partial {
		return 0
	}
	for _, place := range in.touched {
		m.examineReaders(place)
	}
	return m.settle(rate)
}

func (m *Machine) enter(key *Key) {
	// Hops and Region were just written one by one. Next to each other they would be loaded as one word, which stalls the processor.
	m.key.Hops, m.key.Time, m.key.Tie, m.key.ID, m.key.Region = key.Hops, key.Time, key.Tie, key.ID, key.Region
	m.draws, m.fired, m.shape = random.Draws(key.ID), 0, m.shapeOf(key.Region)
	if n := len(m.Log); m.Logging && cap(m.Log)-n < usualOps {
		m.Log = slice.Extend(m.Log, usualOps)[:n]
	}
	m.base, m.values = key.Region+headWords, key.Region+m.shape.values
}

func (m *Machine) rate() float64 {
	if m.shape.rateRoot == none {
		return 0
	}
	return m.value(m.shape.rateRoot)
}

func (m *Machine) immediateEnabled() bool {
	return m.shape.immediateRoot != none && m.words[m.values+m.shape.immediateRoot] != 0
}

// settle fires immediates, and draws the rate clock anew unless the total rate is what it was.
func (m *Machine) settle(rateBefore float64) uint32 {
	for m.immediateEnabled() && m.Fault == nil {
		if m.fired == firingsPerStep {
			m.emitNudge(&m.key, firingsPerStep)
			m.log(Op{kind: nudgedOp})
			break
		}
		if root := m.shape.immediateRoot; m.value(root) == invalid {
			m.failValue(m.key.Time, m.heaviest(root))
		} else {
			m.fire(m.pick(root))
		}
	}
	if rate := m.rate(); rate != rateBefore {
		m.windClock(rate)
	}
	return m.fired
}

func (m *Machine) emitNudge(step *Key, fired uint32) {
	key := *step
	key.Hops, key.ID = step.Hops+fired, random.Derive(step.ID, nudge)
	m.Out = slice.Extend(m.Out, 1)
	m.Out[len(m.Out)-1] = Message{Key: key, Inlet: nudge, Source: int32(m.Region(key.Region).first)}
}

func (m *Machine) windClock(rate float64) {
	r := m.key.Region
	due, chain := never, uint32(0)
	if rate > 0 {
		due, chain = later(m.key.Time, random.Exp(m.draws.Uint64())/rate, m.key.Hops+m.fired)
	}
	if region := m.Region(r); region.chain != chain {
		m.log(Op{kind: chainOp, value: int64(region.chain)})
		m.setChain(region, chain)
	}
	m.schedule(r, due)
}

// fire moves the tokens of one firing, and re-examines what depends on them.
func (m *Machine) fire(move *Move) {
	source, earlier := m.source(m.key.Region, move), m.fired
	if m.fired++; int64(m.key.Hops)+int64(m.fired) > m.program.limits.Chain {
		m.failChain(&m.key, source)
	}
	if class := m.class(source, move); m.Logging {
		m.Log = append(m.Log, Op{kind: firedOp, at: source, value: int64(class)})
	} else {
		m.Ledger.fired(&m.key, source, class)
	}
	for _, ch := range move.changes {
		m.add(ch.place, ch.tokens, source)
	}
	if move.effects != nil {
		m.applyEffects(move, source)
	}
	for i := range move.sends {
		if move.early && m.targets(m.key.Region, move)[i] < 0 {
			continue
		}
		amount := int64(0)
		if carried := move.sends[i].effect; carried != none {
			amount = m.amounts[carried]
			m.log(Op{kind: amountOp, value: amount})
		}
		m.emit(&m.key, move, i, earlier, amount)
	}
	for _, ch := range move.changes {
		m.examineReaders(ch.place)
	}
	for i := range move.effects {
		if place := move.effects[i].place; place != none {
			m.examineReaders(place)
		}
	}
}

// applyEffects moves the tokens of a transition whose effect is not fixed. Every weight reads the marking before the firing.
func (m *Machine) applyEffects(move *Move, source int32) {
	m.amounts = m.amounts[:0]
	for i := range move.effects {
		amount, ok := m.weight(&move.effects[i])
		if !ok {
			m.failWeight(m.key.Time, source, &move.effects[i])
		}
		m.amounts = append(m.amounts, amount)
	}
	arcs := m.program.Net.ArcsOf(m.program.transitions[source])
	for i := range move.effects {
		e, gain := &move.effects[i], m.amounts[i]
		switch e.kind {
		case petri.In:
			gain = -gain
		case petri.Reset:
			gain = -m.words[m.base+e.place]
		}
		if e.place != none {
			m.add(e.place, gain, source)
		}
		switch class := m.program.class(m.program.classes.Place[arcs[e.arc].Place]); {
		case class == 0 || gain == 0:
		case m.Logging:
			m.Log = append(m.Log, Op{kind: changedOp, at: class, value: gain})
		default:
			m.Ledger.note(m.key.Time, class, gain)
		}
	}
}

func (m *Machine) add(place int32, tokens int64, source int32) {
	tokens += m.words[m.base+place]
	if tokens > petri.MaxTokens {
		m.failOverflow(&m.key, source, place)
	}
	m.set(m.base+place, tokens)
}
