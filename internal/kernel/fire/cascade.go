package fire

import (
	"math"

	"github.com/spnsim/spnsim/internal/kernel/calendar"
	"github.com/spnsim/spnsim/internal/kernel/random"
	"github.com/spnsim/spnsim/petri"
)

// mostInCascade is how many messages of one cascade Sprint takes itself.
const mostInCascade = 64

// cascade holds the messages that follow from the timed firing in hand, by their Hops. Those of one region are in the order
// of their keys; between regions the order makes no difference, and sorting them would cost a mispredicted branch each.
type cascade struct {
	next, end int
	notices   [mostInCascade]notice
}

// notice is a Message without what its whole cascade shares.
type notice struct {
	id             uint64
	region, source int32
	inlet          int32
	hops           uint32
}

// serve takes the step of a timer with its cascade, and reports whether it could.
func (m *Machine) serve(now calendar.Time, timer int32) bool {
	r, tie := m.regionOf(timer), uint64(m.words[timer+timerTie])
	sh, id := m.shapeOf(r), m.identity(now, tie)
	if sh.role != server || !sh.only.local || m.words[timer+timerState] != 0 {
		return false
	}
	if m.take(r, sh) == 0 {
		m.resetServer(timer, 0, tie, never)
	} else if !m.startServer(timer, sh, id, now) {
		m.untake(r, sh)
		return false
	}
	m.spread(now, tie, &notice{id: id, region: r}, served, &sh.only)
	return true
}

// startServer is startTimer for a server. It changes nothing, and reports false, unless time passes and the timer ends.
func (m *Machine) startServer(timer int32, sh *shape, id uint64, now calendar.Time) bool {
	g := &sh.groups[0]
	m.draws = random.Draws(id)
	due := math.Float64bits(math.Float64frombits(now) + float64(m.drawDelay(g)))
	if due <= now+1 || due >= never || m.words[timer+timerState] != 0 {
		return false
	}
	m.resetServer(timer, 1, m.drawTie(g), due)
	return true
}

func (m *Machine) resetServer(timer int32, running int64, tie uint64, due calendar.Time) {
	m.words[timer-onlyTimer+listRunning], m.words[timer+timerTie] = running, int64(tie)
	m.setDue(timer, due)
}

// spread records a timed firing, and takes its cascade as far as it can. The messages that remain go to Out, and end the sprint.
func (m *Machine) spread(now calendar.Time, tie uint64, root *notice, kind StepKind, move *Move) {
	c := &m.sprint.cascade
	m.sprint.last, m.sprint.tie, c.next, c.end = now, tie, 0, 0
	m.announce(root, kind, move)
	// A clock that has just got a chain may be drawn again in this cascade, which rewind and its undoing do not allow for.
	for c.next < c.end && m.chained == 0 && m.sprint.budget > 1 && m.relay(&c.notices[c.next]) {
		c.next++
	}
	for ; c.next < c.end; c.next++ {
		m.Out, m.sprint.before = append(m.Out, Message{}), 0
		n, out := &c.notices[c.next], &m.Out[len(m.Out)-1]
		out.Hops, out.Time, out.Tie, out.Region = n.hops, math.Float64frombits(now), tie, n.region
		out.Inlet, out.ID, out.Source = n.inlet, n.id, n.source
	}
}

// announce records the firing of a step, and adds its sends to the cascade.
func (m *Machine) announce(step *notice, kind StepKind, move *Move) {
	c, source := &m.sprint.cascade, m.source(step.region, move)
	if class := m.class(source, move); m.Logging {
		m.logNotice(step, kind, firingOf(source, class))
	} else {
		m.Ledger.Digest += hash(m.sprint.last, source)
		m.Ledger.note(math.Float64frombits(m.sprint.last), class, 1)
	}
	for i, to := range m.targets(step.region, move) {
		s, last := &move.sends[i], &c.notices[c.end]
		last.id, last.region, last.source, last.inlet, last.hops = s.id(step.id), to, source, s.inlet, step.hops+1
		for j := c.next; j < c.end; j++ {
			if other := &c.notices[j]; other.region == to && other.hops == last.hops && other.id > last.id {
				*other, *last = *last, *other
			}
		}
		c.end++
	}
}

// relay takes the step of a message, and reports whether it could. If not, it changes nothing.
func (m *Machine) relay(n *notice) bool {
	sh, in := m.shapeOf(n.region), &m.inlets[n.inlet]
	if sh.role == general {
		return false
	}
	tokens, fits := m.tokens(n.region, sh), true
	was := sh.busy(tokens)
	for _, gift := range in.gifts {
		tokens[gift.place] += gift.tokens
		fits = fits && tokens[gift.place] <= petri.MaxTokens
	}
	switch busy := sh.busy(tokens); {
	case !fits:
	case busy == was:
		m.countArrival(n, queued, 0)
		return true
	case sh.role == junction:
		if busy == 1 && m.pass(n, sh) {
			return true
		}
	case sh.role == server:
		timer := sh.timerAt(n.region)
		if tie := m.words[timer+timerTie]; m.startServer(timer, sh, n.id, m.sprint.last) {
			m.countArrival(n, started, uint64(tie))
			return true
		}
	default:
		m.countArrival(n, wound, m.due(n.region))
		m.rewind(n.region, n.id, m.sprint.last, sh.wait, busy, n.hops)
		return true
	}
	in.takeBack(tokens)
	return false
}

// pass fires a junction once, and reports whether it could.
func (m *Machine) pass(n *notice, sh *shape) bool {
	move := sh.passage(n.id)
	if !move.local || m.sprint.cascade.end+len(move.sends) > mostInCascade || int64(n.hops) >= m.program.limits.Chain {
		return false
	}
	m.take(n.region, sh)
	m.announce(n, passed, move)
	m.sprint.budget--
	return true
}

// passage returns the move that wins a junction's step, as pick does.
func (sh *shape) passage(id uint64) *Move {
	if len(sh.upTo) == 0 {
		return &sh.only
	}
	draws := random.Draws(id)
	return &sh.moves[choose(sh.upTo, draws.Uint64())]
}

// timerAt returns the timer of a server.
func (sh *shape) timerAt(r int32) int32 { return r + sh.groups[0].timer.words + onlyTimer }

func (m *Machine) countArrival(n *notice, kind StepKind, saved uint64) {
	if m.sprint.arrivals++; m.Logging {
		m.logNotice(n, kind, saved)
		m.sprint.budget--
	}
}

func (m *Machine) logNotice(n *notice, kind StepKind, saved uint64) {
	s := m.logStep(n.region, m.station(n.region), kind, n.id, saved)
	s.source, s.inlet, s.hops = n.source, uint16(n.inlet), uint8(n.hops)
}
