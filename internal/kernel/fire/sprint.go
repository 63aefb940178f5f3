package fire

import (
	"math"
	"unsafe"

	"github.com/spnsim/spnsim/internal/kernel/calendar"
	"github.com/spnsim/spnsim/internal/kernel/random"
	"github.com/spnsim/spnsim/petri"
)

// sprint is the state of Sprint's loop. Kept in memory, it leaves the registers to the arithmetic.
type sprint struct {
	before   calendar.Time
	budget   int
	arrivals int
	logged   int // where the next Step goes
	recorded int // where the next Record goes
	last     calendar.Time
	tie      uint64 // of the timed firing in hand
	cascade  cascade
}

// station is the start of a region's block. Only a queue's tokens are read through it.
type station struct {
	Region
	tokens int64 // of its first place
}

// word skips the bounds check: at comes from the calendar, or was compiled.
func (m *Machine) word(at int32) *int64 {
	return (*int64)(unsafe.Add(unsafe.Pointer(unsafe.SliceData(m.words)), 8*int(at)))
}

func (m *Machine) station(r int32) *station { return (*station)(unsafe.Pointer(m.word(r))) }

// Sprint takes timed steps with their cascades, as far as these stay within this LP and out of general regions: what Depart, Arrive,
// Expire and Deliver do, in one loop and with no message built. It stops at any other alarm, at the time before, or once it has taken
// a number of firings; when Logging, of steps. It also stops when it must leave the rest of a cascade in Out.
// It returns what it took and the time of the last step. The caller must know that no message comes earlier.
func (m *Machine) Sprint(before calendar.Time, budget int) (steps, firings int, last float64) {
	if m.chained > 0 || m.Ledger.Tracing && !m.Logging {
		return 0, 0, 0
	}
	m.sprint.before, m.sprint.budget, m.sprint.arrivals, m.sprint.last = before, budget, 0, 0
	if m.Logging {
		m.sprint.logged = m.History.reserve(budget + mostSprintSends)
	}
	for rs := m.part.routes; ; m.sprint.budget-- {
		if rs != nil && m.wheel == nil && !m.Logging && m.sprint.budget > 0 {
			m.dash(rs)
		}
		if m.sprint.budget <= 0 || !m.sprintOnce() {
			break
		}
	}
	if firings = budget - m.sprint.budget; m.Logging {
		m.History.Steps, firings = m.History.Steps[:m.sprint.logged], firings-m.sprint.arrivals
	} else {
		m.Ledger.Firings, m.Ledger.Last = m.Ledger.Firings+uint64(firings), max(m.Ledger.Last, m.sprint.last)
	}
	return firings + m.sprint.arrivals, firings, math.Float64frombits(m.sprint.last)
}

// sprintOnce takes one timed step and its cascade. The arrivals of a direct move cause no others, so their order does not matter.
func (m *Machine) sprintOnce() bool {
	var now calendar.Time
	var r int32
	if m.wheel == nil {
		root := &m.tree.Nodes[1]
		now, r = root.Time, int32(root.ID>>32)
	} else if e := m.wheel.Quick(m.words); e != nil {
		now, r = e.Time, e.At
	} else {
		now, r = m.Next()
	}
	from := m.station(r)
	if now >= m.sprint.before {
		return false
	}
	if uint64(from.first) > math.MaxInt32 {
		return m.serve(now, r)
	}
	sh, id := &m.shapes[from.shape], m.identity(now, uint64(from.first))
	if sh.role != queueing {
		return false
	}
	move := &sh.only
	if len(sh.upTo) > 0 {
		move = &sh.moves[choose(sh.upTo, random.Mix(id+winnerDraw))]
	}
	if !move.direct {
		if move.local {
			m.rewind(r, id, now, sh.wait, m.take(r, sh), 1)
			m.spread(now, uint64(from.first), &notice{id: id, region: r}, departed, move)
		}
		return move.local
	}
	m.sprint.last = now
	m.sprint.arrivals += len(move.sends)
	source := int32(from.first) + move.index
	if class := m.class(source, move); m.Logging {
		m.sprint.tie = uint64(from.first)
		m.logStep(r, from, departed, id, firingOf(source, class)).hops = 0
		m.sprint.budget -= len(move.sends)
	} else {
		m.Ledger.Digest += hash(now, source)
		m.Ledger.note(math.Float64frombits(now), class, 1)
	}
	var busy int64
	if sh.places == 1 {
		from.tokens--
		busy = fewer(sh.servers, from.tokens)
	} else {
		busy = m.take(r, sh)
	}
	m.rewind(r, id, now, sh.wait, busy, 1)
	for i := range move.sends {
		s := &move.sends[i]
		at := m.halves[2*int(r)+int(move.targets)+i]
		to := m.station(at)
		if m.Logging {
			step := m.logStep(at, to, wound, s.id(id), to.due)
			step.source, step.inlet, step.hops = source, uint16(s.inlet), 1
		}
		if was := to.tokens; s.servers == 0 || was > petri.MaxTokens-s.tokens {
			m.give(r, move, i)
		} else if to.tokens = was + s.tokens; was < s.servers {
			m.rewind(at, s.id(id), now, s.wait, fewer(s.servers, was+s.tokens), 1)
		}
	}
	return true
}

func (m *Machine) logStep(r int32, at *station, kind StepKind, id, saved uint64) *Step {
	s := &m.History.Steps[m.sprint.logged]
	s.Time, s.tie, s.id, s.Saved, s.Region, s.Kind = math.Float64frombits(m.sprint.last), m.sprint.tie, id, saved, r, kind
	s.Follow(&at.Region, m.History.Base+int64(m.sprint.logged))
	m.sprint.logged++
	return s
}

// rewind is wind, for a station that sends nothing early in a machine without chains.
func (m *Machine) rewind(r int32, id uint64, now calendar.Time, wait float64, busy int64, hops uint32) {
	if m.wheel != nil && busy == 0 {
		m.station(r).due = never
		return
	}
	bits, mean := random.Mix(id+waitDraw), wait*perServer(busy)
	x, ok := random.QuickExp(bits)
	if !ok {
		x = random.Exp(bits)
	}
	at, due := m.station(r), math.Float64bits(math.Float64frombits(now)+float64(x*mean))
	if due <= now+1 {
		m.setChain(&at.Region, hops)
		m.setDue(r, now+1)
		m.sprint.before = 0
		return
	}
	if at.due = due; m.wheel != nil {
		if due < never {
			m.wheel.Add(due, uint64(at.first), r)
		}
		return
	}
	leaf := leafOf(r, at.slot)
	if m.tree.TrySet(leaf, calendar.Distinct(due, leaf)) {
		m.tree.BreakTies(leaf)
	}
}

// give takes an arrival of the departure in hand that is not one gift to a queue with room for it.
func (m *Machine) give(sender int32, move *Move, send int) {
	s, r, now := &move.sends[send], m.targets(sender, move)[send], m.sprint.last
	sh, tie := m.shapeOf(r), uint64(m.Region(sender).first)
	tokens, id := m.tokens(r, sh), s.id(m.identity(now, tie))
	was := sh.busy(tokens)
	for _, gift := range m.inlets[s.inlet].gifts {
		if tokens[gift.place] += gift.tokens; tokens[gift.place] > petri.MaxTokens {
			m.failOverflow(&Key{Time: math.Float64frombits(now), Tie: tie, ID: id, Hops: 1, Region: r}, m.source(sender, move), gift.place)
			m.sprint.before = 0
		}
	}
	if busy := sh.busy(tokens); busy != was {
		m.rewind(r, id, now, sh.wait, busy, 1)
	}
}
