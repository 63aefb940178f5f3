package step

import (
	"github.com/spnsim/spnsim/internal/kernel/compile"
	"github.com/spnsim/spnsim/internal/kernel/random"
	"github.com/spnsim/spnsim/internal/kernel/wire"
	"github.com/spnsim/spnsim/internal/support/slice"
)

// send appends to Out one token message of a firing that has some earlier ones before it in its step.
// The message's key is above the step's, since it has more hops.
func (s *Stepper) send(step *wire.Key, earlier uint32, transition int32, send *compile.Send, to int32) {
	s.Out = slice.Extend(s.Out, 1)
	msg := &s.Out[len(s.Out)-1]
	msg.Time = step.Time
	msg.Tie = step.Tie
	msg.Hops = step.Hops + earlier + 1
	msg.ID = messageID(step.ID+uint64(earlier)*firingStride, send.Code)
	msg.Region = to
	msg.Inlet = send.Inlet
	msg.Source = transition
	msg.Depth = 0
	msg.Amount = 0
	if send.Effect != none {
		msg.Amount = s.amounts[send.Effect]
	}
}

// sendToSelf leaves the immediates that are still enabled to a later step of the region in hand.
func (s *Stepper) sendToSelf() {
	key := s.key
	key.Hops += s.fired
	key.ID = random.Derive(key.ID, 0)
	s.Out = append(s.Out, wire.Message{Key: key, Inlet: compile.NoTokens, Source: int32(s.Region(key.Region).First)})
}

// sendEarly sends now what the firing of an alarm, which is certain, will send to other LPs.
func (s *Stepper) sendEarly(alarm int32) {
	var key wire.Key
	s.KeyOf(alarm, &key)
	var move *compile.Move
	if s.shape.Station {
		move = winner(s.shape, key.ID)
	} else {
		move = &s.shape.Moves[s.shape.Groups[s.groupOf(alarm)].Members[0]]
	}
	for i, to := range s.targets(key.Region, move) {
		if to < 0 {
			s.send(&key, 0, s.transitionOf(key.Region, move), &move.Sends[i], to)
		}
	}
}
