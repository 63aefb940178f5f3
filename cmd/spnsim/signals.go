package main

import (
	"context"
	"os"
	"os/signal"
	"syscall"
	"time"
)

// echoWindow is how soon after the first signal another counts as the same one:
// timeout(1) and its like signal both the process and its group.
const echoWindow = 100 * time.Millisecond

// handleSignals makes Ctrl-C end a stoppable stretch of work in good order. Anywhere else, or a second time, it quits at once.
func (a *app) handleSignals() {
	// A write to a closed pipe then fails, and does not kill the process with its drafts lying about.
	signal.Ignore(syscall.SIGPIPE)
	signals := make(chan os.Signal, 2)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM)
	if !signal.Ignored(syscall.SIGHUP) { // as under nohup
		signal.Notify(signals, syscall.SIGHUP)
	}
	go func() {
		<-signals
		first := time.Now()
		a.interrupted.Store(true)
		if stop := a.stop.Load(); stop != nil {
			(*stop)()
			for range signals {
				if time.Since(first) > echoWindow {
					break
				}
			}
		}
		a.exiting.Lock()
		a.files.Discard()
		os.Exit(exitInterrupted)
	}()
}

// stoppable returns a context that the first Ctrl-C or SIGTERM ends. The command should then print what it has.
func (a *app) stoppable() context.Context {
	ctx, stop := context.WithCancel(context.Background())
	a.stop.Store(&stop)
	return ctx
}
