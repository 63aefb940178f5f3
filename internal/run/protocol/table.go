package protocol

import (
	"cmp"
	"fmt"
	"math"

	"github.com/spnsim/spnsim/forecast"
	"github.com/spnsim/spnsim/lp"
	"github.com/spnsim/spnsim/lp/throttle"
	"github.com/spnsim/spnsim/padoc"
)

// maker makes the control of one LP.
type maker = func(lp.Setup) lp.Control

// entry is a protocol as users name it.
type entry struct {
	name     string
	read     func(*options) maker // takes the options that it knows
	early    bool                 // see Protocol.Early
	variants []string             // options that the help lists as protocols of their own
}

// protocols is in the order of the help.
var protocols = []entry{
	{name: "auto", read: always(newAdaptive), early: true},
	{name: "sequential", read: always(nil)},
	{name: "timewarp", read: timeWarp},
	{name: "padoc", read: probabilistic, variants: forecast.Names()},
	{name: "throttle", read: twoSided},
	{name: "window", read: window},
	{name: "buckets", read: always(throttle.Buckets), early: true}, // only a message that is sent early has lookahead
	{name: "btb", read: always(throttle.BreathingBuckets)},
	{name: "btw", read: breathingWarp},
	{name: "bsp", read: supersteps},
}

// always is for a protocol without options.
func always(m maker) func(*options) maker { return func(*options) maker { return m } }

func twoSided(o *options) maker {
	r := o.number("r", 0.2, "above 0 and at most 1", func(r float64) bool { return r > 0 && r <= 1 })
	kmax := o.count("kmax", 8, 1)
	return func(setup lp.Setup) lp.Control { return throttle.TwoSided(setup, r, kmax) }
}

func window(o *options) maker {
	width := o.number("width", 0, "above 0", func(width float64) bool { return width > 0 && width <= math.MaxFloat64 })
	return func(setup lp.Setup) lp.Control { return throttle.Window(setup, width) }
}

func supersteps(o *options) maker {
	k := o.count("k", 0, 1)
	return func(setup lp.Setup) lp.Control { return throttle.Supersteps(setup, k) }
}

func timeWarp(o *options) maker {
	n1, n2 := o.count("n1", 0, 1), o.count("n2", 0, 1)
	if n1 == 0 && n2 == 0 {
		return func(lp.Setup) lp.Control { return lp.Optimistic{} }
	}
	checkOrder(o, n1, cmp.Or(n2, n1))
	return func(setup lp.Setup) lp.Control { return throttle.TimeWarp(setup, n1, n2) }
}

func breathingWarp(o *options) maker {
	// The paper's n1 for an unstable model, and its typical n2. One that is left out gives way to the other.
	const usualN1, usualN2 = 50, 2500
	n1, n2 := o.count("n1", -1, 0), o.count("n2", 0, 1)
	if n1 < 0 {
		n1 = min(usualN1, cmp.Or(n2, usualN1))
	}
	n2 = cmp.Or(n2, max(usualN2, min(5*n1, maxCount)))
	checkOrder(o, n1, n2)
	return func(setup lp.Setup) lp.Control { return throttle.BreathingWarp(setup, n1, n2) }
}

func checkOrder(o *options, n1, n2 int) {
	if n1 > n2 {
		o.fail(fmt.Sprintf("n1 is %d, which is above n2, %d", n1, n2), "n2 is the most steps past GVT, so give it at least n1")
	}
}

func probabilistic(o *options) maker {
	config := padoc.Config{Forecaster: o.forecaster}
	if o.forecaster != nil {
		if named := o.word(append(forecast.Names(), "custom"), "custom"); named != "custom" {
			o.fail(fmt.Sprintf("both %s and Options.Forecaster are given", named), "set Protocol to padoc, or leave it out")
		}
	} else {
		config.Forecaster = builtIn(o.word(forecast.Names(), "mean"))
	}
	if fixed := o.number("confidence", -1, "at least 0 and below 1", func(c float64) bool { return c >= 0 && c < 1 }); fixed >= 0 {
		config.Confidence = &fixed
	}
	return func(setup lp.Setup) lp.Control { return padoc.New(setup, config) }
}

func builtIn(name string) func() forecast.Forecaster {
	return func() forecast.Forecaster {
		forecaster, _ := forecast.New(name) // the name is one of its own
		return forecaster
	}
}
