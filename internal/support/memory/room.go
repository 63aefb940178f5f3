package memory

import (
	"fmt"
	"math"
	"runtime/metrics"
	"sync/atomic"
)

// Room is the process's memory under the limit that leaves it least, in bytes.
type Room struct {
	Used, Free int64  // garbage counts as used
	Limit      string // such as "on this machine"
}

// Total returns all that the process can hold.
func (r Room) Total() int64 { return r.Used + r.Free }

// limit is one bound on the runtime's memory.
type limit struct {
	bytes int64 // what other processes, and this one's code and reservations, leave of it
	name  string
	// mapped says that addresses count, and not pages in use. The runtime never gives an address back.
	mapped bool
}

// heap is the runtime's memory.
type heap struct {
	mapped int64
	idle   int64 // mapped, and holding nothing
}

func readHeap() heap {
	samples := []metrics.Sample{
		{Name: "/memory/classes/total:bytes"},
		{Name: "/memory/classes/heap/free:bytes"},
		{Name: "/memory/classes/heap/released:bytes"},
	}
	metrics.Read(samples)
	return heap{
		mapped: int64(samples[0].Value.Uint64()),
		idle:   int64(samples[1].Value.Uint64() + samples[2].Value.Uint64()),
	}
}

func (h heap) used() int64 { return h.mapped - h.idle }

// Used returns Room.Used alone, which takes no call to the system.
func Used() int64 { return readHeap().used() }

// Measure returns the room that there is now.
func Measure() Room {
	h := readHeap()
	limits := systemLimits(h)
	if bytes := pretended.Load(); bytes > 0 {
		limits = append(limits, limit{bytes: bytes, name: "under the limit of a test"})
	}
	return tightest(limits, h)
}

// Each limit keeps a margin for small claims, and for the collector's records, which grow with the heap.
const (
	fixedMargin = 4 * Small
	marginShare = 32
)

func tightest(limits []limit, h heap) Room {
	room := Room{Used: h.used(), Free: math.MaxInt - h.used(), Limit: "within reach of an address"}
	for _, l := range limits {
		free := l.bytes - l.bytes/marginShare - fixedMargin - h.used()
		if l.mapped {
			free -= h.idle / 4 // it lies in pieces, and some are too small for what comes next
		}
		if free < room.Free {
			room.Free = max(free, 0)
			room.Limit = l.name
		}
	}
	return room
}

func under(name string, bytes int64) string {
	return fmt.Sprintf("left under %s of %d MiB", name, mebibytes(bytes))
}

const onMachine = "available on this machine"

var pretended atomic.Int64

// Pretend is for tests. It adds a limit that leaves about so many bytes free, until restore is called.
func Pretend(free int64) (restore func()) {
	collect()
	bytes := Used() + free + fixedMargin
	pretended.Store(bytes + bytes/(marginShare-1))
	return func() { pretended.Store(0) }
}
