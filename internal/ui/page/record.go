package page

import (
	"math"
	"sync"

	"github.com/spnsim/spnsim"
	"github.com/spnsim/spnsim/internal/run/engine"
)

// How much a record keeps, however long the run.
const (
	shownLPs       = 8 // the palette's colours
	keptSamples    = 400
	keptEvents     = 100
	keptChannels   = 256
	keptPerChannel = 512
	keptEstimates  = 200
	keptMeasures   = 100
)

// record is what is known of one run. Its lock is held only to copy.
type record struct {
	mutex   sync.Mutex
	changes uint64

	now       sample
	rollbacks []int64 // by LP
	firings   uint64
	progress  spnsim.Progress
	work      spnsim.Work
	history   thinned[sample]
	events    ring[event]
	channels  map[ends]*ring[message]

	latest    *spnsim.Result // the measures so far, or the result
	estimates thinned[estimate]
	ended     bool
	failure   error
	notes     []string
}

// sample is the state of a run at one reading of its clock.
type sample struct {
	clock, gvt float64
	times      [shownLPs]float64 // each LP's virtual time
	rollbacks  int64
}

// event is a token message at its receiver.
type event struct {
	clock, before, timestamp float64
	lp                       int
	straggler                bool
}

type ends struct{ from, to int }

// message is a token message in its channel.
type message struct {
	seq                                   int64
	delta, forecast, confidence, blocking float64 // forecast is of delta
	straggler                             bool
}

// estimate is the first measures at some time, or after some replications.
type estimate struct {
	at       float64
	measures []spnsim.Measure
}

func newRecord() *record {
	return &record{
		history: thinned[sample]{most: keptSamples}, estimates: thinned[estimate]{most: keptEstimates},
		channels: map[ends]*ring[message]{},
	}
}

// change locks the record until the function that it returns is called.
func (r *record) change() (done func()) {
	r.mutex.Lock()
	r.changes++
	return r.mutex.Unlock
}

func (r *record) setWork(work spnsim.Work) {
	defer r.change()()
	r.work = work
	if r.rollbacks == nil {
		r.rollbacks = make([]int64, work.LPs)
		r.history.add(0, sample{})
	}
}

func (r *record) setProgress(p spnsim.Progress) {
	defer r.change()()
	r.progress, r.firings = spnsim.Progress{Fraction: p.Fraction, Done: p.Done, Total: p.Total}, p.Firings
}

func (r *record) countRollbacks(lp int, rollbacks int64) {
	if lp < len(r.rollbacks) && rollbacks > r.rollbacks[lp] {
		r.now.rollbacks += rollbacks - r.rollbacks[lp]
		r.rollbacks[lp] = rollbacks
	}
}

func (r *record) addRound(clock, gvt float64, firings uint64, lps []engine.LPStats) {
	defer r.change()()
	r.now.clock, r.now.gvt, r.firings = clock, gvt, firings
	for i, lp := range lps {
		r.countRollbacks(i, lp.Rollbacks)
		if i < shownLPs {
			r.now.times[i] = max(lp.VirtualTime, gvt) // an idle LP's last step may lie behind
		}
	}
	r.history.add(clock, r.now)
}

func (r *record) addArrival(a *spnsim.Arrival) {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	r.changes++
	r.now.clock = a.Clock
	r.countRollbacks(a.To, a.Rollbacks)
	if a.To < shownLPs {
		before := max(a.VirtualTime, r.now.gvt)
		r.now.times[a.To] = before
		if a.Straggler {
			r.now.times[a.To] = min(before, a.Timestamp)
		}
		r.events.add(event{a.Clock, before, a.Timestamp, a.To, a.Straggler}, keptEvents)
	}
	r.history.add(a.Clock, r.now)
	channel := r.channels[ends{a.From, a.To}]
	if channel == nil && len(r.channels) < keptChannels {
		channel = &ring[message]{}
		r.channels[ends{a.From, a.To}] = channel
	}
	if channel != nil && !math.IsNaN(a.Delta) {
		channel.add(message{a.Seq, a.Delta, a.Forecast - (a.Timestamp - a.Delta), a.Confidence, a.Blocking, a.Straggler}, keptPerChannel)
	}
}

func (r *record) addMeasures(result *spnsim.Result) {
	defer r.change()()
	r.latest = result
	r.estimates.add(estimateOf(result, r.progress.Done > 0))
}

func estimateOf(result *spnsim.Result, replicated bool) (at float64, e estimate) {
	at = result.Until
	if replicated {
		at = float64(result.Replications)
	}
	return at, estimate{at, append([]spnsim.Measure(nil), result.Measures[:min(len(result.Measures), keptMeasures)]...)}
}

// end takes the result of the run, or its failure.
func (r *record) end(result *spnsim.Result, failure error, notes []string) {
	defer r.change()()
	r.ended, r.failure, r.notes = true, failure, notes
	if result == nil {
		return
	}
	r.latest, r.firings = result, result.Firings
	if result.Stop != spnsim.StopInterrupted {
		r.progress.Fraction = 1
	}
	if r.progress.Done > 0 || result.Replications > 1 {
		r.progress.Done = result.Replications
		return
	}
	r.now.gvt, r.now.rollbacks = result.Until, result.Engine.Rollbacks
	if !math.IsNaN(result.Engine.ModelledSeconds) {
		r.now.clock = max(r.now.clock, result.Engine.ModelledSeconds)
	} else {
		r.now.clock = max(r.now.clock, result.Engine.Seconds)
	}
	for i := range r.now.times {
		r.now.times[i] = result.Until
	}
}
