package page

import (
	"context"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/spnsim/spnsim"
	"github.com/spnsim/spnsim/internal/support/option"
)

// race is one press of Start: a run for each protocol, on one seed.
type race struct {
	loaded  *loaded
	runs    []*run
	replay  *replay // nil where tokens are not shown
	cancel  context.CancelFunc
	group   sync.WaitGroup
	running atomic.Int32
}

type run struct {
	options spnsim.Options
	netArgs []string
	unsaved string // the file in which the command needs the editor's text
	record  *record
}

// startRace starts the runs of a form that has no error.
func (s *Server) startRace(ctx context.Context, l *loaded, throttle *throttle, steps int) (*race, error) {
	protocols := l.form.protocols()
	if err := s.reserve(len(protocols)); err != nil {
		return nil, err
	}
	r := &race{loaded: l}
	ctx, r.cancel = context.WithCancel(ctx)
	if !l.view.Large && !l.replicated() {
		r.replay = &replay{net: l.net, seed: l.seed()}
	}
	r.running.Store(int32(len(protocols)))
	for _, protocol := range protocols {
		one := &run{options: l.options, record: newRecord()}
		one.options.Protocol = protocol
		one.options.Seed = new(l.seed())
		one.netArgs, one.unsaved = s.config.netArgs(&l.form, l.model.Format)
		r.runs = append(r.runs, one)
		r.group.Go(func() {
			result, notes, err := one.simulate(ctx, l, pacer{throttle: throttle, steps: steps})
			s.release()
			one.record.end(result, err, notes)
			r.running.Add(-1)
		})
	}
	return r, nil
}

// stop returns when the runs have ended.
func (r *race) stop() {
	r.cancel()
	r.group.Wait()
}

func (r *run) simulate(ctx context.Context, l *loaded, pacer pacer) (result *spnsim.Result, notes []string, err error) {
	o, options := newObserver(ctx, r.record, pacer, l.replicated()), r.options
	options.Listener = o
	options.Progress, options.ProgressEvery = o.progress, time.Nanosecond // the observer knows best how often
	result, err = spnsim.Run(ctx, l.model, options)
	if err != nil {
		return nil, nil, err
	}
	result.Engine.Seconds -= o.pacer.held.Seconds()
	// The downloads are what the command would write, so they name flags.
	shown := result.Worded(label)
	result = result.Worded(option.Flags)
	if o.pacer.held > 0 && result.Engine.LPs > 1 && !o.modelled && !o.replicated {
		const slowed = "on real cores, pauses and slow motion count among the LPs' shares of time; measure those at full speed"
		shown.Warnings, result.Warnings = append(shown.Warnings, slowed), append(result.Warnings, slowed)
	}
	o.playBack()
	return result, slices.Concat(shown.Warnings, shown.Engine.Notes, shown.Notes), nil
}

// repeat returns the options that give this run again, or as much of it as was committed when it was stopped.
func (r *run) repeat(net *loaded, result *spnsim.Result) spnsim.Options {
	options := r.options
	switch {
	case result == nil || result.Stop != spnsim.StopInterrupted:
	case net.replicated() && result.Replications > 1:
		options.Replications = result.Replications
	case !net.replicated() && result.Until >= 0:
		options.Until = &result.Until
		if net.net.Run.Warmup != nil && *net.net.Run.Warmup >= result.Until {
			options.Warmup = new(0.0)
		}
	}
	return options
}
