package protocol

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/spnsim/spnsim/forecast"
	"github.com/spnsim/spnsim/internal/support/phrase"
	"github.com/spnsim/spnsim/lp"
	"github.com/spnsim/spnsim/lp/throttle"
	"github.com/spnsim/spnsim/padoc"
	"github.com/spnsim/spnsim/petri"
)

// Protocol is a synchronisation protocol with its options settled.
type Protocol struct {
	// Name is how results spell it.
	Name string
	// Auto leaves the number of LPs to the engine.
	Auto bool
	// Early sends messages early unless the user says otherwise.
	Early bool
	// NewControl is nil for the sequential engine.
	NewControl func(lp.Setup) lp.Control
}

// Names lists the protocols, for help and completion.
func Names() []string {
	names := []string{"auto", "sequential", "timewarp"}
	for _, forecaster := range forecast.Names() {
		names = append(names, "padoc:"+forecaster)
	}
	return append(names, "throttle", "window", "buckets", "btb", "btw", "bsp")
}

// Parse reads NAME[:option,...]. A forecaster, unless nil, takes the place of PADOC's own, and no other protocol will do.
// The error is a *petri.Error.
func Parse(text string, forecaster func() forecast.Forecaster) (*Protocol, error) {
	name, rest, _ := strings.Cut(strings.ToLower(text), ":")
	name = cmp.Or(strings.TrimSpace(name), "auto")
	if name == "auto" && forecaster != nil {
		name = "padoc"
	}
	o, p := newOptions(name, rest), &Protocol{}
	switch name {
	case "auto":
		p.Auto, p.Early, p.NewControl = true, true, newAdaptive
	case "sequential":
	case "timewarp":
		p.NewControl = timeWarp(o)
	case "padoc":
		p.NewControl = probabilistic(o, forecaster)
	case "throttle":
		r := o.number("r", 0.2, "above 0 and at most 1", func(r float64) bool { return r > 0 && r <= 1 })
		kmax := o.count("kmax", 8, 1)
		p.NewControl = func(setup lp.Setup) lp.Control { return throttle.TwoSided(setup, r, kmax) }
	case "window":
		width := o.number("width", 0, "above 0", func(width float64) bool { return width > 0 && width <= math.MaxFloat64 })
		p.NewControl = func(setup lp.Setup) lp.Control { return throttle.Window(setup, width) }
	case "buckets":
		p.Early, p.NewControl = true, throttle.Buckets // only a message that is sent early has lookahead
	case "btb":
		p.NewControl = throttle.BreathingBuckets
	case "btw":
		p.NewControl = breathingWarp(o)
	case "bsp":
		k := o.count("k", 0, 1)
		p.NewControl = func(setup lp.Setup) lp.Control { return throttle.Supersteps(setup, k) }
	default:
		return nil, unknown(name, text)
	}
	if forecaster != nil && name != "padoc" {
		o.fail("it would never call Options.Forecaster", "set Protocol to padoc, or leave it out")
	}
	if err := o.finish(); err != nil {
		return nil, err
	}
	p.Name = o.spelling()
	return p, nil
}

func unknown(name, text string) error {
	err := &petri.Error{Cause: fmt.Sprintf("unknown protocol %q", text)}
	names := append(Names(), "padoc")
	if at := strings.IndexAny(name, ",= "); at > 0 && slices.Contains(names, name[:at]) {
		err.Remedy = fmt.Sprintf("a colon comes before the options: %s:%s", name[:at], strings.TrimSpace(name[at+1:]))
	} else if slices.Contains(forecast.Names(), name) {
		err.Remedy = fmt.Sprintf("did you mean %q?", "padoc:"+name)
	} else if near, ok := phrase.Nearest(name, slices.Values(names)); ok {
		err.Remedy = fmt.Sprintf("did you mean %q?", near)
	} else {
		err.Remedy = "the protocols are " + strings.Join(Names(), ", ")
	}
	return err
}

func timeWarp(o *options) func(lp.Setup) lp.Control {
	n1, n2 := o.count("n1", 0, 1), o.count("n2", 0, 1)
	if n1 == 0 && n2 == 0 {
		return func(lp.Setup) lp.Control { return lp.Optimistic{} }
	}
	checkOrder(o, n1, cmp.Or(n2, n1))
	return func(setup lp.Setup) lp.Control { return throttle.TimeWarp(setup, n1, n2) }
}

func breathingWarp(o *options) func(lp.Setup) lp.Control {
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

func probabilistic(o *options, own func() forecast.Forecaster) func(lp.Setup) lp.Control {
	config := padoc.Config{Forecaster: own}
	if own != nil {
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
