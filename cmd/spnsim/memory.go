package main

import (
	"os"
	"runtime"
	"runtime/debug"
	"time"

	"github.com/spnsim/spnsim"
	"github.com/spnsim/spnsim/internal/net/source"
	"github.com/spnsim/spnsim/internal/support/memory"
	_ "github.com/spnsim/spnsim/internal/support/onearena" // leaves the heap more of a limit on address space
	"github.com/spnsim/spnsim/internal/support/option"
	"github.com/spnsim/spnsim/internal/ui/output"
	"github.com/spnsim/spnsim/petri"
)

// watchMemory keeps garbage from filling the memory, and ends the command if work that no estimate foresaw does.
// It never returns, and asks the system nothing while the heap is small or steady.
func (a *app) watchMemory() {
	const pause = 10 * time.Millisecond
	for last := memory.Used(); ; time.Sleep(pause) {
		used := memory.Used()
		if used < last+memory.Small {
			last = min(last, used)
			continue
		}
		last = used
		room := memory.Measure()
		fitCollector(room)
		if room.Free == 0 {
			runtime.GC()
			room = memory.Measure()
		}
		if room.Free == 0 {
			shortage := &memory.Shortage{Needed: room.Used + memory.Small, AtLeast: true, Room: room}
			a.exit(source.TooLarge(shortage, petri.Position{}, "this command", source.SmallerNet))
		}
	}
}

// fitCollector makes the collector work harder as the room runs out, unless the user has given it settings.
func fitCollector(room memory.Room) {
	if os.Getenv("GOMEMLIMIT") != "" || os.Getenv("GOGC") != "" || room.Used < room.Total()/8 {
		return
	}
	// The limit alone would let garbage use up addresses, and leave them in pieces too small for a large list.
	debug.SetGCPercent(25)
	debug.SetMemoryLimit(room.Total())
}

// affordWriting refuses a result whose text would not fit. By now the run's own memory is free, so that is rare.
func (j *job) affordWriting(r *spnsim.Result) error {
	bytesPerRow := 200
	if j.format == output.JSON {
		bytesPerRow = 500
	}
	rows := len(r.Places) + len(r.Transitions) + len(r.Measures)*(1+len(r.Transient))
	return source.TooLarge(memory.Check(int64(bytesPerRow)*int64(rows)), petri.Position{}, "writing the results",
		option.Plain("ask for fewer figures"))
}
