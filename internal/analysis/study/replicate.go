package study

import (
	"context"
	"encoding/json"
	"errors"
	"math"
	"reflect"
	"slices"

	"github.com/spnsim/spnsim/internal/analysis/checkpoint"
	"github.com/spnsim/spnsim/internal/run/engine"
)

const (
	jobSeconds = 0.02 // long enough to hide the cost of a job, and short enough to share out evenly
	maxJobSize = 4096
	manyShort  = 100     // replications in a job, from which starting them is most of the garbage
	maxJobData = 1 << 16 // numbers in an outcome, unless one replication has more
)

// replicator hands out replications as jobs, and tallies them in order. How they are cut into jobs changes nothing.
type replicator struct {
	*Experiment
	executor  Executor
	reporter  *reporter
	saver     *saver
	tally     *tally
	work      engine.Stats
	handedOut int
	jobSize   int
	room      *headroom
	check     int // the count at which the precision is next looked at
	precise   bool
}

func (s Study) runReplications(ctx context.Context, e *Experiment) (*Summary, error) {
	r := &replicator{Experiment: e, executor: s.Executor, reporter: s.Observer.reporter(), saver: s.Checkpoints.saver(), jobSize: 1}
	notes, err := r.restore()
	if err == nil {
		err = r.save()
	}
	if err == nil && r.tally == nil {
		r.tally, err = e.firstTally(ctx)
	}
	if err != nil {
		return nil, err
	}
	if r.tally == nil {
		return e.summarise(e.newTally(0), stopInterrupted, nil, e.plan.Stats()), nil
	}
	if err := r.run(ctx); err != nil {
		return nil, err
	}
	summary := e.summarise(r.tally, r.stop(), nil, r.work)
	summary.EngineNotes = append(summary.EngineNotes, notes...)
	return summary, r.save()
}

func (r *replicator) restore() (notes []string, err error) {
	from := r.saver.From
	if from == nil || from.Tally == nil {
		return nil, nil
	}
	before, now := from.Task.Settings, r.task.Settings
	switch {
	case r.lacksDerived(from.Tally):
		return []string{comparedAverages}, nil
	case !r.fits(from.Tally):
		return nil, checkpoint.Damaged(r.saver.FromFile, "its statistics are not those of its net")
	case !reflect.DeepEqual(before.Until, now.Until) || before.Firings != now.Firings:
		return []string{"the horizon has changed, so the checkpoint's replications are run again"}, nil
	case r.precision == 0 && from.Tally.Count > r.replications:
		return nil, engine.Refuse("ask for as many or more",
			"%s holds %d replications, which is over %d", r.saver.FromFile, from.Tally.Count, r.replications)
	}
	// A copy leaves the checkpoint as it was read.
	text, err := json.Marshal(from.Tally)
	if err == nil {
		err = json.Unmarshal(text, &r.tally)
	}
	return nil, err
}

func (r *replicator) run(ctx context.Context) error {
	r.handedOut = r.tally.Count
	r.check = r.nextCheck(r.tally.Count)
	if r.finished() {
		return nil
	}
	slots := r.executor.Slots()
	var counts []int // of the jobs under way
	next := func() Work[Outcome] {
		job := Job{Task: r.task, First: r.handedOut, Count: r.jobSize, Warmup: r.tally.Warmup, experiment: r.Experiment}
		if left := r.replications - r.handedOut; r.precision == 0 {
			job.Count = min(job.Count, left/(4*slots)+1, left)
		}
		if job.Count == 0 {
			return nil
		}
		r.handedOut += job.Count
		counts = append(counts, job.Count)
		return func(ctx context.Context) (Outcome, error) { return r.executor.Execute(ctx, job) }
	}
	return InOrder(ctx, slots, 4*slots, next, func(out Outcome, failure error) (bool, error) {
		short := len(out.Replications) < counts[0]
		counts = counts[1:]
		// A failure past the point where the precision is reached is no part of the result.
		if done, err := r.take(out); done || err != nil {
			return true, err
		}
		return short, failure
	})
}

func (r *replicator) take(out Outcome) (done bool, err error) {
	r.work.Add(out.Work)
	for i := range out.Replications {
		if !r.whole(&out.Replications[i]) {
			return true, errors.New("a job's outcome does not fit its task")
		}
		r.tally.add(&out.Replications[i], r.censorable)
		if r.finished() {
			return true, nil
		}
	}
	if n := len(out.Replications); n > 0 && out.Seconds > 0 {
		first := &out.Replications[0]
		data := 1 + len(first.Values)*len(r.net.Probes) + 3*len(first.Details.Areas) + len(first.Details.Firings)
		for _, h := range first.Details.Histograms {
			data += 2 * len(h.Times)
		}
		r.jobSize = max(min(int(min(jobSeconds*float64(n)/out.Seconds, maxJobSize)), 4*n, maxJobData/data), 1)
		if r.room == nil && r.jobSize >= manyShort {
			r.room = takeHeadroom()
		}
	}
	if r.reporter.due() {
		r.report()
	}
	if r.saver.due() {
		return false, r.save()
	}
	return false, nil
}

func (r *replicator) finished() bool {
	if r.precision == 0 {
		return r.tally.Count >= r.replications
	}
	if r.tally.Count == r.check {
		r.precise = r.Experiment.precise(r.tally)
		r.check = r.nextCheck(r.check + 1)
	}
	return r.precise
}

func (r *replicator) stop() string {
	switch t := r.tally; {
	case !r.finished():
		return stopInterrupted
	case r.precise:
		return stopPrecision
	case t.Stops[stopDeadlock] == t.Count:
		return stopDeadlock
	case t.Stops[stopFirings] > 0:
		return stopFirings
	}
	return stopUntil
}

func (r *replicator) report() {
	p := Progress{Fraction: math.NaN(), Firings: r.tally.Firings, Done: r.tally.Count}
	if r.precision == 0 {
		p.Fraction = float64(p.Done) / float64(r.replications)
		p.Total = r.replications
	}
	p.Snapshot = func() *Summary { return r.summarise(r.tally, stopRunning, nil, r.work) }
	r.reporter.report(p)
}

func (r *replicator) save() error { return r.saver.save(Saved{Tally: r.tally}) }

// firstTally returns an empty tally with its warm-up, or nil if the context ends first. An automatic warm-up is
// chosen on the average of some pilot runs, in which the start stands out of the noise far better than in one.
func (e *Experiment) firstTally(ctx context.Context) (*tally, error) {
	const maxPilots, maxFirings = 256, 2_000_000
	if !e.autoWarmup {
		return e.newTally(e.warmup), nil
	}
	alone, err := e.sequential()
	if err != nil {
		return nil, err
	}
	var pooled *batches
	var pilots int
	var firings uint64
	// Pilots have the same cells only if they all end at the horizon.
	for ; pilots == 0 || e.firings == 0 && pilots < maxPilots && firings < maxFirings; pilots++ {
		sim := alone.newSimulation(0, true)
		if stop, err := sim.replicate(ctx, pilots); err != nil || stop == stopInterrupted {
			return nil, err
		}
		b := sim.uncut(sim.end(), sim.Read(sim.end()), 0)
		firings += sim.trajectory.Totals().Firings
		sim.trajectory.Close()
		if pooled == nil {
			pooled = b
			continue
		}
		for cell, readings := range b.readings {
			for p, reading := range readings {
				pooled.readings[cell][p] += (reading - pooled.readings[cell][p]) / float64(pilots+1)
			}
		}
	}
	pooled.revalue()
	pooled.dropWarmup()
	t := e.newTally(pooled.warmup())
	t.Unsettled = slices.Clone(pooled.unsettled)
	return t, nil
}
