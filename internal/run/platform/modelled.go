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
	tenants    []tenant // by LP
	agenda     calendar.Tree

	inFlight   int
	ready      int     // LPs that are ready for a round
	eager      int     // those of them that go on running
	unreported int     // processors; negative while no round is open
	unapplied  int     // processors that have yet to get the verdict
	latest     float64 // of the round's reports
	flushed    float64 // when the messages that the last round released have all arrived
	verdict    *wire.Verdict
}

type processor struct {
	clock      float64
	pace       float64 // time taken for one unit of work
	first, end int     // its LPs
	turn       int
	inbox      []parcel // by arrival
	unread     int
	mustReport bool
	verdictAt  float64 // +Inf unless one is on its way
}

type parcel struct {
	arrival  float64
	envelope [1]wire.Envelope
}

// tenant is an LP on a processor.
type tenant struct {
	owner   *Modelled
	host    int
	status  wire.Status
	charged wire.Work
	spent   wire.Seconds
}

// Now is part of wire.Meter.
func (t *tenant) Now() float64 { return t.owner.processors[t.host].clock * t.owner.machine.Unit }

// Switch is part of wire.Meter. Modelled time comes from counters, so it does nothing.
func (*tenant) Switch(wire.Activity) wire.Activity { return wire.Simulation }

// NewModelled makes count LPs on so many processors. Each spends grain on each firing.
func NewModelled(machine *Machine, count, processors int, grain time.Duration, newLP Maker) *Modelled {
	m := &Modelled{
		local: newLocal(count), machine: machine, grain: grain.Seconds() / machine.Unit,
		processors: make([]processor, processors), tenants: make([]tenant, count), unreported: -1,
	}
	m.agenda.Grow(processors)
	for index := count - 1; index >= 0; index-- {
		host := hostOf(index, count, processors)
		p := &m.processors[host]
		p.first, p.end, p.pace, m.agenda.Ties[host] = index, max(p.end, index+1), machine.pace(host), uint64(host)
		m.tenants[index] = tenant{owner: m, host: host}
		m.lps[index] = newLP(index, &m.tenants[index])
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
			if m.unreported = -1; done {
				return err
			}
			// Up a binary tree, and down again.
			depth := float64(bits.Len(uint(len(m.processors))) - 1)
			m.broadcast(verdict, m.latest+2*depth*(m.machine.Send+m.machine.Latency+m.machine.Receive))
		}
	}
}

func (m *Modelled) broadcast(verdict *wire.Verdict, at float64) {
	m.verdict, m.unapplied = verdict, len(m.processors)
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
	if m.readMail(p, now); p.clock > now {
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
	if m.unreported < 0 && m.unapplied == 0 && (urgent || m.ready == len(m.lps) && (m.inFlight == 0 || m.eager > 0 && now > m.flushed)) {
		m.callRound(p.clock)
	}
	m.schedule(host)
}

func (m *Modelled) readMail(p *processor, now float64) {
	for ; p.unread < len(p.inbox) && p.inbox[p.unread].arrival <= now; p.unread++ {
		envelope := p.inbox[p.unread].envelope[:]
		m.inFlight--
		m.lps[envelope[0].To].Receive(envelope)
		m.settle(int(envelope[0].To), wire.Status{})
	}
	if 2*p.unread >= len(p.inbox) {
		p.inbox, p.unread = slices.Delete(p.inbox, 0, p.unread), 0
	}
}

func (m *Modelled) idleUntil(p *processor, now float64) {
	for index := p.first; index < p.end && now > p.clock; index++ {
		if t := &m.tenants[index]; t.status.State == wire.Waiting {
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
		m.settle(index, wire.Status{})
	}
	if m.inFlight > inFlight {
		m.flushed = max(m.flushed, p.clock+m.machine.Latency)
	}
}

// treeEdges counts a processor's parent and children in the reduction tree.
func (m *Modelled) treeEdges(host int) int {
	return min(host, 1) + min(max(len(m.processors)-(2*host+1), 0), 2)
}

// runNext runs a processor's LPs in turn, and reports whether this one insists on a round.
func (m *Modelled) runNext(p *processor) (urgent bool) {
	for range p.end - p.first {
		p.turn = (p.turn + 1) % (p.end - p.first)
		index := p.first + p.turn
		if t := &m.tenants[index]; t.status.State <= wire.Paused {
			if m.settle(index, m.lps[index].Run(1)); t.status.State == wire.Paused {
				m.spend(index, wire.Blocking, float64(t.status.Pause)*max(t.spent[wire.Simulation]/p.pace/float64(max(t.charged.Firings, 1)), m.machine.Step))
			}
			return t.status.Urgent
		}
	}
	return false
}

func (m *Modelled) callRound(at float64) {
	m.unreported, m.latest = len(m.processors), at
	for host := range m.processors {
		m.processors[host].mustReport = true
		m.schedule(host)
	}
}

func (m *Modelled) reportAll(p *processor) {
	for index := p.first; index < p.end; index++ {
		seconds := m.tenants[index].spent
		for activity := range seconds {
			seconds[activity] *= m.machine.Unit
		}
		m.report(index, seconds, p.clock*m.machine.Unit)
		m.settle(index, m.tenants[index].status)
	}
	p.mustReport, m.latest = false, max(m.latest, p.clock)
	m.unreported--
}

// settle charges an LP for what it has just done, sends its messages, and notes its new status.
func (m *Modelled) settle(index int, status wire.Status) {
	t, work, cost := &m.tenants[index], m.lps[index].Work(), m.machine
	was := &t.charged
	m.spend(index, wire.Communication, float64(work.Received-was.Received)*cost.Receive)
	m.spend(index, wire.Rollback, float64(work.Rollbacks-was.Rollbacks)*cost.Rollback+float64(work.Undone-was.Undone)*cost.Undo)
	m.spend(index, wire.Forecasting, (work.Forecasting-was.Forecasting)*cost.Step)
	m.spend(index, wire.Simulation, float64(work.Executed-was.Executed)*cost.Step+float64(work.Firings-was.Firings)*m.grain)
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
		if m.ready += sign; status.State <= wire.Paused {
			m.eager += sign
		}
	}
}

func (m *Modelled) spend(index int, activity wire.Activity, work float64) {
	t := &m.tenants[index]
	p := &m.processors[t.host]
	t.spent[activity] += work * p.pace
	p.clock += work * p.pace
}

func (m *Modelled) send(from int, envelope wire.Envelope) {
	host, arrival := m.tenants[envelope.To].host, m.processors[from].clock
	if host != from {
		arrival += m.machine.Latency
	}
	p := &m.processors[host]
	at := len(p.inbox)
	for at > p.unread && p.inbox[at-1].arrival > arrival {
		at--
	}
	p.inbox = slices.Insert(p.inbox, at, parcel{arrival, [1]wire.Envelope{envelope}})
	if m.inFlight++; at == p.unread && host != from {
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
		if m.tenants[index].status.State <= wire.Paused {
			next = p.clock
		}
	}
	m.agenda.Set(uint64(host), math.Float64bits(max(next, p.clock)))
}
