package wire

import (
	"math"

	"github.com/spnsim/spnsim/internal/kernel/calendar"
	"github.com/spnsim/spnsim/internal/kernel/compile"
	"github.com/spnsim/spnsim/petri"
)

// Message is a token message: what one firing gives to one other region. Its key settles all of it but Amount and Depth.
// Until it leaves its LP, a negative Region stands for a region of another: see compile.Part.Remote.
type Message struct {
	Key
	Amount int64  // the weight of the inlet's marking-dependent arc
	Inlet  int32  // which places get how many tokens
	Source int32  // the transition that sent it, as the program numbers it, or Anti
	Depth  uint32 // the crossings between LPs on the longest causal chain that leads to it
}

// Anti is the Source of an antimessage.
const Anti = -1

// Envelope is a token message or an antimessage between two LPs. A channel must deliver each once, and in order.
type Envelope struct {
	Message
	From, To int32
}

// Fits reports whether a message from another process is one that an LP of a program can take.
func (m *Message) Fits(program *compile.Program, lp int) bool {
	return program.HasInlet(lp, m.Region, m.Inlet) &&
		math.Float64bits(m.Time) < calendar.Never &&
		m.Amount >= 0 && m.Amount <= petri.MaxTokens &&
		(m.Source == Anti || program.IsSource(m.Source))
}

// Deeper returns the greater of two depths. They may have wrapped, so it is the sign of their difference that tells.
func Deeper(a, b uint32) uint32 {
	if int32(b-a) > 0 {
		return b
	}
	return a
}

// Compare orders messages by key, and puts an antimessage just before the message that it cancels.
func (m *Message) Compare(o *Message) int {
	switch {
	case m.precedes(o):
		return -1
	case o.precedes(m):
		return 1
	}
	return 0
}

// precedes spells out Key.Before, since a queue spends its time here.
func (m *Message) precedes(o *Message) bool {
	switch {
	case m.Time != o.Time:
		return m.Time < o.Time
	case m.Tie != o.Tie:
		return m.Tie < o.Tie
	case m.Hops != o.Hops:
		return m.Hops < o.Hops
	case m.ID != o.ID:
		return m.ID < o.ID
	case m.Amount != o.Amount:
		return m.Amount < o.Amount
	}
	return m.Source < o.Source
}
