package step

import (
	"math"

	"github.com/spnsim/spnsim/internal/kernel/calendar"
	"github.com/spnsim/spnsim/internal/kernel/compile"
	"github.com/spnsim/spnsim/internal/kernel/random"
	"github.com/spnsim/spnsim/internal/kernel/state"
	"github.com/spnsim/spnsim/internal/kernel/wire"
	"github.com/spnsim/spnsim/petri"
)

// mostInCascade is how many messages of one cascade the fast loop takes itself.
const mostInCascade = 64

// cascade is the timed firing that the fast loop has in hand, and the messages that follow from it, by their hops.
// Those of one region are in the order of their keys. Between regions the order makes no difference,
// and sorting them would cost a mispredicted branch each.
type cascade struct {
	now       calendar.Time
	tie       uint64
	next, end int
	messages  [mostInCascade]tokenMessage
}

// tokenMessage is a wire.Message without what its whole cascade shares.
type tokenMessage struct {
	id             uint64
	region, source int32
	inlet          int32
	hops           uint32
}

// takeCascade takes the step of an alarm, and its cascade as far as it can. The messages that remain go to Out.
// If it cannot take the alarm, it changes nothing and reports false.
func (s *Stepper) takeCascade(now calendar.Time, alarm int32) bool {
	c := &s.cascade
	c.now, c.tie = now, s.Tie(alarm)
	c.next, c.end = 0, 0
	move := s.takeAlarm(alarm)
	if move == nil {
		return false
	}
	// A direct move and its arrivals count as one turn of the LP, as a hop does.
	for c.next < c.end && (s.Steps < s.limit.steps || move.Direct) && s.takeMessage(&c.messages[c.next]) {
		c.next++
	}
	for _, msg := range c.messages[c.next:c.end] {
		key := wire.Key{Time: math.Float64frombits(now), Tie: c.tie, ID: msg.id, Hops: msg.hops, Region: msg.region}
		s.Out = append(s.Out, wire.Message{Key: key, Inlet: msg.inlet, Source: msg.source})
	}
	return true
}

// takeAlarm fires a station or a server, and returns the move. If it cannot, it changes nothing and returns nil.
func (s *Stepper) takeAlarm(alarm int32) *compile.Move {
	c, firstSaved := &s.cascade, len(s.Log)
	step := tokenMessage{id: s.alarmID(c.now, c.tie), region: alarm, inlet: none}
	if !compile.IsClockTie(c.tie) {
		step.region = s.regionOf(alarm)
	}
	sh := &s.shapes[s.head(step.region).Shape]
	if sh.Role == compile.General {
		return nil
	}
	move := &sh.Moves[0]
	if sh.Shares != nil {
		move = winner(sh, step.id)
	}
	busyAfter := min(sh.Servers, fewest(math.MaxInt64, s.tokensOf(step.region, sh))-1)
	if !move.Local || !s.reschedule(&step, sh, busyAfter) {
		return nil
	}
	if s.Logging {
		s.saveTokens(step.region, sh)
	}
	s.endStep(&step, firstSaved)
	s.fireSimple(&step, sh, move)
	return move
}

// takeMessage takes the step of a message. If it cannot, it changes nothing and reports false.
func (s *Stepper) takeMessage(msg *tokenMessage) bool {
	sh, firstSaved := &s.shapes[s.head(msg.region).Shape], len(s.Log)
	if sh.Role == compile.General {
		return false
	}
	if s.Logging {
		s.saveTokens(msg.region, sh)
	}
	tokens, gains := s.tokensOf(msg.region, sh), s.inlets[msg.inlet].Gains
	was, most := fewest(sh.Servers, tokens), int64(0)
	for _, gain := range gains {
		tokens[gain.Place] += gain.Tokens
		most = max(most, tokens[gain.Place])
	}
	switch busy := fewest(sh.Servers, tokens); {
	case most > petri.MaxTokens:
	case busy == was || sh.Role != compile.Junction && s.reschedule(msg, sh, busy):
		s.endStep(msg, firstSaved)
		return true
	case sh.Role == compile.Junction && busy == 1:
		if move := s.junctionMove(msg, sh); move != nil {
			s.endStep(msg, firstSaved)
			s.fireSimple(msg, sh, move)
			return true
		}
	}
	for _, gain := range gains {
		tokens[gain.Place] -= gain.Tokens
	}
	s.Log = s.Log[:firstSaved]
	return false
}

func (s *Stepper) saveTokens(r int32, sh *compile.Shape) {
	for place, count := range s.tokensOf(r, sh) {
		s.Log = append(s.Log, state.Saved{Word: r + compile.HeadWords + int32(place), Value: count})
	}
}

// junctionMove draws the winner as pick does. It returns nil if the fast loop cannot fire it.
func (s *Stepper) junctionMove(msg *tokenMessage, sh *compile.Shape) *compile.Move {
	move := &sh.Moves[0]
	if sh.Shares != nil {
		draws := random.Draws(msg.id)
		move = &sh.Moves[sh.Shares.Choose(draws.Uint64())]
	}
	if !move.Local || s.cascade.end+len(move.Sends) > mostInCascade || int64(msg.hops) >= s.program.Limits.Chain {
		return nil
	}
	return move
}

// fireSimple takes one token from each place of a step's region, and adds a move's sends to the cascade.
func (s *Stepper) fireSimple(step *tokenMessage, sh *compile.Shape, move *compile.Move) {
	c, r := &s.cascade, step.region
	tokens := s.tokensOf(r, sh)
	for i := range tokens {
		tokens[i]--
	}
	transition := int32(s.head(r).First) + move.Index
	s.noteFiring(c.now, transition)
	for i, to := range s.targets(r, move) {
		sent := &c.messages[c.end]
		sent.id = messageID(step.id, move.Sends[i].Code)
		sent.region = to
		sent.source = transition
		sent.inlet = move.Sends[i].Inlet
		sent.hops = step.hops + 1
		for j := c.next; j < c.end; j++ {
			if other := &c.messages[j]; other.region == to && other.hops == sent.hops && other.id > sent.id {
				*other, *sent = *sent, *other
			}
		}
		c.end++
	}
}

// endStep counts a step whose words are saved from an index of the log on, before its firing is noted.
func (s *Stepper) endStep(step *tokenMessage, firstSaved int) {
	s.Steps++
	if s.Logging {
		s.record(step, firstSaved)
	}
}

func (s *Stepper) record(step *tokenMessage, firstSaved int) {
	st := s.History.push(s.head(step.region), firstSaved, len(s.History.outcomes))
	st.set(s.cascade.now, s.cascade.tie, step.id, step.hops, step.region, step.inlet, step.source)
}

// reschedule draws the clock of a station, or the timer of a server, for so many busy servers.
// Unless time passes both before and after the change, it changes nothing and reports false.
func (s *Stepper) reschedule(step *tokenMessage, sh *compile.Shape, busy int64) bool {
	now, r := s.cascade.now, step.region
	if sh.Station {
		due := after(now, stationWait(random.Exp(waitBits(step.id)), sh.Wait, busy))
		if !timePasses(now, due) || s.head(r).Chain != 0 {
			return false
		}
		s.Schedule(r, due)
		return true
	}
	g := &sh.Groups[0]
	list := r + g.Timer.List
	timer := list + compile.OnlyTimer
	if s.Words[timer+compile.TimerState] != 0 {
		return false
	}
	if busy == 0 {
		s.Schedule(timer, never)
	} else {
		s.sampler.Draws = random.Draws(step.id)
		due := after(now, s.sampler.Delay(g.Timer.Law, g.Timer.Args))
		if !timePasses(now, due) || due >= never {
			return false
		}
		s.ScheduleTimer(timer, due, s.drawTie(g))
	}
	s.Set(list+compile.ListRunning, busy)
	return true
}
