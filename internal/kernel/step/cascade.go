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
	firstSaved := len(s.Log)
	c.now = now
	c.tie = s.Tie(alarm)
	step := tokenMessage{id: s.alarmID(now, c.tie), region: alarm, inlet: none}
	if !compile.IsClockTie(c.tie) {
		step.region = s.regionOf(alarm)
	}
	head := s.head(step.region)
	sh := &s.shapes[head.Shape]
	if sh.Role == compile.General {
		return false
	}
	move := &sh.Moves[0]
	if sh.Shares != nil {
		move = winner(sh, step.id)
	}
	if !move.Local || !s.reschedule(&step, sh, fewer(sh.Servers, scarcest(head, sh)-1)) {
		return false
	}
	if s.Logging {
		s.saveTokens(step.region, sh)
	}
	s.key.Time = math.Float64frombits(now)
	c.next, c.end = 0, 0
	s.endStep(&step, firstSaved)
	s.fireSimple(&step, head, sh, move)

	// Only an LP must stop within a cascade. A direct move and its arrivals are one turn even there, as a hop is.
	whole := !s.Logging || move.Direct
	for c.next < c.end && (whole || s.Steps < s.limit.steps) {
		taken := s.takeMessage(&c.messages[c.next])
		if !taken {
			break
		}
		c.next++
	}
	if c.next < c.end {
		s.sendRest()
	}
	return true
}

func (s *Stepper) sendRest() {
	c := &s.cascade
	for _, msg := range c.messages[c.next:c.end] {
		key := wire.Key{Time: s.key.Time, Tie: c.tie, ID: msg.id, Hops: msg.hops, Region: msg.region}
		s.Out = append(s.Out, wire.Message{Key: key, Inlet: msg.inlet, Source: msg.source})
	}
}

// takeMessage takes the step of a message. If it cannot, it changes nothing and reports false.
func (s *Stepper) takeMessage(msg *tokenMessage) bool {
	head := s.head(msg.region)
	firstSaved := len(s.Log)
	sh := &s.shapes[head.Shape]
	if sh.Role == compile.General {
		return false
	}
	if s.Logging {
		s.saveTokens(msg.region, sh)
	}
	was := scarcest(head, sh)
	most := int64(0)
	for _, gain := range s.inlets[msg.inlet].Gains {
		tokens := word(head, compile.HeadWords+gain.Place)
		*tokens += gain.Tokens
		most = max(most, *tokens)
	}
	switch busy := fewer(sh.Servers, scarcest(head, sh)); {
	case most > petri.MaxTokens:
	case busy <= was: // no more servers are busy, so the tokens only wait
		s.endStep(msg, firstSaved)
		return true
	case sh.Role != compile.Junction:
		if s.reschedule(msg, sh, busy) {
			s.endStep(msg, firstSaved)
			return true
		}
	case busy == 1: // the junction fires just once
		if move := s.junctionMove(msg, sh); move != nil {
			s.endStep(msg, firstSaved)
			s.fireSimple(msg, head, sh, move)
			return true
		}
	}
	for _, gain := range s.inlets[msg.inlet].Gains {
		*word(head, compile.HeadWords+gain.Place) -= gain.Tokens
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
func (s *Stepper) fireSimple(step *tokenMessage, head *compile.Region, sh *compile.Shape, move *compile.Move) {
	for place := range sh.Places {
		*word(head, compile.HeadWords+place)--
	}
	c := &s.cascade
	transition := int32(head.First) + move.Index
	earlier := c.end
	for i := range move.Sends {
		sent, send := &c.messages[c.end], &move.Sends[i]
		sent.id = messageID(step.id, send.Code)
		sent.region = halfWord(head, move.Targets+int32(i))
		sent.source = transition
		sent.inlet = send.Inlet
		sent.hops = step.hops + 1
		// One pass of an insertion sort, over the messages to the same region with the same hops.
		for j := c.next; j < earlier; j++ {
			if other := &c.messages[j]; other.region == sent.region && other.hops == sent.hops && other.id > sent.id {
				*other, *sent = *sent, *other
			}
		}
		c.end++
	}
	s.noteFiring(transition, move.Class)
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
		head := s.head(r)
		bits := waitBits(step.id)
		x, quick := random.QuickExp(bits)
		if !quick {
			x = random.Exp(bits)
		}
		due := after(now, stationWait(x, sh.Wait, busy))
		if !timePasses(now, due) || head.Chain != 0 {
			return false
		}
		if s.plain {
			head.Due = due
			s.Tree.Set(state.Leaf(r, head.Slot), due)
		} else {
			s.Schedule(r, due)
		}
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
