package main

import (
	"context"
	"errors"
	"os"
	"sync"
	"sync/atomic"

	"github.com/spnsim/spnsim/internal/support/option"
	"github.com/spnsim/spnsim/internal/ui/output"
	"github.com/spnsim/spnsim/petri"
)

const (
	exitDone        = 0
	exitFailed      = 1
	exitBadInput    = 2
	exitInterrupted = 130
)

// app is what all commands share.
type app struct {
	console *output.Console
	files   output.Files

	parsed      bool // cobra accepted the command line
	ranShort    bool // a run was stopped for want of memory
	interrupted atomic.Bool
	exiting     sync.Mutex // taken for good, so that a command cut off by a signal reports no fault of its own
	stop        atomic.Pointer[context.CancelFunc]
}

func main() {
	a := &app{console: output.NewConsole()}
	a.handleSignals()
	go a.watchMemory()
	a.exit(newRoot(a).Execute())
}

func (a *app) exit(err error) {
	a.exiting.Lock()
	status := a.conclude(err)
	for _, path := range a.files.Discard() {
		a.console.Note("what was written so far is in " + path)
	}
	os.Exit(status)
}

// conclude reports how a command ended, and returns the exit status.
func (a *app) conclude(err error) int {
	if err == nil || errors.Is(err, output.ErrClosedPipe) || errors.Is(err, context.Canceled) {
		if a.interrupted.Load() {
			return exitInterrupted
		}
		if a.ranShort {
			return exitFailed
		}
		if !errors.Is(err, context.Canceled) {
			return exitDone
		}
	}
	a.console.Error(option.TextOf(err).In(option.Flags))
	if _, bad := errors.AsType[*petri.Error](err); bad || !a.parsed {
		return exitBadInput
	}
	return exitFailed
}

// misuse returns an error in what the user typed.
func misuse(remedy, cause string, args ...any) error {
	return &petri.Error{Cause: option.Textf(cause, args...).In(option.Flags), Remedy: remedy}
}
