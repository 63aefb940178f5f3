package lp_test

import (
	"reflect"
	"slices"

	"github.com/spnsim/spnsim/internal/kernel/wire"
	"github.com/spnsim/spnsim/internal/net/commit"
	"github.com/spnsim/spnsim/internal/support/phrase"
	"github.com/spnsim/spnsim/lp"
	"github.com/spnsim/spnsim/partition"
)

// outcome is what a run has committed. A run that ends in an error has only that.
type outcome struct {
	firings []commit.Firing
	totals  commit.Totals
	marking []int64
	stop    commit.Stop
	fault   string
}

func (o *outcome) sink() wire.Sink {
	trace := func(firings []commit.Firing) error {
		o.firings = append(o.firings, firings...)
		return nil
	}
	return wire.Sink{Observer: commit.Discard{}, Trace: trace, Progress: func(float64) {}}
}

// finish runs the LPs to the end, and holds all that they have committed to the sequential engine.
func (s *stage) finish() {
	s.finished = true
	s.runToTheEnd()
	if want := s.runSequentially(); !reflect.DeepEqual(s.outcome, want) {
		s.t.Fatalf("the LPs committed\n%s\n%+v\nand the sequential engine\n%s\n%+v",
			s.firings(s.outcome.firings), s.outcome, s.firings(want.firings), want)
	}
	if s.outcome.fault != "" {
		s.say("the run fails, as the sequential engine does: %s", s.outcome.fault)
		return
	}
	s.say("the run has committed the sequential engine's %s:", phrase.Count(len(s.outcome.firings), "firing"))
	for line := range slices.Chunk(s.outcome.firings, 8) {
		s.say(indent+"%s", s.firings(line))
	}
}

// runToTheEnd takes turns among the LPs, with a round after each turn. It tells nothing.
func (s *stage) runToTheEnd() {
	for range patience {
		var reports []*wire.Report
		for _, a := range s.actors {
			s.takeTurn(a)
			reports = append(reports, a.reported)
		}
		verdict, done, err := s.coordinator.Round(reports, false)
		if done {
			s.noteEnd(err)
			return
		}
		for _, a := range s.actors {
			a.apply(*verdict)
		}
	}
	s.t.Fatal("the run does not end")
}

func (s *stage) takeTurn(a *actor) {
	for from := range int32(len(s.actors)) {
		way := channel{from, int32(a.config.LP)}
		for _, e := range s.channels[way] {
			a.receive(e)
		}
		delete(s.channels, way)
	}
	a.run(patience)
	if a.reported == nil {
		a.report()
	}
	s.post(a)
}

func (s *stage) noteEnd(err error) {
	if err != nil {
		s.outcome = outcome{fault: err.Error()}
		return
	}
	var state commit.State
	for _, a := range s.actors {
		a.Machine().Save(&state)
	}
	s.outcome.marking = state.Marking
	s.outcome.totals = s.coordinator.Totals()
	s.outcome.stop = s.coordinator.Stop()
}

func (s *stage) runSequentially() (o outcome) {
	alone := &partition.Assignment{LPs: 1, OfRegion: make([]int32, s.regions.Count)}
	config := configure(s.net, s.regions, alone, false)
	config.Interval = patience
	engine := lp.NewSequential(config, o.sink())
	defer engine.Close()
	stop, err := engine.Advance(s.t.Context(), s.leg())
	if err != nil {
		return outcome{fault: err.Error()}
	}
	var state commit.State
	engine.Machine().Save(&state)
	o.marking = state.Marking
	o.totals = engine.Totals()
	o.stop = stop
	return o
}
