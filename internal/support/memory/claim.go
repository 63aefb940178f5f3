package memory

import (
	"errors"
	"fmt"
	"runtime"
	"sync"
)

// Small is the most that is taken without asking. The margin below each limit covers it.
const Small = 2 << 20

// claims is what has been promised and may not have been taken yet, so that two goroutines are not promised the same room.
var claims struct {
	sync.Mutex
	bytes int64
}

// Claim sets bytes aside, or returns a *Shortage. Call release once they have been taken.
func Claim(bytes int64) (release func(), err error) {
	if bytes <= Small {
		return func() {}, nil
	}
	claims.Lock()
	defer claims.Unlock()
	room := Measure()
	if claims.bytes+bytes > room.Free {
		collect()
		room = Measure()
	}
	if claims.bytes+bytes > room.Free {
		return nil, &Shortage{Needed: room.Used + claims.bytes + bytes, Room: room}
	}
	claims.bytes += bytes
	return func() {
		claims.Lock()
		defer claims.Unlock()
		claims.bytes -= bytes
	}, nil
}

// collect frees all garbage. What a sync.Pool holds outlives one collection.
func collect() {
	runtime.GC()
	runtime.GC()
}

// Check returns a *Shortage unless so many more bytes fit now.
func Check(bytes int64) error {
	release, err := Claim(bytes)
	if err == nil {
		release()
	}
	return err
}

// Shortage is the error of work that does not fit. Its message wants a subject in front, such as "this run".
type Shortage struct {
	Needed  int64 // with what the process holds already
	AtLeast bool  // the work would have grown further
	Room    Room
}

func (s *Shortage) Error() string {
	bound := "about"
	if s.AtLeast {
		bound = "at least"
	}
	// Rounding must not make the two figures equal.
	return fmt.Sprintf("needs %s %d MiB of memory, and there is %d MiB %s",
		bound, mebibytes(s.Needed)+1, mebibytes(s.Room.Total()), s.Room.Limit)
}

// IsShortage reports whether an error comes of a *Shortage.
func IsShortage(err error) bool {
	_, short := errors.AsType[*Shortage](err)
	return short
}

// Growing marks the error of a claim as that of work which has not reached its full size.
func Growing(err error) error {
	if shortage, short := errors.AsType[*Shortage](err); short {
		shortage.AtLeast = true
	}
	return err
}

func mebibytes(bytes int64) int64 { return bytes >> 20 }
