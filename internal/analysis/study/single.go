package study

import (
	"cmp"
	"context"
	"math"

	"github.com/spnsim/spnsim/internal/analysis/checkpoint"
	"github.com/spnsim/spnsim/internal/analysis/measure"
	"github.com/spnsim/spnsim/internal/run/engine"
)

// savedRun is a single run between two instants.
type savedRun struct {
	State    checkpoint.State `json:"state"`
	Measures measure.State    `json:"measures"`
	Course   course           `json:"course"`
	Warmup   float64          `json:"warmup"`
	Trace    *traceEnd        `json:"trace,omitempty"`
}

// single is one long run, with its traces, progress and checkpoints.
type single struct {
	*walk
	hooks           Hooks
	trace, arrivals *rows
	reports, saves  pace
	pause           context.CancelFunc // ends the leg under way
	savedFirings    uint64
	notes           []string
}

func (e *Experiment) runSingle(ctx context.Context, hooks Hooks) (*Summary, error) {
	s := &single{walk: e.newWalk(e.warmup, true), hooks: hooks, reports: newPace(hooks.ProgressEvery), saves: newPace(hooks.SaveEvery)}
	if err := s.open(ctx); err != nil {
		return nil, err
	}
	defer s.trajectory.Close()
	stop, err := s.run(ctx)
	if err = cmp.Or(err, s.trace.flush(), s.arrivals.flush()); err != nil {
		return nil, err
	}
	summary := s.summarise(stop)
	summary.EngineNotes = append(summary.EngineNotes, s.notes...)
	return summary, nil
}

// open starts the trajectory. It touches the trace last, when nothing else can be refused.
func (s *single) open(ctx context.Context) error {
	e := s.experiment
	var start engine.Start
	var from *savedRun
	if s.hooks.From != nil && s.hooks.From.Run != nil {
		from = s.hooks.From.Run
	}
	if from != nil && from.Warmup < s.origin {
		from, s.notes = nil, append(s.notes,
			"the net's own warm-up fits before this horizon, and did not before the checkpoint's, so the run starts again")
	}
	if from != nil {
		if err := s.restore(from, &start); err != nil {
			return err
		}
	}
	if s.hooks.Trace != nil {
		s.trace = &rows{name: "trace", out: s.hooks.Trace}
		start.Trace = s.trace.firings(e.net)
	}
	if s.hooks.Arrivals != nil {
		s.arrivals = &rows{name: "arrivals", out: s.hooks.Arrivals, pending: []byte(arrivalsHeader)}
		start.Arrivals = s.arrivals.arrivals
	}
	if s.hooks.Progress != nil || s.hooks.Save != nil {
		start.Progress = s.progress
	}
	start.Watch(ctx)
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

func (s *single) restore(from *savedRun, start *engine.Start) (err error) {
	e, file := s.experiment, s.hooks.FromFile
	if start.From, err = from.State.Number(e.net); err == nil {
		s.Observer, err = e.layout.Restore(from.Measures, start.From.Marking)
	}
	if err != nil {
		return checkpoint.Damaged(file, err.Error())
	}
	s.course = from.Course.clone()
	const remedy = "resume to the same or a later horizon"
	switch state := start.From; {
	case !s.fits():
		return checkpoint.Damaged(file, "its statistics are not those of its net")
	case state.Time > e.until || from.Warmup != s.origin:
		return Refuse(remedy, "%s is at time %v of a run that measures from %v, past the horizon of %v",
			file, state.Time, from.Warmup, e.until)
	case e.firings > 0 && e.firings < state.Totals.Firings && e.task.Settings.Firings != s.hooks.From.Task.Settings.Firings:
		return Refuse(remedy, "%s is at %d firings, past the limit of %d", file, state.Totals.Firings, e.firings)
	}
	return nil
}

func (s *single) openTrace(from *savedRun) error {
	switch {
	case s.trace == nil && from != nil && from.Trace != nil:
		s.notes = append(s.notes, "the checkpoint's run wrote a trace, and this one does not")
	case s.trace != nil && s.hooks.From == nil:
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

// run walks to the end, and pauses for each checkpoint.
func (s *single) run(ctx context.Context) (stop string, err error) {
	if s.hooks.Save == nil {
		return s.finish(ctx)
	}
	for err = s.save(); err == nil && (stop == "" || stop == stopInterrupted && ctx.Err() == nil); {
		var leg context.Context
		leg, s.pause = context.WithCancel(ctx)
		stop, err = s.finish(leg)
		if s.pause(); err == nil {
			s.saves.after(func() { err = s.save() })
		}
	}
	return stop, err
}

func (s *single) save() error {
	if s.trajectory.Time() < 0 { // time 0 is not over, so there is nothing to keep but the task
		return s.hooks.Save(Saved{})
	}
	state, err := s.trajectory.State()
	if err != nil {
		return err
	}
	saved := &savedRun{State: checkpoint.Name(s.experiment.net, state), Measures: s.State(), Course: s.course, Warmup: s.origin}
	if s.trace != nil {
		if saved.Trace, err = s.trace.sync(); err != nil {
			return err
		}
	}
	s.savedFirings = state.Totals.Firings
	return s.hooks.Save(Saved{Run: saved})
}

func (s *single) progress(p engine.Progress) {
	if s.pause != nil && p.Firings > s.savedFirings && s.saves.due() {
		s.pause()
	}
	if s.hooks.Progress == nil || !s.reports.due() {
		return
	}
	e := s.experiment
	now := min(max(p.Time, 0), e.until)
	fraction := now / e.until
	if e.firings > 0 {
		fraction = min(max(fraction, float64(p.Firings)/float64(e.firings)), 1)
	}
	if s.precise {
		fraction = math.NaN()
	}
	s.reports.after(func() {
		s.hooks.Progress(Progress{
			Fraction: fraction, Time: now, Firings: p.Firings, Total: 1, Snapshot: func() *Summary { return s.snapshot(p) },
		})
	})
}

// snapshot sums up the cells so far, which are whole even in the middle of a leg.
func (s *single) snapshot(p engine.Progress) *Summary {
	if len(s.Cells) == 0 {
		return nil
	}
	measuresOnly := *s.experiment
	measuresOnly.all, measuresOnly.times, measuresOnly.histograms = false, nil, nil
	end := s.cellEnd(len(s.Cells) - 1)
	b := s.batches(end, s.Cells[len(s.Cells)-1], p.Firings)
	return measuresOnly.summarise(&tally{Warmup: b.warmup(), Count: 1, End: end, Firings: p.Firings}, stopRunning, b.estimate, p.Stats())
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
	return e.summarise(t, stop, b.estimate, finalWork(s.trajectory))
}
