package study

import (
	"cmp"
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
	jobSeconds     = 0.02 // long enough to hide the cost of a job, and short enough to share out evenly
	longJobSeconds = 5 * jobSeconds
	maxJobSize     = 4096
	manyShort      = 100     // replications in a job, from which starting them is most of the garbage
	maxJobData     = 1 << 16 // numbers in an outcome, unless one replication has more
)

// replicator hands out replications as jobs, and tallies them in order. How they are cut into jobs changes nothing.
type replicator struct {
	*Experiment
	executor  Executor
	reporter  *reporter
	keeper    *keeper
	inherited int // the number after the last of the checkpoint's parts
	tally     *tally
	work      engine.Stats
	handedOut int
	jobSize   int
	room      *headroom
	check     int // the count at which the precision is next looked at
	precise   bool
}

func (s Study) runReplications(ctx context.Context, e *Experiment) (*Summary, error) {
	r := &replicator{Experiment: e, executor: s.Executor, reporter: s.Observer.reporter(), jobSize: 1}
	r.keeper = s.Checkpoints.keeper(func() Saved { return Saved{Tally: r.tally} })
	notes, err := r.restore()
	if err == nil && !r.keeper.ofPart {
		err = r.keeper.write()
	}
	if err == nil && r.tally == nil {
		r.tally, err = e.firstTally(ctx, r.keeper)
	}
	if err != nil {
		return nil, err
	}
	if r.tally == nil {
		return e.summarise(e.newTally(0), stopInterrupted, nil, e.plan.Stats()), r.keeper.write()
	}
	err = r.run(ctx)
	if !r.keeper.ofPart || !r.finished() {
		err = cmp.Or(err, r.keeper.write())
	}
	if err != nil {
		return nil, err
	}
	summary := e.summarise(r.tally, r.stop(), nil, r.work)
	summary.EngineNotes = append(summary.EngineNotes, notes...)
	return summary, nil
}

func (r *replicator) restore() (notes []string, err error) {
	from := r.keeper.From
	if from == nil {
		return nil, nil
	}
	before, now := from.Task.Settings, r.task.Settings
	sameHorizon := reflect.DeepEqual(before.Until, now.Until) && before.Firings == now.Firings
	switch {
	case from.Tally == nil && sameHorizon:
		r.keeper.inherit() // a pilot run may be under way
		return nil, nil
	case from.Tally == nil:
		return nil, nil
	case r.lacksDerived(from.Tally):
		return []string{comparedAverages}, nil
	case !r.fits(from.Tally):
		return nil, checkpoint.Damaged(r.keeper.FromFile, "its statistics are not those of its net")
	case !sameHorizon:
		return []string{"the horizon has changed, so the checkpoint's replications are run again"}, nil
	case r.precision == 0 && from.Tally.Count > r.replications:
		return nil, engine.Refuse("ask for as many or more",
			"%s holds %d replications, which is over %d", r.keeper.FromFile, from.Tally.Count, r.replications)
	}
	r.inherited = r.keeper.inherit()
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
		if job.First < r.inherited {
			job.Count = min(job.Count, 1) // each may have a part to start from
		}
		if job.Count == 0 {
			return nil
		}
		r.handedOut += job.Count
		counts = append(counts, job.Count)
		return func(ctx context.Context) (Outcome, error) { return r.execute(ctx, job) }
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

func (r *replicator) execute(ctx context.Context, job Job) (Outcome, error) {
	if job.First < r.inherited {
		if finished := r.keeper.get(job.First).Replication; finished != nil {
			return Outcome{Replications: []Replication{*finished}}, nil
		}
	}
	return r.keeper.execute(ctx, r.executor, job, func(job Job, out Outcome) {
		// Many short ones are sooner done again than saved.
		if job.Count == 1 || out.Seconds > longJobSeconds {
			job.keep(out)
		}
	})
}

// addAll tallies an outcome's replications, as far as they are needed.
func (r *replicator) addAll(out Outcome) (done bool, err error) {
	first := r.tally.Count
	defer func() { r.keeper.drop(first, r.tally.Count) }()
	for i := range out.Replications {
		if !r.whole(&out.Replications[i]) {
			return true, errors.New("a job's outcome does not fit its task")
		}
		r.tally.add(&out.Replications[i], r.censorable)
		if r.finished() {
			return true, nil
		}
	}
	return false, nil
}

func (r *replicator) take(out Outcome) (done bool, err error) {
	r.work.Add(out.Work)
	r.keeper.add(func() { done, err = r.addAll(out) })
	if done {
		return true, err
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

// firstTally returns an empty tally with its warm-up, or nil if the context ends first. An automatic warm-up is
// chosen on the average of some pilot runs, in which the start stands out of the noise far better than in one.
func (e *Experiment) firstTally(ctx context.Context, keeper *keeper) (*tally, error) {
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
		sim, err := alone.pilot(ctx, pilots, keeper)
		if sim == nil {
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
	keeper.drop(pilotPart(pilots-1), 0)
	pooled.revalue()
	pooled.dropWarmup()
	t := e.newTally(pooled.warmup())
	t.Unsettled = slices.Clone(pooled.unsettled)
	return t, nil
}

// pilotPart numbers pilot runs among the parts. Only the last can be long, so those before it are simply done again.
func pilotPart(pilot int) int { return -1 - pilot }

// pilot returns a finished pilot run, or nil after an error or an interruption.
func (e *Experiment) pilot(ctx context.Context, number int, keeper *keeper) (*simulation, error) {
	checkpoints, err := keeper.checkpointsOf(pilotPart(number), e.task)
	if err != nil {
		return nil, err
	}
	pacer := newPacer(ctx, checkpoints)
	defer pacer.close()
	sim := e.newSimulation(0, true)
	if stop, err := sim.replicate(pacer, number); err != nil || stop == stopInterrupted {
		return nil, err
	}
	return sim, nil
}
