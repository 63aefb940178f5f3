package lp

import (
	"math"
	"slices"

	"github.com/spnsim/spnsim/internal/kernel/calendar"
	"github.com/spnsim/spnsim/internal/kernel/wire"
)

// inbox holds the messages that an LP has yet to execute. An antimessage joins the queue just ahead of
// its message, and the two vanish when they come to the front: no search is needed.
type inbox struct {
	queue wire.Queue
	antis int
	due   calendar.Time // of the first message; above every time in the calendar if there is none
}

func newInbox() inbox { return inbox{queue: wire.NewQueue(), due: math.MaxUint64} }

func (b *inbox) push(msg *wire.Message) {
	b.queue.Push(msg)
	b.due = math.Float64bits(b.queue[0].Time)
}

func (b *inbox) pop() {
	b.queue.Pop()
	b.tidy()
}

// cancel annihilates a message that is in the inbox. Call tidy before using the inbox again.
func (b *inbox) cancel(msg wire.Message) {
	msg.Source = wire.Anti
	b.queue.Push(&msg)
	b.antis++
}

// tidy leaves at the front a message that is not cancelled.
func (b *inbox) tidy() {
	if b.antis > 0 {
		b.annihilate()
	}
	b.due = math.MaxUint64
	if len(b.queue) > 0 {
		b.due = math.Float64bits(b.queue[0].Time)
	}
}

func (b *inbox) annihilate() {
	if b.antis > 256 && 3*b.antis > len(b.queue) {
		b.sweep()
	}
	// A message that was cancelled, sent again and cancelled again has both antimessages ahead of it.
	owed := 0
	for owed > 0 || len(b.queue) > 0 && b.queue[0].Source == wire.Anti {
		if b.queue[0].Source == wire.Anti {
			owed++
			b.antis--
		} else {
			owed--
		}
		b.queue.Pop()
	}
}

// sweep removes all pairs, so that those of the far future cannot pile up. A sorted slice is a heap.
func (b *inbox) sweep() {
	slices.SortFunc(b.queue, func(x, y wire.Message) int { return x.Compare(&y) })
	kept := b.queue[:0]
	owed := 0
	for _, msg := range b.queue {
		switch {
		case msg.Source == wire.Anti:
			owed++
		case owed > 0:
			owed--
		default:
			kept = append(kept, msg)
		}
	}
	b.queue = kept
	b.antis = 0
}
