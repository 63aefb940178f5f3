package engine

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/spnsim/spnsim/internal/kernel/wire"
	"github.com/spnsim/spnsim/internal/run/platform"
)

// Stats says how a trajectory was carried out.
type Stats struct {
	Protocol, Platform, Cancel, Send string
	LPs, Regions                     int
	Modelled                         bool
	ModelledSeconds                  float64
	counts
	Undone    int64 // steps; the others that were executed are committed, or may yet be
	GVTRounds int64
	PerLP     []LPStats
	// Notes says what auto, or a busy machine, changed during the run.
	Notes []string
}

// LPStats is one LP's part of Stats. Its seconds are real or modelled.
type LPStats struct {
	VirtualTime float64
	counts
	Simulation, Communication, Rollback, Blocking, Forecasting, Idle float64
}

// counts is what is counted both for each LP and for them all.
type counts struct{ Executed, Committed, Rollbacks, Messages, Antimessages int64 }

// Stats returns those of a trajectory that has not begun.
func (p *Plan) Stats() Stats { return (&Trajectory{plan: p}).Stats() }

// Stats reports on the work so far.
func (t *Trajectory) Stats() Stats {
	p, stats := t.plan, t.past
	stats.Protocol, stats.Cancel, stats.Send = p.protocol.Name, p.options.Cancel, p.options.Send
	stats.Platform = p.options.Platform.String()
	stats.Modelled = p.machine != nil
	stats.LPs = p.LPs()
	stats.Regions = p.regions
	stats.Notes = t.adapter.notes()
	stats.PerLP = make([]LPStats, stats.LPs)
	copy(stats.PerLP, t.past.PerLP)
	var work []wire.Work
	if t.coordinator != nil {
		var rounds int64
		rounds, work = t.coordinator.Work()
		stats.GVTRounds, stats.ModelledSeconds = stats.GVTRounds+rounds, stats.ModelledSeconds+t.platform.Elapsed()
	}
	if threads, ok := t.platform.(*platform.Threads); ok && threads.Crowded() > 0 {
		stats.Notes = append(stats.Notes, fmt.Sprintf(wasBusy+", so the LPs shared fewer threads for %.0f%% of their time",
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
	seconds := &work.Seconds
	lp := LPStats{
		counts:     counts{work.Executed, work.Committed, work.Rollbacks, work.Messages, work.Antimessages},
		Simulation: seconds[wire.Simulation], Communication: seconds[wire.Communication], Rollback: seconds[wire.Rollback],
		Blocking: seconds[wire.Blocking], Forecasting: seconds[wire.Forecasting], Idle: seconds[wire.Idling],
	}
	s.counts.add(lp.counts)
	s.Undone += work.Undone
	s.PerLP[index].add(&lp)
	s.PerLP[index].VirtualTime = work.VirtualTime
}

// Add counts in more trajectories of the same plan. Of their notes it keeps the first on each topic.
func (s *Stats) Add(more Stats) {
	if s.LPs == 0 {
		*s = more
		s.PerLP, s.Notes = slices.Clone(more.PerLP), slices.Clone(more.Notes)
		return
	}
	s.counts.add(more.counts)
	s.Undone += more.Undone
	s.GVTRounds += more.GVTRounds
	s.ModelledSeconds += more.ModelledSeconds
	for i := range min(len(s.PerLP), len(more.PerLP)) {
		s.PerLP[i].add(&more.PerLP[i])
	}
	for _, note := range more.Notes {
		if !slices.ContainsFunc(s.Notes, func(kept string) bool { return Topic(kept) == Topic(note) }) {
			s.Notes = append(s.Notes, note)
		}
	}
}

func (l *LPStats) add(more *LPStats) {
	l.counts.add(more.counts)
	l.Simulation += more.Simulation
	l.Communication += more.Communication
	l.Rollback += more.Rollback
	l.Blocking += more.Blocking
	l.Forecasting += more.Forecasting
	l.Idle += more.Idle
}

func (c *counts) add(more counts) {
	c.Executed += more.Executed
	c.Committed += more.Committed
	c.Rollbacks += more.Rollbacks
	c.Messages += more.Messages
	c.Antimessages += more.Antimessages
}

// How the notes of Stats begin.
const wentOver, changed, wasBusy = "auto went over", "auto changed", "the machine was busy"

// AutoTopic is the Topic of the notes that say that auto left its LPs.
const AutoTopic = "auto's changes"

// Topic returns one text for all the notes of Stats that differ only by the clock. Any other note is its own topic.
func Topic(note string) string {
	switch {
	case strings.HasPrefix(note, wentOver), strings.HasPrefix(note, changed):
		return AutoTopic
	case strings.HasPrefix(note, wasBusy):
		return wasBusy
	}
	return note
}
