package study

import (
	"io"
	"time"

	"github.com/spnsim/spnsim/internal/kernel/wire"
	"github.com/spnsim/spnsim/internal/run/engine"
)

// Observer is the one way to watch a study. Any field may be left out. Calls never overlap, and a single run waits for each.
type Observer struct {
	Progress func(Progress)
	Every    time.Duration // the least time between two calls of Progress

	// The rest is for a single run.
	Trace    io.Writer // takes the committed firings as CSV
	Arrivals io.Writer // takes the token messages as CSV, in place of the Listener
	Listener Listener
}

// Listener takes token messages as they reach their LPs.
type Listener interface {
	// Listening says, at a GVT round, whether Arrived wants those of the next. Those of the first always come.
	Listening() bool
	// Arrived takes those of a round, before its progress is reported. The slice is reused. An error ends the run.
	Arrived([]wire.Arrival) error
}

// Progress is as in package spnsim.
type Progress struct {
	Fraction, Time float64
	Firings        uint64
	Done, Total    int
	Snapshot       func() *Summary
	Work           func() engine.Stats
}

// Counted is the progress of so many whole runs, of which there is no snapshot.
func Counted(done, total int, firings uint64) Progress {
	return Progress{
		Fraction: float64(done) / float64(total), Firings: firings, Done: done, Total: total,
		Snapshot: func() *Summary { return nil },
	}
}

// reporter tells an observer of progress, and knows when that is next due.
type reporter struct {
	Observer
	last time.Time
}

func (o Observer) reporter() *reporter { return &reporter{o, time.Now()} }

func (r *reporter) due() bool { return r.Progress != nil && time.Since(r.last) >= r.Every }

// report starts the next wait when it is done, so that a slow observer cannot crowd out the run.
func (r *reporter) report(p Progress) {
	r.Progress(p)
	r.last = time.Now()
}
