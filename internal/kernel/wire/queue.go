package wire

import "github.com/spnsim/spnsim/internal/support/slice"

// Queue is a binary heap of messages, the earliest first.
type Queue []Message

// NewQueue returns an empty queue with cache lines of its own.
func NewQueue() Queue { return make(Queue, 0, 16) }

// Push adds a message.
func (q *Queue) Push(m *Message) {
	*q = slice.Extend(*q, 1)
	heap := *q
	i := len(heap) - 1
	for ; i > 0 && m.precedes(&heap[(i-1)/2]); i = (i - 1) / 2 {
		heap[i] = heap[(i-1)/2]
	}
	// Field by field, for the reason that SetKey gives.
	to := &heap[i]
	to.SetKey(&m.Key)
	to.Inlet = m.Inlet
	to.Amount = m.Amount
	to.Source = m.Source
	to.Depth = m.Depth
}

// Pop drops the earliest message.
func (q *Queue) Pop() {
	heap := *q
	n := len(*q) - 1
	*q = heap[:n]
	if n == 0 {
		return
	}
	last := &heap[n]
	i := 0
	for child := 1; child < n; child = 2*i + 1 {
		if child+1 < n && heap[child+1].precedes(&heap[child]) {
			child++
		}
		if !heap[child].precedes(last) {
			break
		}
		heap[i] = heap[child]
		i = child
	}
	heap[i] = *last
}
