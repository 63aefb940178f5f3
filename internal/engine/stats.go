package engine

import (
	"fmt"
	"math"

	"github.com/spnsim/spnsim/internal/platform"
	"github.com/spnsim/spnsim/internal/wire"
)

// Stats says how a trajectory was carried out.
type Stats struct {
	Protocol, Platform, Cancel, Send             string
	LPs, Regions                                 int
	Modelled                                     bool
	ModelledSeconds                              float64
	Executed, Committed                          int64
	Undone                                       int64 // steps; the others that were executed are committed, or may yet be
	Rollbacks, Messages, Antimessages, GVTRounds int64
	PerLP                                        []LPStats
	// Notes says what auto, or a busy machine, changed during the run.
	Notes []string
}

// LPStats is one LP's part of Stats. Its seconds are real or modelled.
type LPStats struct {
	VirtualTime                                                      float64
	Executed, Committed, Rollbacks, Messages, Antimessages           int64
	Simulation, Communication, Rollback, Blocking, Forecasting, Idle float64
}

// Stats returns those of a trajectory that has not begun.
func (p *Plan) Stats() Stats { return (&Trajectory{plan: p}).Stats() }

// Stats reports on the work so far.
func (t *Trajectory) Stats() Stats {
	p, stats := t.plan, t.past
	stats.Protocol, stats.Platform, stats.Cancel, stats.Send = p.protocol.Name, p.options.Platform, p.options.Cancel, p.options.Send
	stats.LPs, stats.Regions, stats.Modelled, stats.Notes = len(p.program.Parts), p.regions, p.machine != nil, t.adapter.notes()
	stats.PerLP = make([]LPStats, stats.LPs)
	copy(stats.PerLP, t.past.PerLP)
	var work []wire.Work
	if t.coordinator != nil {
		var rounds int64
		rounds, work = t.coordinator.Work()
		stats.GVTRounds, stats.ModelledSeconds = stats.GVTRounds+rounds, stats.ModelledSeconds+t.platform.Elapsed()
	}
	if threads, ok := t.platform.(*platform.Threads); ok && threads.Crowded() > 0 {
		stats.Notes = append(stats.Notes, fmt.Sprintf("the machine was busy, so the LPs shared fewer threads for %.0f%% of their time",
			math.Ceil(100*threads.Crowded()/threads.Elapsed())))
	}
	for i := range work {
		stats.add(i, &work[i])
	}
	if t.sequential != nil {
		alone := t.sequential.Work()
		alone.Seconds[wire.Simulation] = t.sequentialTime().Seconds()
		if p.machine != nil {
			alone.Seconds[wire.Simulation] = p.machine.SequentialSeconds(alone.Executed, alone.Firings, p.options.Grain)
		}
		stats.add(0, &alone)
		stats.ModelledSeconds += alone.Seconds[wire.Simulation]
		for i := 1; i < stats.LPs; i++ {
			stats.PerLP[i].Idle += alone.Seconds[wire.Simulation]
		}
	}
	if !stats.Modelled {
		stats.ModelledSeconds = 0
	}
	return stats
}

func (s *Stats) add(index int, work *wire.Work) {
	s.Executed += work.Executed
	s.Committed += work.Committed
	s.Undone += work.Undone
	s.Rollbacks += work.Rollbacks
	s.Messages += work.Messages
	s.Antimessages += work.Antimessages
	lp := &s.PerLP[index]
	lp.VirtualTime = work.VirtualTime
	lp.Executed += work.Executed
	lp.Committed += work.Committed
	lp.Rollbacks += work.Rollbacks
	lp.Messages += work.Messages
	lp.Antimessages += work.Antimessages
	lp.Simulation += work.Seconds[wire.Simulation]
	lp.Communication += work.Seconds[wire.Communication]
	lp.Rollback += work.Seconds[wire.Rollback]
	lp.Blocking += work.Seconds[wire.Blocking]
	lp.Forecasting += work.Seconds[wire.Forecasting]
	lp.Idle += work.Seconds[wire.Idling]
}
