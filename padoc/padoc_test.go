package padoc_test

import (
	"fmt"
	"math"
	"testing"

	"github.com/spnsim/spnsim/forecast"
	"github.com/spnsim/spnsim/lp"
	"github.com/spnsim/spnsim/padoc"
)

type fixed struct{ delta, confidence float64 }

func (fixed) Observe(float64)                         {}
func (f fixed) Forecast() (delta, confidence float64) { return f.delta, f.confidence }

// primed returns a control whose channels have each had messages at 0 and 1.
func primed(f fixed, channels, slice int, seed uint64) lp.Control {
	setup := lp.Setup{Seed: seed, Slice: slice}
	for from := range channels {
		setup.Inputs = append(setup.Inputs, from)
	}
	control := padoc.New(setup, padoc.Config{Forecaster: func() forecast.Forecaster { return f }})
	for from := range channels {
		control.Arrived(lp.Arrival{From: from})
		control.Arrived(lp.Arrival{From: from, Timestamp: 1})
	}
	return control
}

func TestBlockingFollowsTheSigmoid(t *testing.T) {
	for _, c := range []struct {
		confidence, time float64
		channels, slice  int
	}{{0.9, 1.9, 1, 1}, {0.9, 2, 1, 1}, {0.9, 50, 1, 1}, {0.5, 1.5, 3, 1}, {0.5, 2.5, 1, 512}, {0, 50, 2, 1}} {
		var paused, all float64
		for seed := range uint64(10_000) {
			d := primed(fixed{1, c.confidence}, c.channels, c.slice, seed).Admit(&lp.View{Next: c.time, Timed: true})
			paused, all = paused+float64(d.Pause), all+float64(d.Pause+d.Steps)
		}
		one := c.confidence / (1 + math.Exp(-(c.time-2)/(1-c.confidence)))
		if want := 1 - math.Pow(1-one, float64(c.channels)); math.Abs(paused/all-want) > 0.02 || want == 0 && paused > 0 {
			t.Errorf("%+v: blocked with probability %.3f, want %.3f", c, paused/all, want)
		}
	}
}

// The paper's loop blocks p/(1-p) times for each firing. A stretch of steps holds fewer firings, since messages are steps too.
func TestAStretchBlocksAsLongForEachFiring(t *testing.T) {
	for _, stepsPerFiring := range []int64{1, 2, 4} {
		var blocked, firings float64
		control := primed(fixed{1, 0.5}, 1, 512, 1)
		for range 100_000 {
			control.Arrived(lp.Arrival{Timestamp: 1}) // so that the channel does not fall silent
			d := control.Admit(&lp.View{Next: 50, Timed: true, Executed: 1000 * stepsPerFiring, Firings: 1000})
			blocked, firings = blocked+float64(d.Pause), firings+float64(d.Steps)/float64(stepsPerFiring)
		}
		if math.Abs(blocked/firings-1) > 0.03 {
			t.Errorf("%d steps to a firing: blocked for %.2f firings each at p = 0.5, want 1", stepsPerFiring, blocked/firings)
		}
	}
}

func TestOnlyUnsafeTimedFiringsBlock(t *testing.T) {
	control := primed(fixed{1, 0.999}, 1, 1, 1)
	for _, view := range []lp.View{{Next: 9}, {Next: 9, Timed: true, Safe: true}} {
		if control.Admit(&view).Steps == 0 {
			t.Errorf("%+v was blocked", view)
		}
	}
}

func TestSilentChannelsAreGivenUpAndHeardAgain(t *testing.T) {
	control, view := primed(fixed{1, 0.9}, 100, 1, 1), &lp.View{Next: 9, Timed: true}
	pauses := func() (count int) {
		for range 10_000 {
			count += control.Admit(view).Pause
		}
		return count
	}
	if count := pauses(); count < 100 || count > 200 {
		t.Errorf("%d pauses for silent channels, want about 160", count)
	}
	if control.Arrived(lp.Arrival{From: 7, Timestamp: 2}); pauses() == 0 {
		t.Error("a channel that spoke again is ignored")
	}
}

func TestWildForecastsDoNotStall(t *testing.T) {
	for _, f := range []fixed{{math.NaN(), 0.9}, {math.Inf(-1), 0.9}, {1, math.NaN()}, {1, 7}, {1, -1}} {
		control, steps := primed(f, 2, 1, 1), 0
		for i := 0; i < 10_000 && steps == 0; i++ {
			steps = control.Admit(&lp.View{Next: 9, Timed: true}).Steps
		}
		if steps == 0 {
			t.Errorf("%+v stalls the LP", f)
		}
	}
}

func BenchmarkDecision(b *testing.B) {
	for _, channels := range []int{1, 1000} {
		b.Run(fmt.Sprint(channels, " channels"), func(b *testing.B) {
			control, view, time := primed(fixed{1, 0.5}, channels, 1, 1), &lp.View{Timed: true}, 1.0
			for i := 0; b.Loop(); i++ {
				if time += 1 / float64(16*channels); i%16 == 0 {
					control.Arrived(lp.Arrival{From: i / 16 % channels, Timestamp: time})
				}
				view.Next = time
				control.Admit(view)
			}
		})
	}
}
