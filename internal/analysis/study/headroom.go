package study

import (
	"sync"
	"weak"

	"github.com/spnsim/spnsim/internal/support/memory"
)

// headroom is memory that is never touched. With a heap of a few megabytes, short replications would start the collector
// hundreds of times a second, and each start stops all cores. While it is held, the collector takes the heap to be larger.
// Unlike a change of the collector's settings, that leaves nothing behind in the program that called.
type headroom [32 << 20]byte

var shared struct {
	sync.Mutex
	room weak.Pointer[headroom]
}

// takeHeadroom returns the one that all experiments under way share, or nil if memory is too scarce for it.
func takeHeadroom() *headroom {
	shared.Lock()
	defer shared.Unlock()
	room := shared.room.Value()
	if room == nil && memory.Measure().Free > 8*int64(len(headroom{})) {
		room = new(headroom)
		shared.room = weak.Make(room)
	}
	return room
}
