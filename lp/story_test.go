package lp_test

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/spnsim/spnsim/internal/kernel/wire"
	"github.com/spnsim/spnsim/internal/net/commit"
	"github.com/spnsim/spnsim/internal/support/phrase"
	"github.com/spnsim/spnsim/lp"
	"github.com/spnsim/spnsim/petri"
)

// This file puts what happens on the stage into the net's own words.

const indent = "  "

func (s *stage) say(format string, args ...any) {
	fmt.Fprintf(&s.story, indent+format+"\n", args...)
}

// detail adds a line under the last one said.
func (s *stage) detail(format string, args ...any) { s.say(indent+format, args...) }

func (s *stage) tellStart(a *actor) {
	var regions []string
	for region, owner := range s.lps.OfRegion {
		if int(owner) == a.config.LP {
			regions = append(regions, "{"+strings.Join(s.elementsOf(int32(region)), " ")+"}")
		}
	}
	s.say("%v has %s", a, strings.Join(regions, " and "))
}

func (s *stage) elementsOf(region int32) (names []string) {
	for p, home := range s.regions.OfPlace {
		if home == region {
			names = append(names, s.net.PlaceName(int32(p)))
		}
	}
	for t, home := range s.regions.OfTransition {
		if home == region {
			names = append(names, s.net.TransitionName(int32(t)))
		}
	}
	return names
}

func (s *stage) tellCycle(a *actor, status wire.Status, before, after snapshot, posted []wire.Envelope) {
	if status.State != wire.Running {
		s.tellStop(a, status, after)
		s.tellSent(posted)
		return
	}
	fresh := without(posted, before.held)
	if released := without(posted, fresh); len(released) > 0 {
		s.say("the protocol lets %v release some held messages", a)
		s.tellSent(released)
	}
	if status.Ready && !a.ready {
		s.say("%v is ready for a GVT round, and runs on", a)
	}
	fired := without(after.uncommitted, before.uncommitted)
	s.say("%s%s", s.steps(a, fired, after.work.Executed-before.work.Executed), s.changes(before, after))
	if after.work.Undone > before.work.Undone {
		s.tellRollback(a.control.view.Next, before, after)
	}
	s.tellSent(fresh)
	for _, e := range without(after.held, before.held) {
		s.detail("holds back %s", s.message(e))
	}
	for _, e := range without(s.standing, posted) {
		if slices.Contains(fired, commit.Firing{Time: e.Time, Transition: senderOf(&s.config, &e)}) {
			s.detail("need not send %s: it is out already", s.message(e))
		}
	}
	if after.fault != before.fault {
		s.detail("meets an error: %s", after.fault)
	}
}

// steps words the step, or the burst of steps, that an LP has just taken.
func (s *stage) steps(a *actor, fired []commit.Firing, count int64) string {
	if count > 1 {
		return fmt.Sprintf("a burst of %d steps fires %s", count, s.firings(fired))
	}
	var events []string
	if !a.control.view.Timed {
		events = append(events, "tokens arrive")
	}
	for _, firing := range fired {
		events = append(events, s.net.TransitionName(firing.Transition)+" fires")
	}
	return fmt.Sprintf("at %v %s", a.control.view.Next, strings.Join(events, ", "))
}

func (s *stage) tellStop(a *actor, status wire.Status, now snapshot) {
	switch {
	case status.State == wire.Idle && now.fault != "":
		s.say("%v is idle: it cannot go past its error", a)
	case status.State == wire.Idle:
		s.say("%v is idle", a)
	case status.State == wire.Paused:
		s.say("%v pauses before its step at %v", a, status.Next)
		s.tellForecasts(a)
	case a.control.decision.Steps > 0:
		s.say("%v waits before its step at %v: its history is full, with %s", a, status.Next, countSteps(now.history()))
	default:
		s.say("%v waits before its step at %v: the protocol does not admit it", a, status.Next)
	}
	if status.Urgent {
		s.say("%v calls for a GVT round", a)
	}
}

func (s *stage) tellForecasts(a *actor) {
	forecasting, ok := a.control.Control.(lp.Forecasting)
	if !ok {
		return
	}
	for _, from := range a.control.inputs {
		timestamp, _, blocking := forecasting.Forecast(from)
		s.detail("it expects a message from %s at %v, and blocks with probability %.6f", lpName(from), timestamp, blocking)
	}
}

func (s *stage) tellDelivery(a *actor, e wire.Envelope, before, after snapshot, posted []wire.Envelope) {
	switch rolledBack := after.work.Rollbacks > before.work.Rollbacks; {
	case isAntimessage(&e) && rolledBack:
		s.say("%v gets %s, whose message has run", a, s.message(e))
	case isAntimessage(&e):
		s.say("%v gets %s, whose message is still in the inbox: both vanish", a, s.message(e))
	case rolledBack:
		s.say("%v gets %s, a straggler", a, s.message(e))
	default:
		s.say("%v gets %s, in good time", a, s.message(e))
	}
	if after.work.Undone > before.work.Undone {
		s.tellRollback(e.Time, before, after)
	}
	s.tellSent(posted)
	for _, dropped := range without(before.held, after.held) {
		s.detail("drops the held %s, with no antimessage", s.message(dropped))
	}
	if before.fault != "" && after.fault == "" {
		s.detail("its error is gone")
	}
}

func (s *stage) tellRollback(to float64, before, after snapshot) {
	steps := countSteps(after.work.Undone - before.work.Undone)
	undone := s.contents(without(before.uncommitted, after.uncommitted))
	s.detail("rolls back to %v, undoing %s: %s%s", to, steps, undone, s.changes(before, after))
}

// contents words some steps by their firings.
func (s *stage) contents(firings []commit.Firing) string {
	if len(firings) == 0 {
		return "only the arrival of tokens"
	}
	return s.firings(firings)
}

func (s *stage) tellSent(posted []wire.Envelope) {
	for _, e := range posted {
		s.detail("%s sends %s to %s", lpName(e.From), s.message(e), lpName(e.To))
	}
}

func (s *stage) tellReport(a *actor) {
	if lowest := a.reported.Min.Time; math.IsInf(lowest, 1) {
		s.say("%v reports nothing pending", a)
	} else {
		s.say("%v reports nothing pending before %v", a, lowest)
	}
}

func (s *stage) tellVerdict(verdict *wire.Verdict) {
	if transit := verdict.Transit.Time; !math.IsInf(transit, 1) {
		s.say("the earliest message reported as sent and not as received is at %v", transit)
	}
	s.say("GVT is %v, and the farthest LP is at %v", verdict.GVT.Time, verdict.Farthest)
}

func (s *stage) tellCommit(a *actor, before, after snapshot) {
	if after.history() == before.history() {
		return
	}
	committed := without(before.uncommitted, after.uncommitted)
	s.say("%v commits %s; its history goes from %s to %d", a, s.contents(committed), countSteps(before.history()), after.history())
}

func countSteps(count int64) string { return phrase.Count(int(count), "step") }

// firings spells each firing as name@time.
func (s *stage) firings(firings []commit.Firing) string {
	var words []string
	for _, firing := range firings {
		words = append(words, fmt.Sprintf("%s@%v", s.net.TransitionName(firing.Transition), firing.Time))
	}
	return strings.Join(words, " ")
}

// message spells a message as the places that it feeds, and its timestamp.
func (s *stage) message(e wire.Envelope) string {
	kind := "message"
	if isAntimessage(&e) {
		kind = "antimessage"
		e = s.cancelledBy(e)
	}
	var places []string
	for _, arc := range s.net.ArcsOf(senderOf(&s.config, &e)) {
		if arc.Kind == petri.Out && s.lps.OfRegion[s.regions.OfPlace[arc.Place]] == e.To {
			places = append(places, s.net.PlaceName(arc.Place))
		}
	}
	return fmt.Sprintf("%s %s@%v", kind, strings.Join(places, "+"), e.Time)
}

// changes spells the new tokens of the places that have changed, or returns nothing.
func (s *stage) changes(before, after snapshot) string {
	var words []string
	for p, tokens := range after.marking {
		if tokens != before.marking[p] {
			words = append(words, fmt.Sprintf("%s=%d", s.net.PlaceName(int32(p)), tokens))
		}
	}
	if len(words) == 0 {
		return ""
	}
	return " [" + strings.Join(words, " ") + "]"
}
