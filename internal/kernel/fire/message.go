package fire

import (
	"math"

	"github.com/spnsim/spnsim/internal/support/slice"
)

// Key orders all steps. It depends on the net and the seed alone, and an effect's key is above its cause's.
type Key struct {
	Time float64
	Tie  uint64 // the rank, within its instant, of the timed firing at the root of the cascade
	ID   uint64 // the step's identity, from which its random numbers come
	Hops uint32 // the firings in the causal chain since time last passed
	// Region is where the step happens, as its LP numbers it. It has no part in the order.
	Region int32
}

// End is above the key of every step.
var End = Key{Time: math.Inf(1)}

// After returns a key above all steps at a time, and below all later ones.
func After(time float64) Key {
	return Key{Time: time, Tie: math.MaxUint64, Hops: math.MaxUint32, ID: math.MaxUint64}
}

// Before reports whether k comes before o.
func (k *Key) Before(o *Key) bool {
	switch {
	case k.Time != o.Time:
		return k.Time < o.Time
	case k.Tie != o.Tie:
		return k.Tie < o.Tie
	case k.Hops != o.Hops:
		return k.Hops < o.Hops
	}
	return k.ID < o.ID
}

// Compare returns -1, 0 or 1 as k comes before, with or after o.
func (k *Key) Compare(o *Key) int {
	switch {
	case k.Before(o):
		return -1
	case o.Before(k):
		return 1
	}
	return 0
}

// Lower makes k the earlier of k and o.
func (k *Key) Lower(o *Key) {
	if o.Before(k) {
		*k = *o
	}
}

// Message is a token message: what one firing gives to one other region. Its key settles all of it but Amount and Depth.
// While it has not left its Machine, a negative Region stands for a region of another LP: see Machine.Remote.
type Message struct {
	Key
	Amount int64  // the weight of the inlet's marking-dependent arc
	Inlet  int32  // which places get how many tokens
	Source int32  // the transition that sent it, as the Program numbers it, or Anti
	Depth  uint32 // the crossings between LPs on the longest causal chain that leads to it
}

// Anti is the Source of an antimessage.
const Anti = -1

// nudge is the inlet without tokens. It makes a region fire the immediates that are still enabled.
const nudge = 0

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

// Queue is a binary heap of messages, the earliest first.
type Queue []Message

// NewQueue returns an empty queue with cache lines of its own.
func NewQueue() Queue { return make(Queue, 0, 16) }

// Push adds a message.
func (q *Queue) Push(m *Message) {
	*q = slice.Extend(*q, 1)
	heap, i := *q, len(*q)-1
	for ; i > 0 && m.precedes(&heap[(i-1)/2]); i = (i - 1) / 2 {
		heap[i] = heap[(i-1)/2]
	}
	// Field by field, as wider loads of a message that was just written would stall the processor.
	to := &heap[i]
	to.Time, to.Tie, to.ID, to.Hops, to.Region = m.Time, m.Tie, m.ID, m.Hops, m.Region
	to.Amount, to.Inlet, to.Source, to.Depth = m.Amount, m.Inlet, m.Source, m.Depth
}

// Pop drops the earliest message.
func (q *Queue) Pop() {
	heap, n := *q, len(*q)-1
	*q = heap[:n]
	if n == 0 {
		return
	}
	last, i := &heap[n], 0
	for child := 1; child < n; child = 2*i + 1 {
		if child+1 < n && heap[child+1].precedes(&heap[child]) {
			child++
		}
		if !heap[child].precedes(last) {
			break
		}
		heap[i], i = heap[child], child
	}
	heap[i] = *last
}
