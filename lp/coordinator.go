package lp

import (
	"cmp"
	"math"
	"slices"

	"github.com/spnsim/spnsim/internal/kernel/wire"
	"github.com/spnsim/spnsim/internal/net/commit"
	"github.com/spnsim/spnsim/internal/support/option"
)

// Coordinator turns the reports of all LPs into GVT, and publishes what they have committed. Like an LP, it is a state machine.
//
// LPs report whenever they like, without stopping. GVT is the lowest of their pending steps and of the messages that
// one reported as sent and the other did not report as received. Anything sent after a report descends from one of those.
type Coordinator struct {
	publisher
	transit transit
	verdict wire.Verdict
	rounds  int64
	work    []wire.Work

	cascade cascade

	leg   commit.Leg
	stop  commit.Stop
	final bool // the last verdict committed all of the leg

	// For Restart.
	published wire.Key
	replaying bool

	records, spare []commit.Record
	trace          []wire.Traced
	ahead          []float64
	arrivals       []wire.Arrival
}

// NewCoordinator returns the coordinator of LPs that were set up like config.
func NewCoordinator(config wire.Config, sink wire.Sink) *Coordinator {
	return &Coordinator{
		publisher: newPublisher(&config, sink),
		published: wire.Start,
		transit:   newTransit(),
		work:      make([]wire.Work, len(config.Program.Parts)),
	}
}

// Open starts a leg. Every LP must get the verdict before the first round.
func (c *Coordinator) Open(leg commit.Leg) *wire.Verdict {
	c.leg = leg
	c.marks = leg.Marks
	c.stop = commit.Reached
	c.opening(leg.Marks[len(leg.Marks)-1])
	if leg.Firings > 0 && c.totals.Firings >= leg.Firings {
		c.stopAt(c.time, commit.Counted)
	}
	return &c.verdict
}

func (c *Coordinator) opening(horizon float64) *wire.Verdict {
	c.final = false
	c.verdict = wire.Verdict{Opens: true, Marks: c.leg.Marks, Census: c.leg.Firings > 0, Horizon: horizon, Commit: wire.Start}
	return &c.verdict
}

// stopAt ends the leg early. The LPs roll back whatever lies beyond the time.
func (c *Coordinator) stopAt(time float64, why commit.Stop) {
	c.stop = why
	c.verdict.Horizon = time
}

// Round takes one report from each LP, made after it applied the last verdict. Every LP must get the new verdict,
// which is good until the next round. With done, the leg has ended. An interrupted leg ends at the instant of GVT.
func (c *Coordinator) Round(reports []*wire.Report, interrupted bool) (verdict *wire.Verdict, done bool, err error) {
	c.rounds++
	if c.replaying {
		return c.replay(reports), false, nil
	}
	c.notePublished()
	if err := c.gather(reports); err != nil {
		return nil, true, err
	}
	v := &c.verdict
	horizon := c.verdict.Horizon
	quiet := c.findGVT(reports)
	if c.final {
		c.end(horizon)
		return v, true, nil
	}
	c.countFirings(reports)
	if interrupted && c.stop == commit.Reached && v.GVT.Time < v.Horizon {
		c.stopAt(max(v.GVT.Time, 0), commit.Interrupted)
	}
	if err := c.certainFault(reports); err != nil {
		return nil, true, err
	}
	if err := c.watchInstant(); err != nil {
		return nil, true, err
	}
	v.Commit = wire.After(v.Horizon)
	v.Commit.Lower(&v.GVT)
	// A horizon that has just been lowered still causes rollbacks, and those may send antimessages.
	dead := v.GVT.Time == wire.End.Time
	c.final = quiet && v.Horizon == horizon && (dead || v.GVT.Time > horizon)
	if c.final && dead && c.stop == commit.Reached {
		c.stop = commit.Deadlocked
	}
	if !dead {
		c.sink.Progress(min(max(v.GVT.Time, 0), v.Horizon))
	}
	v.Unheard = c.sink.Listening != nil && !c.sink.Listening()
	return v, false, nil
}

// certainFault returns the fault that GVT has reached, which no rollback can remove.
func (c *Coordinator) certainFault(reports []*wire.Report) error {
	for _, r := range reports {
		if r.Fault.String() != "" && !c.verdict.GVT.Before(&r.FaultKey) && r.FaultKey.Time <= c.verdict.Horizon {
			return option.Errorf("%v", r.Fault)
		}
	}
	return nil
}

// gather publishes what the last verdict made the LPs commit.
func (c *Coordinator) gather(reports []*wire.Report) error {
	c.records = c.records[:0]
	c.trace = c.trace[:0]
	c.arrivals = c.arrivals[:0]
	for i, r := range reports {
		c.add(r.Totals)
		c.work[i] = r.Work
		c.records = append(c.records, r.Records...)
		c.trace = append(c.trace, r.Trace...)
		c.arrivals = append(c.arrivals, r.Arrivals...)
	}
	if len(c.arrivals) > 0 {
		slices.SortStableFunc(c.arrivals, func(a, b wire.Arrival) int { return cmp.Compare(a.Clock, b.Clock) })
		if err := c.sink.Arrivals(c.arrivals); err != nil {
			return err
		}
	}
	c.records, c.spare = sortRuns(c.records, c.spare)
	slices.SortStableFunc(c.trace, func(a, b wire.Traced) int { return a.Compare(&b.Key) })
	c.passMarks(c.records, math.Nextafter(c.verdict.Commit.Time, -1))
	return c.publishTrace(c.trace)
}

// findGVT starts the next verdict, and reports whether no message is on its way.
func (c *Coordinator) findGVT(reports []*wire.Report) (quiet bool) {
	v := &c.verdict
	*v = wire.Verdict{Horizon: v.Horizon, Commit: v.Commit, Unheard: v.Unheard, GVT: wire.End, Second: wire.End}
	for i, r := range reports {
		v.Run.Add(&r.Work)
		c.transit.add(int32(i), r)
		v.Farthest = max(v.Farthest, r.Work.VirtualTime)
		if r.Min.Before(&v.GVT) {
			v.Second = v.GVT
			v.GVT = r.Min
			v.Leader = i
		} else {
			v.Second.Lower(&r.Min)
		}
	}
	v.Transit, quiet = c.transit.lowest()
	v.GVT.Lower(&v.Transit)
	return quiet
}

// countFirings lowers the horizon to the instant of the leg's last firing, once that is certain.
func (c *Coordinator) countFirings(reports []*wire.Report) {
	v := &c.verdict
	if c.leg.Firings == 0 || c.stop == commit.Counted {
		return
	}
	if c.totals.Firings >= c.leg.Firings {
		c.stopAt(c.totals.LastFiring, commit.Counted)
		return
	}
	c.ahead = c.ahead[:0]
	for _, r := range reports {
		for _, time := range r.Ahead {
			if time < v.GVT.Time {
				c.ahead = append(c.ahead, time)
			}
		}
	}
	if missing := c.leg.Firings - c.totals.Firings; uint64(len(c.ahead)) >= missing {
		slices.Sort(c.ahead)
		c.stopAt(c.ahead[missing-1], commit.Counted)
	}
}

// Stop says why the last leg ended.
func (c *Coordinator) Stop() commit.Stop { return c.stop }

// Work returns the number of GVT rounds, and each LP's counters at the last.
func (c *Coordinator) Work() (rounds int64, lps []wire.Work) { return c.rounds, c.work }
