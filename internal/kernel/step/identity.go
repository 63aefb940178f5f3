package step

import (
	"math"

	"github.com/spnsim/spnsim/internal/kernel/calendar"
	"github.com/spnsim/spnsim/internal/kernel/compile"
	"github.com/spnsim/spnsim/internal/kernel/random"
	"github.com/spnsim/spnsim/internal/kernel/wire"
)

// A step's random numbers are hashes of its identity, which follows from the seed and from its cause.
// So there is no generator to roll back, and a step draws the same whenever and wherever it is taken.

// Odd constants that spread times, transitions and identities over all 64 bits before they are mixed.
const (
	timeStride       = 0xd1342543de82ef95
	transitionStride = 0xc2b2ae3d27d4eb4f
	hopStride        = 0xaf251af3b0f025b5
	// firingStride shifts a step's identity for each firing before the one that sends, far beyond its own draws.
	firingStride = random.Stride << 32 & math.MaxUint64
)

// alarmID names the timed step with this tie at this time.
func (s *Stepper) alarmID(time calendar.Time, tie uint64) uint64 {
	return s.Seed + time*timeStride + tie*transitionStride
}

// messageID names the message of a send, given its code and the identity of the firing.
func messageID(firing, code uint64) uint64 { return firing*hopStride + code }

// A station's step draws its wait first and its winner second, though it needs them the other way round.
// An arrival, which has no winner, then draws its wait as a departure does.
func waitBits(id uint64) uint64   { return random.Mix(id + random.Stride) }
func winnerBits(id uint64) uint64 { return random.Mix(id + 2*random.Stride&math.MaxUint64) }

// firingHash returns what a firing adds to the digest of a trajectory.
func firingHash(time calendar.Time, transition int32) uint64 {
	return random.Mix(time*timeStride + uint64(transition+1)*transitionStride)
}

// KeyOf sets key to that of an alarm's step.
func (s *Stepper) KeyOf(alarm int32, key *wire.Key) {
	due, tie := s.Due(alarm), s.Tie(alarm)
	key.Time = math.Float64frombits(due)
	key.Tie = tie
	key.ID = s.alarmID(due, tie)
	if compile.IsClockTie(tie) {
		key.Hops = s.Region(alarm).Chain
		key.Region = alarm
	} else {
		key.Hops = uint32(s.Words[alarm+compile.TimerState])
		key.Region = s.regionOf(alarm)
	}
}
