package lp_test

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/spnsim/spnsim/internal/dev/testcases"
	"github.com/spnsim/spnsim/internal/kernel/wire"
	"github.com/spnsim/spnsim/internal/net/commit"
	"github.com/spnsim/spnsim/internal/run/protocol"
	"github.com/spnsim/spnsim/lp"
	"github.com/spnsim/spnsim/partition"
	"github.com/spnsim/spnsim/petri"
)

// stage is a platform that does only what a script tells it to.
type stage struct {
	t      *testing.T
	source string
	story  strings.Builder

	net         *petri.Net
	regions     *partition.Regions
	lps         *partition.Assignment
	config      wire.Config
	actors      []*actor
	coordinator *lp.Coordinator

	channels map[channel][]wire.Envelope // what is in transit, oldest first
	sent     []wire.Envelope             // all token messages so far
	standing []wire.Envelope             // those that no antimessage has followed
	outcome  outcome
	finished bool
}

type channel struct{ from, to int32 }

// patience is more steps or rounds than any script needs.
const patience = 200

// do carries out one command of a script.
func (s *stage) do(command string) {
	var one, other int
	var time float64
	// A form fits if scanning fills all its blanks, and it has as many words as the command.
	is := func(form string, blanks ...any) bool {
		_, err := fmt.Sscanf(command, form, blanks...)
		return err == nil && len(strings.Fields(form)) == len(strings.Fields(command))
	}
	settings, starts := strings.CutPrefix(command, "start")
	switch {
	case starts != (s.actors == nil) || s.finished:
		s.t.Fatalf("%q is out of place: a script has one start, at its head, and one finish, at its end", command)
	case starts:
		s.start(strings.Fields(settings))
	case is("run LP%d", &one):
		s.run(s.actor(one), math.Inf(1))
	case is("run LP%d until %g", &one, &time):
		s.run(s.actor(one), time)
	case is("cycle LP%d", &one):
		s.cycle(s.actor(one))
	case is("deliver LP%d to LP%d", &one, &other):
		s.deliver(s.actor(one), s.actor(other))
	case is("report LP%d", &one):
		s.report(s.actor(one))
	case is("gvt"):
		s.round()
	case is("finish"):
		s.finish()
	default:
		s.t.Fatalf("unknown command %q; testdata/README.md lists them", command)
	}
}

func (s *stage) actor(index int) *actor {
	if index < 0 || index >= len(s.actors) {
		s.t.Fatalf("there is no LP%d: the net's partition has %d entries", index, len(s.actors))
	}
	return s.actors[index]
}

type settings struct {
	protocol          string
	aggressive, early bool
	history           int
}

func (s *stage) readSettings(words []string) settings {
	chosen := settings{protocol: "timewarp", history: 100}
	for _, word := range words {
		switch name, value, _ := strings.Cut(word, "="); {
		case name == "protocol":
			chosen.protocol = value
		case word == "cancel=lazy" || word == "cancel=aggressive":
			chosen.aggressive = value == "aggressive"
		case word == "send=firing" || word == "send=early":
			chosen.early = value == "early"
		case name == "history":
			steps, err := strconv.Atoi(value)
			s.must(err)
			chosen.history = steps
		default:
			s.t.Fatalf("unknown setting %q; testdata/README.md lists them", word)
		}
	}
	return chosen
}

func (s *stage) must(err error) {
	s.t.Helper()
	if err != nil {
		s.t.Fatal(err)
	}
}

// leg returns the one leg of the run.
func (s *stage) leg() commit.Leg { return commit.Leg{Marks: []float64{*s.net.Run.Until}} }

func (s *stage) start(words []string) {
	chosen := s.readSettings(words)
	control, err := protocol.Parse(chosen.protocol, nil)
	s.must(err)
	s.net = testcases.Net(s.t, s.source)
	if s.net.Run.Until == nil {
		s.t.Fatal("the net needs a horizon, such as run: {until: 10}")
	}
	s.regions = partition.Split(s.net)
	s.lps, err = partition.Own(s.net, s.regions)
	s.must(err)

	s.config = configure(s.net, s.regions, s.lps, chosen.early)
	s.config.Aggressive = chosen.aggressive
	s.config.History = chosen.history
	s.config.Interval = patience // so that only a protocol calls for a round
	s.config.Meter = stoppedClock{}
	s.channels = map[channel][]wire.Envelope{}
	s.coordinator = lp.NewCoordinator(s.config, s.outcome.sink())
	opening := s.coordinator.Open(s.leg())
	for index := range s.lps.LPs {
		config := s.config
		config.LP = index
		a := newActor(config, control.NewControl, *s.net.Run.Until)
		a.apply(*opening)
		s.actors = append(s.actors, a)
		s.tellStart(a)
		s.tellSent(s.post(a))
	}
}

// post moves an LP's outbox into the channels, and returns it.
func (s *stage) post(a *actor) []wire.Envelope {
	posted := slices.Clone(a.Outbox())
	for _, e := range posted {
		way := channel{e.From, e.To}
		s.channels[way] = append(s.channels[way], e)
		if isAntimessage(&e) {
			s.standing = without(s.standing, []wire.Envelope{s.cancelledBy(e)})
		} else {
			s.sent = append(s.sent, e)
			s.standing = append(s.standing, e)
		}
	}
	return posted
}

// cancelledBy returns the token message that an antimessage is for.
func (s *stage) cancelledBy(anti wire.Envelope) wire.Envelope {
	i := slices.IndexFunc(s.sent, func(e wire.Envelope) bool { return e.Key == anti.Key && e.To == anti.To })
	if i < 0 {
		s.t.Fatalf("an antimessage at %v is for no message", anti.Time)
	}
	return s.sent[i]
}

// run lets an LP take its steps up to a time, or until it stops.
func (s *stage) run(a *actor, until float64) {
	for range patience {
		if a.next() > until || s.cycle(a).State != wire.Running {
			return
		}
	}
	s.t.Fatalf("%v does not stop", a)
}

// cycle gives an LP the processor once, as a modelled machine does: for one step, or one burst of them.
func (s *stage) cycle(a *actor) wire.Status {
	before := a.snapshot()
	status := a.run(1)
	posted := s.post(a)
	s.tellCycle(a, status, before, a.snapshot(), posted)
	a.ready = status.Ready
	return status
}

// deliver hands an LP the messages in a channel, oldest first.
func (s *stage) deliver(from, to *actor) {
	way := channel{int32(from.config.LP), int32(to.config.LP)}
	waiting := s.channels[way]
	if len(waiting) == 0 {
		s.say("nothing is on its way")
	}
	delete(s.channels, way)
	for _, e := range waiting {
		before := to.snapshot()
		to.receive(e)
		posted := s.post(to)
		s.tellDelivery(to, e, before, to.snapshot(), posted)
	}
}

func (s *stage) report(a *actor) {
	a.report()
	s.tellReport(a)
	s.tellSent(s.post(a))
}

// round ends a GVT round. The LPs that have not reported yet do so now.
func (s *stage) round() {
	var reports []*wire.Report
	for _, a := range s.actors {
		if a.reported == nil {
			s.report(a)
		}
		reports = append(reports, a.reported)
	}
	verdict, done, err := s.coordinator.Round(reports, false)
	if done {
		s.t.Fatalf("this round ends the run (%v); leave it to finish", err)
	}
	s.tellVerdict(verdict)
	for _, a := range s.actors {
		before := a.snapshot()
		a.apply(*verdict)
		s.tellCommit(a, before, a.snapshot())
		s.tellSent(s.post(a))
	}
}
