package fire

import (
	"unsafe"

	"github.com/spnsim/spnsim/internal/kernel/calendar"
)

// Region is the head of a region's block of words. After it come its places, the target of each of its sends, and then,
// unless it is a station, its nodes and timers. A step thus finds nearly all that it needs in a cache line or two.
// A region is known by the index of its first word.
type Region struct {
	due   calendar.Time // of its rate clock
	first int64         // its first transition, which is also its clock's tie, and names the region in hashes
	// Head and Depth belong to Time Warp, which would pay a cache miss for keeping them apart.
	Head  int64
	Depth uint32
	chain uint32 // the Hops of its clock's step
	shape int32
	slot  int32 // of its clock, in the tree
}

const headWords = int32(unsafe.Sizeof(Region{}) / 8)

// regionAt views the words from r on as a Region. Every block is at least that long.
func regionAt(words []int64, r int32) *Region { return (*Region)(unsafe.Pointer(&words[r])) }

// halves views words as twice as many int32s, which is how targets are stored.
func halves(words []int64) []int32 {
	return unsafe.Slice((*int32)(unsafe.Pointer(unsafe.SliceData(words))), 2*len(words))
}

// Region returns a region's head. The pointer is good until the machine's next step.
func (m *Machine) Region(r int32) *Region { return regionAt(m.words, r) }

func (m *Machine) shapeOf(r int32) *shape { return &m.shapes[m.Region(r).shape] }

// IsStation reports whether a region is a station.
func (m *Machine) IsStation(r int32) bool { return m.shapeOf(r).station }

// targets returns the region of each of a move's sends. A negative one is of another LP: see Remote.
func (m *Machine) targets(r int32, move *Move) []int32 {
	at := 2*int(r) + int(move.targets)
	return m.halves[at : at+len(move.sends)]
}

// Remote tells where a message with a negative Region goes.
func (m *Machine) Remote(region int32) Remote { return m.part.remotes[^region] }

func (m *Machine) source(r int32, move *Move) int32 { return int32(m.Region(r).first) + move.index }

// class returns the class of a move's firings, as Program.class packs it.
func (m *Machine) class(source int32, move *Move) int32 {
	if m.classOf != nil {
		return m.classOf[source]
	}
	return move.class
}
