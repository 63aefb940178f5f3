package study

import (
	"cmp"
	"context"
	"math"

	"github.com/spnsim/spnsim/internal/kernel/wire"
	"github.com/spnsim/spnsim/internal/run/engine"
)

// single is one long run, with its traces, progress and checkpoints.
type single struct {
	*simulation
	reporter        *reporter
	saver           *saver
	trace, arrivals *rows
	pause           context.CancelFunc // ends the leg under way
	savedFirings    uint64
	notes           []string
}

func (s Study) runSingle(ctx context.Context, e *Experiment) (*Summary, error) {
	run := &single{simulation: e.newSimulation(e.warmup, true), reporter: s.Observer.reporter(), saver: s.Checkpoints.saver()}
	return run.carryOut(ctx)
}

func (s *single) carryOut(ctx context.Context) (*Summary, error) {
	if err := s.open(); err != nil {
		return nil, err
	}
	defer s.trajectory.Close()
	stop, err := s.run(ctx)
	err = cmp.Or(err, s.trace.flush(), s.arrivals.flush())
	if err != nil {
		return nil, err
	}
	summary := s.summarise(stop)
	summary.EngineNotes = append(summary.EngineNotes, s.notes...)
	return summary, nil
}

// open starts the trajectory. It touches the trace last, when nothing else can be refused.
func (s *single) open() error {
	start := engine.Start{Sink: s.sink()}
	var from *savedRun
	if s.saver.From != nil && s.saver.From.Run != nil {
		from = s.experiment.withDerived(*s.saver.From.Run)
	}
	if from != nil && from.Warmup < s.origin {
		from = nil
		s.notes = append(s.notes,
			"the net's own warm-up fits before this horizon, and did not before the checkpoint's, so the run starts again")
	}
	if from != nil {
		if err := s.resume(from, &start); err != nil {
			return err
		}
	}
	if err := s.start(start); err != nil {
		return err
	}
	s.savedFirings = s.trajectory.Totals().Firings
	// Each extra leg ends in a barrier, which would count against a modelled machine.
	s.Rough = s.Rough || from == nil && s.Width > 0 && !s.trajectory.Stats().Modelled
	if err := s.openTrace(from); err != nil {
		s.trajectory.Close()
		return err
	}
	return nil
}

// sink connects the observer to what the trajectory commits.
func (s *single) sink() wire.Sink {
	observer := s.reporter.Observer
	sink := wire.Sink{Progress: s.progress}
	if observer.Trace != nil {
		s.trace = &rows{name: "trace", out: observer.Trace}
		sink.Trace = s.trace.firings(s.experiment.net)
	}
	if observer.Arrivals != nil {
		s.arrivals = &rows{name: "arrivals", out: observer.Arrivals, pending: []byte(arrivalsHeader)}
		sink.Arrivals = s.arrivals.arrivals
	} else if observer.Listener != nil {
		sink.Arrivals, sink.Listening = observer.Listener.Arrived, observer.Listener.Listening
	}
	return sink
}

func (s *single) resume(from *savedRun, start *engine.Start) (err error) {
	e, file := s.experiment, s.saver.FromFile
	start.From, err = s.restore(from, file)
	if err != nil {
		return err
	}
	const remedy = "resume to the same or a later horizon"
	switch state := start.From; {
	case state.Time > e.until || from.Warmup != s.origin:
		return engine.Refuse(remedy, "%s is at time %v of a run that measures from %v, past the horizon of %v",
			file, state.Time, from.Warmup, e.until)
	case e.firings > 0 && e.firings < state.Totals.Firings && e.task.Settings.Firings != s.saver.From.Task.Settings.Firings:
		return engine.Refuse(remedy, "%s is at %d firings, past the limit of %d", file, state.Totals.Firings, e.firings)
	}
	return nil
}

func (s *single) openTrace(from *savedRun) error {
	switch {
	case s.trace == nil && from != nil && from.Trace != nil:
		s.notes = append(s.notes, "the checkpoint's run wrote a trace, and this one does not")
	case s.trace != nil && s.saver.From == nil:
		s.trace.pending = []byte(traceHeader)
	case s.trace != nil:
		var end *traceEnd
		if from != nil {
			end = from.Trace
		}
		continued, err := s.trace.resume(end)
		if !continued && from != nil {
			s.notes = append(s.notes, "the trace holds only the firings after the checkpoint")
		}
		return err
	}
	return nil
}

// run simulates to the end, and pauses for each checkpoint.
func (s *single) run(ctx context.Context) (stop string, err error) {
	if s.saver.Save == nil {
		return s.finish(ctx)
	}
	if !s.saver.ofPart {
		if err := s.save(); err != nil {
			return "", err
		}
	}
	for stop == "" || stop == stopInterrupted && ctx.Err() == nil {
		var leg context.Context
		leg, s.pause = context.WithCancel(ctx)
		stop, err = s.finish(leg)
		s.pause()
		if err != nil || s.saver.ofPart && stop != stopInterrupted {
			return stop, err
		}
		if err := s.save(); err != nil {
			return "", err
		}
	}
	return stop, nil
}

func (s *single) save() error {
	saved, err := s.saved()
	if err != nil {
		return err
	}
	if saved == nil {
		return s.saver.save(Saved{})
	}
	if s.trace != nil {
		saved.Trace, err = s.trace.sync()
		if err != nil {
			return err
		}
	}
	s.savedFirings = saved.State.Totals.Firings
	return s.saver.save(Saved{Run: saved})
}

// progress is called after each GVT round, or each slice of the sequential engine.
func (s *single) progress(gvt float64) {
	firings := s.trajectory.Totals().Firings
	if firings > s.savedFirings && s.saver.due() {
		s.pause()
	}
	if !s.reporter.due() {
		return
	}
	e := s.experiment
	now := min(max(gvt, 0), e.until)
	fraction := now / e.until
	if e.firings > 0 {
		fraction = min(max(fraction, float64(firings)/float64(e.firings)), 1)
	}
	if s.precise {
		fraction = math.NaN()
	}
	s.reporter.report(Progress{Fraction: fraction, Time: now, Firings: firings, Total: 1, Snapshot: s.snapshot, Work: s.trajectory.Stats})
}

// snapshot sums up the cells so far, which are whole even in the middle of a leg.
func (s *single) snapshot() *Summary {
	if len(s.Cells) == 0 {
		return nil
	}
	measuresOnly := *s.experiment
	measuresOnly.all, measuresOnly.times, measuresOnly.histograms = false, nil, nil
	end := s.cellEnd(len(s.Cells) - 1)
	firings := s.trajectory.Totals().Firings
	b := s.batches(end, s.Cells[len(s.Cells)-1], firings)
	soFar := &tally{Warmup: b.warmup(), Count: 1, End: end, Firings: firings}
	return measuresOnly.summarise(soFar, stopRunning, b.evidence(), s.trajectory.Stats())
}

func (s *single) summarise(stop string) *Summary {
	e, end := s.experiment, s.end()
	if end < 0 {
		return e.summarise(e.newTally(e.warmup), stop, nil, finalWork(s.trajectory))
	}
	b := s.batches(end, s.Read(end), s.trajectory.Totals().Firings)
	t, replication := e.newTally(b.warmup()), s.conclude(stop, b.warmup())
	t.Unsettled = b.unsettled
	t.add(&replication, e.censorable)
	return e.summarise(t, stop, b.evidence(), finalWork(s.trajectory))
}
