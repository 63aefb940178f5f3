package lp_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/spnsim/spnsim/internal/dev/testcases"
	"github.com/spnsim/spnsim/internal/kernel/fire"
	"github.com/spnsim/spnsim/internal/kernel/wire"
	"github.com/spnsim/spnsim/internal/net/commit"
	"github.com/spnsim/spnsim/lp"
	"github.com/spnsim/spnsim/partition"
)

// LP 0 sends one token at time 2.5 to Line. In LP 1, serve sends a token back for each that it holds, and tick is a region apart.
const pair = `
params: {blocks: 0}
places: {Start: 1, Back: 0, Line: 0, Jobs: 2, Tick: 1}
transitions:
  late: {delay: 2.5, in: Start, out: Line}
  serve: {delay: 2, in: Jobs, guard: Line * blocks == 0, out: Back}
  tick: {delay: 1, in: Tick, out: Tick}
partition: [[Start, Back], [Line, Jobs, Tick]]`

type still struct{}

func (still) Now() float64                       { return 0 }
func (still) Switch(wire.Activity) wire.Activity { return wire.Simulation }

// stage runs two LPs by hand.
type stage struct {
	t           *testing.T
	lps         [2]*lp.LP
	coordinator *lp.Coordinator
}

func newStage(t *testing.T, config wire.Config, early bool, params ...string) *stage {
	t.Helper()
	net := testcases.Net(t, pair, params...)
	regions := partition.Split(net)
	own, err := partition.Own(net, regions)
	if err != nil {
		t.Fatal(err)
	}
	classes := commit.Classes{Transition: make([]int32, len(net.Transitions)), Place: make([]int32, len(net.Places))}
	config.Program = fire.Compile(net, regions, own, classes, fire.Limits{Chain: 100, Timers: 100}, early)
	config.Meter, config.Interval = still{}, 1000
	s := &stage{t: t, coordinator: lp.NewCoordinator(config, wire.Sink{Observer: commit.Discard{}, Progress: func(float64) {}})}
	opening := s.coordinator.Open(commit.Leg{Marks: []float64{10}})
	for config.LP = range s.lps {
		s.lps[config.LP] = lp.New(config, func(lp.Setup) lp.Control { return lp.Optimistic{} })
		s.lps[config.LP].Apply(opening)
	}
	return s
}

// run lets an LP go as far as it can, and checks what it sends: +time for a message, -time for an antimessage.
func (s *stage) run(index int, want ...string) []wire.Envelope {
	s.t.Helper()
	s.lps[index].Run(1000)
	sent := slices.Clone(s.lps[index].Outbox())
	var got []string
	for _, e := range sent {
		if e.Source == fire.Anti {
			e.Time = -e.Time
		}
		got = append(got, fmt.Sprintf("%+g", e.Time))
	}
	if !slices.Equal(got, want) {
		s.t.Errorf("LP %d sent %v, want %v", index, got, want)
	}
	return sent
}

func (s *stage) round(want float64) {
	s.t.Helper()
	verdict, _, err := s.coordinator.Round([]*wire.Report{s.lps[0].Report(), s.lps[1].Report()}, false)
	if err != nil || verdict.GVT.Time != want {
		s.t.Fatalf("GVT is %v, want %v; error %v", verdict.GVT.Time, want, err)
	}
	for _, process := range s.lps {
		process.Apply(verdict)
	}
}

func TestAStragglerUndoesOnlyItsRegion(t *testing.T) {
	for _, c := range []struct {
		name       string
		aggressive bool
		blocks     string
		want       []string
	}{
		{"lazy, the firing stands", false, "blocks=0", nil},
		{"lazy, the firing falls", false, "blocks=1", []string{"-4"}},
		{"aggressive, the firing stands", true, "blocks=0", []string{"-4", "+4"}},
	} {
		t.Run(c.name, func(t *testing.T) {
			s := newStage(t, wire.Config{History: 100, Aggressive: c.aggressive}, false, c.blocks)
			s.run(1, "+2", "+4")
			s.lps[1].Receive(s.run(0, "+2.5"))
			s.run(1, c.want...)
			// The firing at 4 is undone, and none of the eight ticks after the straggler.
			if work := s.lps[1].Work(); work.Rollbacks != 1 || work.Undone != 1 {
				t.Errorf("%d rollbacks undid %d steps", work.Rollbacks, work.Undone)
			}
		})
	}
}

func TestGVTWaitsForMessagesOnTheirWay(t *testing.T) {
	s := newStage(t, wire.Config{History: 100}, false)
	back, forth := s.run(1, "+2", "+4"), s.run(0, "+2.5")
	s.round(2)
	s.lps[0].Receive(back)
	s.run(0)
	s.round(2.5)
	s.lps[1].Receive(forth)
	s.run(1)
	s.round(11)
}

func TestAFullHistoryWaitsForGVT(t *testing.T) {
	s := newStage(t, wire.Config{History: 3}, false)
	s.lps[0].Receive(s.run(1, "+2"))
	if status := s.lps[1].Run(1000); status.State != wire.Waiting || s.lps[1].Work().Executed != 3 {
		t.Errorf("state %v after %d steps", status.State, s.lps[1].Work().Executed)
	}
	s.lps[1].Receive(s.run(0, "+2.5"))
	s.round(2.5)
	s.run(1, "+4")
}

// Nothing can cancel the timer of late, so its token leaves before LP 0 has taken a step.
func TestACertainFiringSendsEarly(t *testing.T) {
	s := newStage(t, wire.Config{History: 100}, true)
	s.lps[1].Receive(s.lps[0].Outbox())
	s.run(1, "+2", "+4")
	s.run(0)
	if work := s.lps[1].Work(); work.Received != 1 || work.Rollbacks != 0 {
		t.Errorf("%d messages caused %d rollbacks", work.Received, work.Rollbacks)
	}
}
