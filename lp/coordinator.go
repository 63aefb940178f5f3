package lp

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"github.com/spnsim/spnsim/internal/kernel/fire"
	"github.com/spnsim/spnsim/internal/kernel/wire"
	"github.com/spnsim/spnsim/internal/net/commit"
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

	firings uint64 // at which the leg ends, or 0
	stop    commit.Stop
	final   bool // the last verdict committed all of the leg

	// For Restart.
	legMarks  []float64
	published fire.Key
	replaying bool

	records, spare []commit.Record
	trace          []fire.Traced
	ahead          []float64
	arrivals       []wire.Arrival
}

// NewCoordinator returns the coordinator of LPs that were set up like config.
func NewCoordinator(config wire.Config, sink wire.Sink) *Coordinator {
	return &Coordinator{
		publisher: newPublisher(&config, sink),
		published: fire.Key{Time: -1},
		transit:   transit{byEnds: map[[2]int32]*channel{}},
		work:      make([]wire.Work, len(config.Program.Parts)),
	}
}

// Open starts a leg. Every LP must get the verdict before the first round.
func (c *Coordinator) Open(leg commit.Leg) *wire.Verdict {
	c.marks, c.firings, c.stop, c.final = leg.Marks, leg.Firings, commit.Reached, false
	c.legMarks = leg.Marks
	c.verdict = wire.Verdict{Opens: true, Marks: leg.Marks, Census: leg.Firings > 0, Horizon: leg.Marks[len(leg.Marks)-1], Commit: fire.Key{Time: -1}}
	if leg.Firings > 0 && c.totals.Firings >= leg.Firings {
		c.stop, c.verdict.Horizon = commit.Counted, c.time
	}
	return &c.verdict
}

// Round takes one report from each LP, made after it applied the last verdict. Every LP must get the new verdict,
// which is good until the next round. With done, the leg has ended. An interrupted leg ends at the instant of GVT.
func (c *Coordinator) Round(reports []*wire.Report, interrupted bool) (verdict *wire.Verdict, done bool, err error) {
	if c.rounds++; c.replaying {
		return c.replay(reports), false, nil
	}
	c.notePublished()
	if err := c.gather(reports); err != nil {
		return nil, true, err
	}
	v, horizon := &c.verdict, c.verdict.Horizon
	quiet := c.findGVT(reports)
	if c.final {
		c.end(horizon)
		return v, true, nil
	}
	c.countFirings(reports)
	if interrupted && c.stop == commit.Reached && v.GVT.Time < v.Horizon {
		c.stop, v.Horizon = commit.Interrupted, max(v.GVT.Time, 0)
	}
	for _, r := range reports {
		if r.Fault != "" && !v.GVT.Before(&r.FaultKey) && r.FaultKey.Time <= v.Horizon {
			return nil, true, errors.New(r.Fault)
		}
	}
	if err := c.watchInstant(); err != nil {
		return nil, true, err
	}
	v.Commit = fire.After(v.Horizon)
	v.Commit.Lower(&v.GVT)
	dead := v.GVT.Time == fire.End.Time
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

// gather publishes what the last verdict made the LPs commit.
func (c *Coordinator) gather(reports []*wire.Report) error {
	c.records, c.trace, c.arrivals = c.records[:0], c.trace[:0], c.arrivals[:0]
	for i, r := range reports {
		c.add(r.Totals)
		c.records, c.trace, c.work[i] = append(c.records, r.Records...), append(c.trace, r.Trace...), r.Work
		c.arrivals = append(c.arrivals, r.Arrivals...)
	}
	if len(c.arrivals) > 0 {
		slices.SortStableFunc(c.arrivals, func(a, b wire.Arrival) int { return cmp.Compare(a.Clock, b.Clock) })
		if err := c.sink.Arrivals(c.arrivals); err != nil {
			return err
		}
	}
	c.records, c.spare = sortRuns(c.records, c.spare)
	slices.SortStableFunc(c.trace, func(a, b fire.Traced) int { return a.Compare(&b.Key) })
	return c.publish(c.records, c.trace, math.Nextafter(c.verdict.Commit.Time, -1))
}

func (c *Coordinator) findGVT(reports []*wire.Report) (quiet bool) {
	v := &c.verdict
	v.Opens, v.Marks, v.GVT, v.Second, v.Leader, v.Farthest = false, nil, fire.End, fire.End, 0, 0
	v.Run = wire.Tally{}
	for i, r := range reports {
		v.Run.Add(&r.Work)
		c.transit.add(int32(i), r)
		if v.Farthest = max(v.Farthest, r.Work.VirtualTime); r.Min.Before(&v.GVT) {
			v.GVT, v.Second, v.Leader = r.Min, v.GVT, i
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
	if c.firings == 0 || c.stop == commit.Counted {
		return
	}
	if c.totals.Firings >= c.firings {
		c.stop, v.Horizon = commit.Counted, c.totals.LastFiring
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
	if missing := c.firings - c.totals.Firings; uint64(len(c.ahead)) >= missing {
		slices.Sort(c.ahead)
		c.stop, v.Horizon = commit.Counted, c.ahead[missing-1]
	}
}

// Stop says why the last leg ended.
func (c *Coordinator) Stop() commit.Stop { return c.stop }

// Work returns the number of GVT rounds, and each LP's counters at the last.
func (c *Coordinator) Work() (rounds int64, lps []wire.Work) { return c.rounds, c.work }
