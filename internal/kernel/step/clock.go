package step

import (
	"math"

	"github.com/spnsim/spnsim/internal/kernel/calendar"
	"github.com/spnsim/spnsim/internal/kernel/compile"
)

const never = calendar.Never

// rate returns the total rate of the region in hand. For a station the unit is one busy server's.
func (s *Stepper) rate() float64 {
	if s.shape.Station {
		return float64(fewer(s.shape.Servers, scarcest(s.head(s.key.Region), s.shape)))
	}
	if s.shape.RateRoot == none {
		return 0
	}
	return s.value(s.shape.RateRoot)
}

// redrawClock draws the time of the next rate firing in the region in hand, given its rate.
func (s *Stepper) redrawClock(rate float64) {
	wait := math.Inf(1)
	switch {
	case rate == 0:
	case s.shape.Station:
		wait = stationWait(s.sampler.Exp(), s.shape.Wait, int64(rate))
	default:
		wait = s.sampler.Exp() / rate
	}
	s.setClock(s.later(wait))
}

func (s *Stepper) setClock(due calendar.Time, chain uint32) {
	r := s.key.Region
	if s.Region(r).Chain != chain {
		s.EditHead(r).Chain = chain
	}
	s.Schedule(r, due)
	if s.shape.Early && due < never {
		s.sendEarly(r)
	}
}

// later returns when a wait that starts in the step in hand ends, and the Hops of the step there.
// A wait always ends after it starts. If only by the smallest step, the causal chain goes on, so that a loop of such waits is caught.
func (s *Stepper) later(wait float64) (due calendar.Time, chain uint32) {
	now := math.Float64bits(s.key.Time)
	due = after(now, wait)
	if !timePasses(now, due) {
		return now + 1, s.key.Hops + s.fired
	}
	return due, 0
}

// after adds a wait to a time. The conversion keeps a product in wait from being fused with the sum, which only some processors do.
func after(now calendar.Time, wait float64) calendar.Time {
	return math.Float64bits(math.Float64frombits(now) + float64(wait))
}

// timePasses reports whether due lies beyond the next float after now, whose bits are one more.
func timePasses(now, due calendar.Time) bool { return due > now+1 }

// scarcest returns the tokens of a region's emptiest place. A source has one word of endless tokens.
func scarcest(head *compile.Region, sh *compile.Shape) int64 {
	tokens := *word(head, compile.HeadWords)
	for place := int32(1); place < sh.Places; place++ {
		tokens = fewer(tokens, *word(head, compile.HeadWords+place))
	}
	return tokens
}

// fewer is min for counts, without a branch: the difference counts only where its sign bit is set.
// The compiler makes min a branch where its result indexes a table, and this one would be a toss-up.
func fewer(a, b int64) int64 { return a + (b-a)&((b-a)>>63) }

// winner returns the move that fires in a station's timed step.
func winner(sh *compile.Shape, id uint64) *compile.Move {
	return &sh.Moves[sh.Shares.Choose(winnerBits(id))]
}

// stationWait scales an exponential variate to a station's wait, given its mean with one busy server. With none busy it is +Inf.
func stationWait(exponential, mean float64, busy int64) float64 {
	if uint64(busy) < uint64(len(reciprocals)) {
		return exponential * (mean * reciprocals[busy])
	}
	return exponential * (mean * (1 / float64(busy)))
}

// Looking up 1/busy is quicker than dividing.
var reciprocals = func() (table [256]float64) {
	for busy := range table {
		table[busy] = 1 / float64(busy)
	}
	return table
}()
