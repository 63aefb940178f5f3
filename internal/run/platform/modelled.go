package platform

import (
	"context"
	"math"
	"math/bits"
	"slices"
	"time"

	"github.com/spnsim/spnsim/internal/kernel/calendar"
	"github.com/spnsim/spnsim/internal/kernel/wire"
	"github.com/spnsim/spnsim/internal/net/commit"
	"github.com/spnsim/spnsim/lp"
)

// Modelled runs the real LPs on one goroutine, and charges each for what it does. The processor whose clock is lowest
// goes next, so a run is exactly repeatable. Its times are in the units of its Machine.
type Modelled struct {
	local
	machine    *Machine
	grain      float64
	processors []processor
	accounts   []account // by LP
	agenda     calendar.Tree

	inFlight   int
	ready      int     // LPs that are ready for a round
	eager      int     // those of them that go on running
	unreported int     // processors, or noRound
	unapplied  int     // processors that have yet to get the verdict
	latest     float64 // of the round's reports
	flushed    float64 // when the messages that the last round released have all arrived
	verdict    *wire.Verdict
}

const noRound = -1

type processor struct {
	clock      float64
	pace       float64 // time taken for one unit of work
	first, end int     // its LPs
	turn       int
	inbox      []delivery // by arrival
	unread     int
	mustReport bool
	verdictAt  float64 // +Inf unless one is on its way
}

type delivery struct {
	arrival  float64
	envelope [1]wire.Envelope
}

// account is what an LP has been charged, and its processor.
type account struct {
	owner   *Modelled
	host    int
	status  wire.Status
	charged wire.Work
	spent   wire.Seconds
}

// Now is part of wire.Meter.
func (t *account) Now() float64 { return t.owner.processors[t.host].clock * t.owner.machine.Unit }

// Switch is part of wire.Meter. Modelled time comes from counters, so it does nothing.
func (*account) Switch(wire.Activity) wire.Activity { return wire.Simulation }

// NewModelled makes count LPs on so many processors. Each spends grain on each firing.
func NewModelled(machine *Machine, count, processors int, grain time.Duration, newLP Maker) *Modelled {
	m := &Modelled{
		local: newLocal(count), machine: machine, grain: grain.Seconds() / machine.Unit,
		processors: make([]processor, processors), accounts: make([]account, count), unreported: noRound,
	}
	m.agenda.Grow(processors)
	for index := count - 1; index >= 0; index-- {
		host := hostOf(index, count, processors)
		p := &m.processors[host]
		p.first = index
		p.end = max(p.end, index+1)
		p.pace = machine.pace(host)
		m.agenda.Ties[host] = uint64(host)
		m.accounts[index] = account{owner: m, host: host}
		m.lps[index] = newLP(index, &m.accounts[index])
	}
	return m
}

// Elapsed returns the modelled seconds so far.
func (m *Modelled) Elapsed() (seconds float64) {
	for i := range m.processors {
		seconds = max(seconds, m.processors[i].clock*m.machine.Unit)
	}
	return seconds
}

// Advance runs a leg.
func (m *Modelled) Advance(ctx context.Context, coordinator *lp.Coordinator, leg commit.Leg) error {
	m.broadcast(coordinator.Open(leg), m.latest)
	for {
		due, host := m.agenda.Min()
		now := calendar.Float(due)
		m.takeTurn(int(host), now)
		if m.unreported == 0 {
			verdict, done, err := coordinator.Round(m.reports, ctx.Err() != nil)
			m.unreported = noRound
			if done {
				return err
			}
			// Up the tree, and down again.
			m.broadcast(verdict, m.latest+float64(2*m.treeDepth()*(m.machine.Send+m.machine.Latency+m.machine.Receive)))
		}
	}
}

func (m *Modelled) broadcast(verdict *wire.Verdict, at float64) {
	m.verdict = verdict
	m.unapplied = len(m.processors)
	for host := range m.processors {
		m.processors[host].verdictAt = at
		m.schedule(host)
	}
}

// takeTurn is one cycle of a processor: as in the papers' loops, it reads messages until none is left,
// runs one LP for one step, and takes part in GVT.
func (m *Modelled) takeTurn(host int, now float64) {
	p := &m.processors[host]
	m.idleUntil(p, now)
	m.readMail(p, now)
	if p.clock > now {
		m.schedule(host) // more may have come meanwhile
		return
	}
	if p.verdictAt <= now {
		m.apply(host)
	}
	urgent := m.runNext(p)
	if p.mustReport {
		m.reportAll(p)
	}
	if m.unreported == noRound && m.unapplied == 0 && (urgent || m.allReady(now)) {
		m.callRound(p.clock)
	}
	m.schedule(host)
}

// allReady reports whether all LPs are ready for a round, with no message on its way that is worth waiting for.
func (m *Modelled) allReady(now float64) bool {
	return m.ready == len(m.lps) && (m.inFlight == 0 || m.eager > 0 && now > m.flushed)
}

func (m *Modelled) readMail(p *processor, now float64) {
	for ; p.unread < len(p.inbox) && p.inbox[p.unread].arrival <= now; p.unread++ {
		envelope := p.inbox[p.unread].envelope[:]
		m.inFlight--
		m.lps[envelope[0].To].Receive(envelope)
		m.charge(int(envelope[0].To), wire.Status{})
	}
	if 2*p.unread >= len(p.inbox) {
		p.inbox = slices.Delete(p.inbox, 0, p.unread)
		p.unread = 0
	}
}

func (m *Modelled) idleUntil(p *processor, now float64) {
	for index := p.first; index < p.end && now > p.clock; index++ {
		if t := &m.accounts[index]; t.status.State == wire.Waiting {
			t.spent[wire.Blocking] += now - p.clock
		}
	}
	p.clock = max(p.clock, now)
}

func (m *Modelled) apply(host int) {
	p, inFlight := &m.processors[host], m.inFlight
	p.verdictAt = math.Inf(1)
	m.unapplied--
	if !m.verdict.Opens {
		m.spend(p.first, wire.Communication, float64(m.treeEdges(host))*(m.machine.Send+m.machine.Receive))
	}
	for index := p.first; index < p.end; index++ {
		m.lps[index].Apply(m.verdict)
		m.charge(index, wire.Status{})
	}
	if m.inFlight > inFlight {
		m.flushed = max(m.flushed, p.clock+m.machine.Latency)
	}
}

// treeDepth counts the levels below the root of the binary tree in which the processors reduce a round's reports.
func (m *Modelled) treeDepth() float64 { return float64(bits.Len(uint(len(m.processors))) - 1) }

// treeEdges counts a processor's parent and children in that tree.
func (m *Modelled) treeEdges(host int) int {
	parents, firstChild := min(host, 1), 2*host+1
	children := min(max(len(m.processors)-firstChild, 0), 2)
	return parents + children
}

// runNext runs a processor's LPs in turn, and reports whether this one insists on a round.
func (m *Modelled) runNext(p *processor) (urgent bool) {
	for range p.end - p.first {
		p.turn = (p.turn + 1) % (p.end - p.first)
		index := p.first + p.turn
		if t := &m.accounts[index]; canRun(t.status) {
			m.charge(index, m.lps[index].Run(1))
			if t.status.State == wire.Paused {
				perFiring := t.spent[wire.Simulation] / p.pace / float64(max(t.charged.Firings, 1))
				m.spend(index, wire.Blocking, float64(t.status.Pause)*max(perFiring, m.machine.Step))
			}
			return t.status.Urgent
		}
	}
	return false
}

func (m *Modelled) callRound(at float64) {
	m.unreported = len(m.processors)
	m.latest = at
	for host := range m.processors {
		m.processors[host].mustReport = true
		m.schedule(host)
	}
}

func (m *Modelled) reportAll(p *processor) {
	for index := p.first; index < p.end; index++ {
		seconds := m.accounts[index].spent
		for activity := range seconds {
			seconds[activity] *= m.machine.Unit
		}
		m.report(index, seconds, p.clock*m.machine.Unit)
		m.charge(index, m.accounts[index].status)
	}
	p.mustReport = false
	m.latest = max(m.latest, p.clock)
	m.unreported--
}

// charge charges an LP for what it has just done, sends its messages, and notes its new status.
func (m *Modelled) charge(index int, status wire.Status) {
	t, work, cost := &m.accounts[index], m.lps[index].Work(), m.machine
	was := &t.charged
	m.spend(index, wire.Communication, float64(work.Received-was.Received)*cost.Receive)
	m.spend(index, wire.Rollback, float64(float64(work.Rollbacks-was.Rollbacks)*cost.Rollback)+float64(float64(work.Undone-was.Undone)*cost.Undo))
	m.spend(index, wire.Forecasting, (work.Forecasting-was.Forecasting)*cost.Step)
	m.spend(index, wire.Simulation, float64(float64(work.Executed-was.Executed)*cost.Step)+float64(float64(work.Firings-was.Firings)*m.grain))
	*was = *work
	for _, envelope := range m.lps[index].Outbox() {
		m.spend(index, wire.Communication, cost.Send)
		m.send(t.host, envelope)
	}
	m.count(t.status, -1)
	m.count(status, 1)
	t.status = status
}

func (m *Modelled) count(status wire.Status, sign int) {
	if status.Ready {
		m.ready += sign
		if canRun(status) {
			m.eager += sign
		}
	}
}

func (m *Modelled) spend(index int, activity wire.Activity, work float64) {
	t := &m.accounts[index]
	p := &m.processors[t.host]
	t.spent[activity] += float64(work * p.pace)
	p.clock += float64(work * p.pace)
}

func (m *Modelled) send(from int, envelope wire.Envelope) {
	host, arrival := m.accounts[envelope.To].host, m.processors[from].clock
	if host != from {
		arrival += m.machine.Latency
	}
	p := &m.processors[host]
	at := len(p.inbox)
	for at > p.unread && p.inbox[at-1].arrival > arrival {
		at--
	}
	p.inbox = slices.Insert(p.inbox, at, delivery{arrival, [1]wire.Envelope{envelope}})
	m.inFlight++
	if at == p.unread && host != from {
		m.schedule(host)
	}
}

// schedule sets the time of a processor's next turn.
func (m *Modelled) schedule(host int) {
	p := &m.processors[host]
	next := p.verdictAt
	if p.unread < len(p.inbox) {
		next = min(next, p.inbox[p.unread].arrival)
	}
	if p.mustReport {
		next = min(next, m.latest)
	}
	for index := p.first; index < p.end && next > p.clock; index++ {
		if canRun(m.accounts[index].status) {
			next = p.clock
		}
	}
	// The agenda takes a time as its bits, which sort as times of 0 or more do.
	m.agenda.Set(uint64(host), math.Float64bits(max(next, p.clock)))
}
