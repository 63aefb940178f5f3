package step

import (
	"math"

	"github.com/spnsim/spnsim/internal/kernel/compile"
	"github.com/spnsim/spnsim/internal/kernel/random"
	"github.com/spnsim/spnsim/internal/kernel/wire"
	"github.com/spnsim/spnsim/petri"
)

// A step ends after this many firings, and sends its own region a message to go on.
// So a long chain of immediates needs no long log, and can be rolled back or committed piece by piece.
const firingsPerStep = 64

// Expire takes the step of an alarm.
func (s *Stepper) Expire(alarm int32) {
	s.KeyOf(alarm, &s.key)
	if s.Logging {
		s.History.open(&s.key).Inlet = none
	}
	s.expire(alarm)
	s.Steps++
}

// Deliver takes the step of a token message. It has read the message before it sends any.
func (s *Stepper) Deliver(msg *wire.Message) {
	s.key.SetKey(&msg.Key)
	if s.Logging {
		s.History.open(&s.key).setCause(msg)
	}
	if s.CountsDepth {
		head := s.EditHead(msg.Region)
		head.Depth = wire.Deeper(head.Depth, msg.Depth)
	}
	s.deliver(msg)
	s.Steps++
}

// enter makes the step with s.key the one in hand.
func (s *Stepper) enter() {
	r := s.key.Region
	s.shape = s.shapeOf(r)
	s.places = r + compile.HeadWords
	s.values = r + s.shape.Values
	s.fired = 0
	s.sampler.Draws = random.Draws(s.key.ID)
}

func (s *Stepper) expire(alarm int32) {
	s.enter()
	if alarm == s.key.Region {
		s.fireByRate()
		s.settle(math.NaN()) // this clock is spent, and no rate equals NaN
		return
	}
	rate := s.rate()
	index := s.groupOf(alarm)
	g := &s.shape.Groups[index]
	s.spendTimer(g, alarm)
	s.fire(&s.shape.Moves[g.Members[0]])
	s.examine(index) // its server is free, even if the firing changed no place that it reads
	s.settle(rate)
}

func (s *Stepper) deliver(msg *wire.Message) {
	s.enter()
	rate := s.rate()
	inlet := &s.inlets[msg.Inlet]
	for _, gain := range inlet.Gains {
		s.add(gain.Place, gain.Tokens, msg.Source)
	}
	if inlet.Variable != none {
		s.add(inlet.Variable, msg.Amount, msg.Source)
	}
	// Groups must not see half a message. A station has none, and more tokens never disable it.
	if inlet.Partial && !s.shape.Station {
		return
	}
	for _, place := range inlet.Touched {
		s.examineReaders(place)
	}
	s.settle(rate)
}

// settle ends a step with the immediates that are enabled. The clock stands while the total rate does, since rates have no memory.
func (s *Stepper) settle(rateBefore float64) {
	for s.immediateEnabled() && s.Fault == nil {
		if s.fired == firingsPerStep {
			s.sendToSelf()
			break
		}
		s.fireImmediate()
	}
	if rate := s.rate(); rate != rateBefore {
		s.redrawClock(rate)
	}
}

func (s *Stepper) fireByRate() {
	switch root := s.shape.RateRoot; {
	case s.shape.Station:
		s.fire(winner(s.shape, s.key.ID))
	case s.value(root) == invalid:
		// The clock was set to the smallest step: the rate stayed invalid in a marking in which time can pass.
		s.failValue(math.Nextafter(s.key.Time, 0), s.heaviest(root))
	default:
		s.fire(s.pick(root))
	}
}

func (s *Stepper) immediateEnabled() bool {
	return s.shape.ImmediateRoot != none && s.value(s.shape.ImmediateRoot) != 0
}

func (s *Stepper) fireImmediate() {
	if root := s.shape.ImmediateRoot; s.value(root) == invalid {
		s.failValue(s.key.Time, s.heaviest(root))
	} else {
		s.fire(s.pick(root))
	}
}

// fire is one firing in the region in hand.
func (s *Stepper) fire(move *compile.Move) {
	transition := s.transitionOf(s.key.Region, move)
	earlier := s.fired
	s.fired++
	if int64(s.key.Hops)+int64(s.fired) > s.program.Limits.Chain {
		s.failChain(transition)
	}
	s.noteFiring(transition, move.Class)

	for _, change := range move.Changes {
		s.add(change.Place, change.Tokens, transition)
	}
	if move.Effects != nil {
		s.applyEffects(move, transition)
	}

	for i, to := range s.targets(s.key.Region, move) {
		if sentEarly := move.Early && to < 0; !sentEarly {
			s.send(&s.key, earlier, transition, &move.Sends[i], to)
		}
	}

	// Only now, when all tokens have moved, so that no timer is lost to a marking that never was.
	for _, change := range move.Changes {
		s.examineReaders(change.Place)
	}
	for i := range move.Effects {
		if place := move.Effects[i].Place; place != none {
			s.examineReaders(place)
		}
	}
}

// noteFiring hands on a firing at the time of s.key, given the class that its move holds.
func (s *Stepper) noteFiring(transition int32, class compile.Class) {
	s.Firings++
	class = s.classOf(transition, class)
	if s.Logging {
		s.History.outcomes = append(s.History.outcomes, Outcome{Time: s.key.Time, Amount: 1, Transition: transition, Class: class})
		return
	}
	s.Ledger.addUp(math.Float64bits(s.key.Time), transition)
	s.Ledger.classify(s.key.Time, class, 1)
	s.Ledger.trace(&s.key, transition)
}

func (s *Stepper) noteChange(class compile.Class, gain int64) {
	if s.Logging {
		s.History.outcomes = append(s.History.outcomes, Outcome{Time: s.key.Time, Amount: gain, Transition: none, Class: class})
	} else {
		s.Ledger.classify(s.key.Time, class, gain)
	}
}

// applyEffects moves the tokens of a transition whose effect is not fixed. Every weight reads the marking before the firing.
func (s *Stepper) applyEffects(move *compile.Move, transition int32) {
	s.amounts = s.amounts[:0]
	for i := range move.Effects {
		amount, ok := s.weight(&move.Effects[i])
		if !ok {
			s.failWeight(s.key.Time, transition, &move.Effects[i])
		}
		s.amounts = append(s.amounts, amount)
	}
	arcs := s.program.Net.ArcsOf(s.program.Transitions[transition])
	for i := range move.Effects {
		e := &move.Effects[i]
		gain := s.amounts[i]
		switch e.Kind {
		case petri.In:
			gain = -gain
		case petri.Reset:
			gain = -s.marking()[e.Place]
		}
		if e.Place != none {
			s.add(e.Place, gain, transition)
		}
		if class := s.program.PlaceClass[arcs[e.Arc].Place]; class != 0 && gain != 0 {
			s.noteChange(class, gain)
		}
	}
}

// add changes a place of the region in hand, on behalf of a transition.
func (s *Stepper) add(place int32, tokens int64, transition int32) {
	tokens += s.Words[s.places+place]
	if tokens > petri.MaxTokens {
		s.failOverflow(transition, place)
	}
	s.Set(s.places+place, tokens)
}
