package calendar

import (
	"math/bits"
	"slices"
	"unsafe"
)

// Tree is a tournament between a time for each of its slots. A change costs one pass from a leaf to the root
// whose comparisons need no branch, however the times are spread and however many of them tie.
type Tree struct {
	// Nodes has the root at 1, and the leaves in its second half. So node i has its parent at i>>1 and its sibling at i^1.
	Nodes []Node
	// Ties orders slots with equal times, lowest first. Set a slot's time after changing its tie.
	Ties []uint64
}

// Node is the winner of part of a Tree.
type Node struct {
	Time Time
	// ID has the slot in its low 32 bits, and whatever the caller likes in the others.
	ID uint64
}

// distinct gives each slot a Never of its own, so that idle slots do not tie.
func distinct(time Time, id uint64) Time {
	// A branch would be a toss-up. Instead, only Never overflows into the sign bit, and the shift spreads that bit into a mask.
	const toSignBit, spreadSign = 1<<63 - Never, 63
	return time + Time(uint32(id))&Time(int64(time+toSignBit)>>spreadSign)
}

// Grow makes room for at least this many slots. New ones are idle.
func (t *Tree) Grow(slots int) {
	old := len(t.Ties)
	if slots <= old && old > 0 {
		return
	}
	// With all leaves at one depth, the end of a pass is never mispredicted.
	slots = 1 << bits.Len(uint(max(slots, 1)-1)) // the next power of two
	nodes := slices.Grow(t.Nodes, 2*(slots-old))[:2*slots]
	copy(nodes[slots:], t.Nodes[old:])
	for slot := uint64(old); slot < uint64(slots); slot++ {
		nodes[uint64(slots)+slot] = Node{distinct(Never, slot), slot}
	}
	t.Nodes = nodes
	t.Ties = append(t.Ties, make([]uint64, slots-old)...)
	for i := slots - 1; i > 0; i-- {
		nodes[i] = t.winner(nodes[2*i], nodes[2*i+1])
	}
}

// Emptied returns a tree without slots that reuses the memory.
func (t *Tree) Emptied() Tree { return Tree{t.Nodes[:0], t.Ties[:0]} }

// Min returns the earliest time, which is Never or more if there is none, and its ID.
func (t *Tree) Min() (Time, uint64) { return t.Nodes[1].Time, t.Nodes[1].ID }

// Leaves returns the time and ID of each slot.
func (t *Tree) Leaves() []Node { return t.Nodes[len(t.Ties):] }

// Set changes the time of the slot in id.
func (t *Tree) Set(id uint64, time Time) {
	if !t.trySet(id, distinct(time, id)) {
		t.breakTies(id)
	}
}

// trySet gives up at a tie.
func (t *Tree) trySet(id uint64, time Time) (ok bool) {
	nodes := t.Nodes
	for i := uint(len(t.Ties)) + uint(uint32(id)); i > 1; i >>= 1 {
		nodes[i] = Node{time, id}
		rival := nodes[i^1]
		if rival.Time == time {
			return false
		}
		if rival.Time < time {
			time, id = rival.Time, rival.ID
		}
	}
	nodes[1] = Node{time, id}
	return true
}

// TrySetTwo is Set for two slots in one pass, and returns the new Min. If they are one slot, the second counts.
// It gives up at a tie, so that it calls nothing and needs no stack frame. Then Set both.
func (t *Tree) TrySetTwo(idA uint64, timeA Time, idB uint64, timeB Time) (earliest Time, id uint64, ok bool) {
	a, b := Node{distinct(timeA, idA), idA}, Node{distinct(timeB, idB), idB}
	// i and j are offsets in bytes, unchecked: the loop has no register to spare.
	// So a sibling is at i^size, and a parent at half the offset, rounded down to a whole node.
	const size = unsafe.Sizeof(Node{})
	const withinNode = size - 1
	nodes := unsafe.Pointer(unsafe.SliceData(t.Nodes))
	leaves := uintptr(len(t.Ties))
	i, j := (leaves+uintptr(uint32(a.ID)))*size, (leaves+uintptr(uint32(b.ID)))*size
	for ; j > size; i, j = i>>1&^withinNode, j>>1&^withinNode {
		*(*Node)(unsafe.Add(nodes, i)) = a
		*(*Node)(unsafe.Add(nodes, j)) = b
		p := *(*Node)(unsafe.Add(nodes, i^size))
		if p.Time == a.Time {
			return 0, 0, false
		}
		if p.Time < a.Time {
			a = p
		}
		q := *(*Node)(unsafe.Add(nodes, j^size))
		if q.Time == b.Time {
			return 0, 0, false
		}
		if q.Time < b.Time {
			b = q
		}
	}
	*(*Node)(unsafe.Add(nodes, size)) = b
	return b.Time, b.ID, true
}

// breakTies plays a slot's matches again, with regard to Ties.
func (t *Tree) breakTies(id uint64) {
	for i := len(t.Ties) + int(uint32(id)); i > 1; i >>= 1 {
		t.Nodes[i>>1] = t.winner(t.Nodes[i], t.Nodes[i^1])
	}
}

func (t *Tree) winner(a, b Node) Node {
	if b.Time < a.Time || b.Time == a.Time && t.Ties[uint32(b.ID)] < t.Ties[uint32(a.ID)] {
		return b
	}
	return a
}
