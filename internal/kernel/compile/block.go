package compile

import (
	"math"
	"unsafe"

	"github.com/spnsim/spnsim/internal/kernel/calendar"
)

// A region's state is one block of words, so that a step finds nearly all that it needs in a cache line or two:
//
//	head | tokens of each place | target of each send, two to a word | value of each node | timers
//
// A region is known by the index of its first word.

// Region is the head of a block.
type Region struct {
	// Due is when the next of its rate transitions fires. They all share this one clock.
	Due calendar.Time
	// First is its first transition. It is also the clock's tie, and names the region in hashes.
	First int64
	Shape int32
	Slot  int32  // of its clock, in the calendar's tree
	Chain uint32 // the Hops of its clock's step
	// These belong to Time Warp, which would pay a cache miss for keeping them apart.
	Depth  uint32 // see wire.Message
	Latest uint32 // the number of its latest step
	_      uint32
}

const (
	// HeadWords is the length of a head, and so where the places start.
	HeadWords = int32(unsafe.Sizeof(Region{}) / 8)
	// ChainWord is the word of a head that holds Chain and Depth.
	ChainWord = int32(unsafe.Offsetof(Region{}.Chain) / 8)
)

// The words of a timer. Like a head, it starts with a due time and a tie. Links are the indices of words.
const (
	TimerDue = iota
	TimerTie
	TimerOwner // its region and its group
	TimerState // its Hops while it runs; while it is paused, a negative number that holds what remains
	TimerSlot  // in the calendar's tree
	TimerPrev
	TimerNext
	TimerWords
)

// The words of a delay transition. With one server, its only timer follows ListRunning, without links.
// With more, its timers form a ring in the order of their creation, the running ones before the paused ones.
const (
	ListRunning = iota // how many timers run
	ListFree           // the top of a stack of its unused timers, linked by TimerNext
	ListPaused         // its oldest paused timer, or the ring's head
	ListLast
	ListFirst
	listWords

	OnlyTimer = ListRunning + 1
	// ListHead is where a timer would start that had ListLast and ListFirst for links. It closes the ring.
	ListHead = ListLast - TimerPrev
)

func timerWordsFor(servers int64) int32 {
	if servers == 1 {
		return OnlyTimer + TimerPrev
	}
	return listWords
}

// RegionAt views the words from r on as a Region. Every block is at least that long.
func RegionAt(words []int64, r int32) *Region { return (*Region)(unsafe.Pointer(&words[r])) }

// Halves views words as twice as many int32s, which is how targets are stored.
func Halves(words []int64) []int32 {
	return unsafe.Slice((*int32)(unsafe.Pointer(unsafe.SliceData(words))), 2*len(words))
}

// IsClockTie tells a clock from a timer, whose tie has the rank of its priority in its high bits.
func IsClockTie(tie uint64) bool { return tie <= math.MaxInt32 }
