package lp

import (
	"math"
	"slices"

	"github.com/spnsim/spnsim/internal/kernel/calendar"
	"github.com/spnsim/spnsim/internal/kernel/fire"
)

// inbox holds the messages that an LP has yet to execute. An antimessage joins the queue just ahead of
// its message, and the two vanish when they come to the front: no search is needed.
type inbox struct {
	queue fire.Queue
	antis int
	due   calendar.Time // of the first message; above every time in the calendar if there is none
}

func (b *inbox) push(msg *fire.Message) {
	b.queue.Push(msg)
	b.due = math.Float64bits(b.queue[0].Time)
}

func (b *inbox) pop() {
	b.queue.Pop()
	b.tidy()
}

// cancel annihilates a message that is in the inbox. Call tidy before using the inbox again.
func (b *inbox) cancel(msg fire.Message) {
	msg.Source = fire.Anti
	b.queue.Push(&msg)
	b.antis++
}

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
	for owed := 0; owed > 0 || len(b.queue) > 0 && b.queue[0].Source == fire.Anti; b.queue.Pop() {
		if b.queue[0].Source == fire.Anti {
			owed++
			b.antis--
		} else {
			owed--
		}
	}
}

// sweep removes all pairs, so that those of the far future cannot pile up. A sorted slice is a heap.
func (b *inbox) sweep() {
	slices.SortFunc(b.queue, func(x, y fire.Message) int { return x.Compare(&y) })
	kept, owed := b.queue[:0], 0
	for _, msg := range b.queue {
		switch {
		case msg.Source == fire.Anti:
			owed++
		case owed > 0:
			owed--
		default:
			kept = append(kept, msg)
		}
	}
	b.queue, b.antis = kept, 0
}
