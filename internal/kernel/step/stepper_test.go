package step

import (
	"math"
	"reflect"
	"strings"
	"testing"

	"github.com/spnsim/spnsim/internal/dev/testcases"
	"github.com/spnsim/spnsim/internal/kernel/compile"
	"github.com/spnsim/spnsim/internal/kernel/wire"
	"github.com/spnsim/spnsim/internal/net/commit"
	"github.com/spnsim/spnsim/partition"
	"github.com/spnsim/spnsim/petri"
)

// compiled takes a case and a param, such as "torus n=16".
func compiled(tb testing.TB, name string) *compile.Program {
	tb.Helper()
	file, param, _ := strings.Cut(name, " ")
	return forOneLP(testcases.Net(tb, string(testcases.Source(tb, file+".yaml")), param))
}

func forOneLP(net *petri.Net) *compile.Program {
	regions := partition.Split(net)
	classes := commit.Classes{Transition: make([]int32, len(net.Transitions)), Place: make([]int32, len(net.Places))}
	lps := &partition.Assignment{LPs: 1, OfRegion: make([]int32, regions.Count)}
	return compile.Net(net, regions, lps, classes, compile.Limits{Chain: 1 << 20, Timers: 10_000}, false)
}

// driver is the least that makes a stepper run.
type driver struct {
	*Stepper
	queue   wire.Queue
	sprints bool
}

func begin(program *compile.Program, seed uint64, from *commit.State) *driver {
	d := &driver{Stepper: New(program, 0, seed)}
	d.Begin(from)
	d.finishInstant()
	return d
}

func (d *driver) finishInstant() {
	for len(d.Out)+len(d.queue) > 0 {
		for i := range d.Out {
			d.queue.Push(&d.Out[i])
		}
		d.Out = d.Out[:0]
		msg := d.queue[0]
		d.queue.Pop()
		d.Deliver(&msg)
	}
}

func (d *driver) run(firings int64) *driver {
	for limit := d.Firings + firings; d.Firings < limit; d.finishInstant() {
		_, alarm := d.Next()
		if !d.sprints || !d.Sprint(never, int(min(limit-d.Firings, 1024))) {
			d.Expire(alarm)
		}
	}
	return d
}

func saved(s *Stepper) (state commit.State) {
	s.Save(&state)
	state.Sort()
	return state
}

// Queues on a tree and on a wheel, joins, junctions, servers, and timers that the fast loop leaves alone.
var someNets = []string{"ring tokens=100", "kanban n=5", "torus n=16", "torus n=40", "stations n=30", "cycle tokens=100", "cycle tokens=3000"}

// From a late start the floats are coarse, so that clocks tie and waits end in the smallest step.
func TestTheFastLoopTakesTheSameSteps(t *testing.T) {
	for _, name := range someNets {
		program := compiled(t, name)
		for _, start := range []float64{0, 0x1p46, 0x1p50} {
			for seed := range uint64(3) {
				from := &commit.State{Time: start}
				plain, fast := begin(program, seed, from), begin(program, seed, from)
				fast.sprints = true
				plain.run(10_000)
				fast.run(10_000)
				if plain.Fault != nil || plain.Steps != fast.Steps || plain.Ledger.digest != fast.Ledger.digest ||
					!reflect.DeepEqual(saved(plain.Stepper), saved(fast.Stepper)) {
					t.Errorf("%s from time %v with seed %d: the fast loop differs (fault: %v)", name, start, seed, plain.Fault)
				}
			}
		}
	}
}

func TestACopyGoesOnAlikeUntilItIsReseeded(t *testing.T) {
	for _, name := range someNets {
		program := compiled(t, name)
		original := begin(program, 1, nil).run(5000)
		before := saved(original.Stepper)
		twin, other := begin(program, 2, nil), begin(program, 3, nil).run(100)
		twin.CopyFrom(&original.State)
		other.CopyFrom(&original.State)
		other.Seed++
		twin.run(5000)
		other.run(5000)
		if !reflect.DeepEqual(saved(original.Stepper), before) {
			t.Errorf("%s: its copies changed the original", name)
		}
		want := saved(original.run(5000).Stepper)
		if !reflect.DeepEqual(saved(twin.Stepper), want) || reflect.DeepEqual(saved(other.Stepper), want) {
			t.Errorf("%s: a copy must go on as the original does, unless it has another seed", name)
		}
	}
}

func TestAResetStateForgetsItsLastRun(t *testing.T) {
	for _, name := range someNets {
		program := compiled(t, name)
		used := begin(compiled(t, "cycle tokens=3000"), 9, nil).run(1000)
		fresh := begin(program, 1, nil)
		fresh.State = used.State
		fresh.Reset(&program.Parts[0], program.Limits.Tree, 1)
		fresh.Begin(nil)
		fresh.finishInstant()
		if !reflect.DeepEqual(saved(fresh.run(1000).Stepper), saved(begin(program, 1, nil).run(1000).Stepper)) {
			t.Errorf("%s runs otherwise in memory that was used before", name)
		}
	}
}

// The numbers of steps, saved words and outcomes all wrap during the first pass.
func TestUndoingRestoresTheStateAndLosesNoTimer(t *testing.T) {
	for _, name := range someNets {
		d := begin(compiled(t, name), 1, nil)
		d.Logging, d.sprints = true, true
		h := &d.History
		h.base, h.savedBase, h.outcomeBase = math.MaxUint32-100, math.MaxUint32-100, math.MaxUint32-100
		want, words := saved(d.Stepper), 0
		for pass := range 3 {
			d.run(2000)
			for i := len(h.steps) - 1; h.Live() > 0; i-- {
				h.Undo(h.steps[i].Region)
				d.Out = d.Out[:0]
			}
			h.High = -1
			if !reflect.DeepEqual(saved(d.Stepper), want) || h.Size() != 0 {
				t.Fatalf("%s is in another state after its steps were undone", name)
			}
			if pass > 0 && len(d.Words) != words {
				t.Errorf("%s grew from %d to %d words when it took the same steps again", name, words, len(d.Words))
			}
			words = len(d.Words)
		}
	}
}

// Stragglers may undo one large step many times before a GVT round reclaims anything.
func TestUndoneStepsDoNotPileUp(t *testing.T) {
	d := begin(forOneLP(testcases.Net(t, `
places: {Go: 1, Waiting: 0}
transitions:
  go: {delay: 1, in: Go, inhibit: Waiting, out: {Waiting: 10000}}
  wait: {delay: 'uniform(1, 2)', servers: infinite, in: Waiting}
`)), 1, nil)
	d.Logging = true
	want := saved(d.Stepper)
	for total := 0; total < 3*mostDead; {
		_, alarm := d.Next()
		d.Expire(alarm)
		size := d.History.Size()
		if size < 10_000 || len(d.Log) > mostDead+size {
			t.Fatalf("the log has %d words, for one live step with %d", len(d.Log), size)
		}
		total += size
		d.History.Undo(d.Key().Region)
	}
	if !reflect.DeepEqual(saved(d.Stepper), want) {
		t.Error("the state is another after its steps were undone")
	}
}

func TestASmallNetDoesNotHoldOnToTheMemoryOfALargeOne(t *testing.T) {
	small := compiled(t, "ring tokens=100")
	large := New(compiled(t, "torus n=16"), 0, 1)
	large.Grow(2 * mostSharedWords)
	large.Release()
	if words := cap(New(small, 0, 1).Words); words > mostSharedWords {
		t.Errorf("a ring has room for %d words", words)
	}
}

// The fast loop stays only while it earns its lines.
func BenchmarkFastLoop(b *testing.B) {
	firings := int64(1 << 20)
	if testing.Short() {
		firings >>= 5
	}
	for _, name := range []string{"ring tokens=100", "kanban n=5", "torus n=64", "stations n=2000"} {
		for _, variant := range []string{"fast loop", "general stepper"} {
			b.Run(name+"/"+variant, func(b *testing.B) {
				d := begin(compiled(b, name), 1, nil)
				d.sprints = variant == "fast loop"
				for b.Loop() {
					d.run(firings)
				}
				b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(d.Firings), "ns/firing")
			})
		}
	}
}
