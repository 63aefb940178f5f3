// Package calendar finds the earliest of many times that keep changing.
//
// It is a tournament tree. A change costs one pass from a leaf to the root whose addresses are known in advance
// and whose comparisons need no branch, however the times are spread and however many of them tie.
package calendar

import "math"

// Time is the bit pattern of a non-negative float64, which sorts as the number does.
type Time = uint64

// Never is the Time of +Inf. A slot that is not due holds Never or more.
const Never Time = 0x7ff0000000000000

// Idle is what a slot holds while it is not due. It differs by slot, so that idle slots do not tie.
func Idle(slot int32) Time { return Never + Time(slot) }

// Float returns a Time as a number.
func Float(t Time) float64 { return math.Float64frombits(min(t, Never)) }

type node struct {
	time Time
	slot int
}

// Calendar holds a time for each of its slots.
type Calendar struct {
	nodes []node // the root is nodes[1], and the second half are the leaves
	// Ties orders slots with equal times, lowest first. Set a slot's time after changing its tie.
	Ties []uint64
}

// Grow makes room for at least this many slots. New ones are idle.
func (c *Calendar) Grow(slots int) {
	old := len(c.Ties)
	if slots <= old && old > 0 {
		return
	}
	slots = max(slots, 2*old, 1)
	nodes := make([]node, 2*slots)
	copy(nodes[slots:], c.nodes[old:])
	for slot := old; slot < slots; slot++ {
		nodes[slots+slot] = node{Idle(int32(slot)), slot}
	}
	c.nodes, c.Ties = nodes, append(c.Ties, make([]uint64, slots-old)...)
	for i := slots - 1; i > 0; i-- {
		left, right := nodes[2*i], nodes[2*i+1]
		if right.time < left.time || right.time == left.time && c.Ties[right.slot] < c.Ties[left.slot] {
			left = right
		}
		nodes[i] = left
	}
}

// Min returns the earliest slot and its time.
func (c *Calendar) Min() (Time, int32) {
	root := &c.nodes[1]
	return root.time, int32(root.slot)
}

// Due returns the time of a slot.
func (c *Calendar) Due(slot int32) Time { return c.nodes[len(c.Ties)+int(slot)].time }

// Pending counts the slots that are due.
func (c *Calendar) Pending() (count int) {
	for _, leaf := range c.nodes[len(c.Ties):] {
		if leaf.time < Never {
			count++
		}
	}
	return count
}

// Set changes the time of a slot.
func (c *Calendar) Set(slot int32, time Time) {
	nodes, winner := c.nodes, int(slot)
	i := uint(len(c.Ties) + winner)
	for ; i > 1; i >>= 1 {
		nodes[i] = node{time, winner}
		rival := nodes[i^1]
		if rival.time == time {
			c.setTied(i)
			return
		}
		if rival.time < time {
			time, winner = rival.time, rival.slot
		}
	}
	nodes[1] = node{time, winner}
}

// setTied finishes Set from node i upwards. Apart from Set, it leaves that loop free of branches.
func (c *Calendar) setTied(i uint) {
	nodes, winner := c.nodes, c.nodes[i]
	for ; i > 1; i >>= 1 {
		if rival := nodes[i^1]; rival.time < winner.time || rival.time == winner.time && c.Ties[rival.slot] < c.Ties[winner.slot] {
			winner = rival
		}
		nodes[i>>1] = winner
	}
}
