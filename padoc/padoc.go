package padoc

import (
	"cmp"
	"math"
	"slices"

	"github.com/spnsim/spnsim/forecast"
	"github.com/spnsim/spnsim/internal/kernel/random"
	"github.com/spnsim/spnsim/lp"
)

// Config says how PADOC forecasts.
type Config struct {
	// Forecaster makes a new forecaster for a channel, at its first message. The default is the running mean.
	// The LPs of a run may call it at the same time.
	Forecaster func() forecast.Forecaster
	// Confidence, unless nil, takes the place of the forecasters' own. It is in [0, 1), and 0 never blocks.
	Confidence *float64
}

const (
	// An LP that looks at its messages less often than every shortSlice steps tosses the coin tossesPerSlice times
	// between two looks. Each toss then stands for a stretch of steps, and a pause for the firings among them,
	// which keeps the mean time blocked per firing and spares the tosses.
	shortSlice     = 16
	tossesPerSlice = 4
	unlimited      = 1 << 30
)

type control struct {
	lp.Optimistic
	config   Config
	inputs   []int
	channels []channel
	watched  []*channel // those that may block, by onset
	coin     random.Draws
	stretch  int

	pauses  int64
	decided float64 // the time of the last timed firing that it decided on
	work    float64
}

// New returns the control of one LP. It also implements [lp.Forecasting]. A control that wraps it must pass those
// methods on, or the forecasts go uncharged on modelled machines and are missing from the trace of arrivals.
func New(setup lp.Setup, config Config) lp.Control {
	c := &control{
		config: config, inputs: setup.Inputs, channels: make([]channel, len(setup.Inputs)),
		coin: random.Draws(setup.Seed), stretch: 1,
	}
	if config.Forecaster == nil {
		c.config.Forecaster = func() forecast.Forecaster {
			mean, _ := forecast.New("mean") // the name is one of its own
			return mean
		}
	}
	if setup.Slice > shortSlice {
		c.stretch = setup.Slice / tossesPerSlice
	}
	return c
}

func (c *control) Admit(view *lp.View) lp.Decision {
	if view.Timed {
		c.decided = view.Next
	}
	switch {
	case len(c.watched) == 0:
		return lp.Decision{Steps: unlimited}
	case view.Next < c.watched[0].onset:
		return lp.Decision{Steps: unlimited, Before: c.watched[0].onset}
	case !view.Timed || math.IsInf(view.Next, 1):
		return lp.Decision{Steps: 1}
	case view.Safe || !c.blocks(view.Next):
		return lp.Decision{Steps: c.stretch}
	}
	c.pauses++
	return lp.Decision{Pause: c.firingsInStretch(view)}
}

// firingsInStretch is at least 1, and at most one for each step: the coin is not tossed for immediates.
func (c *control) firingsInStretch(view *lp.View) int {
	if view.Firings >= view.Executed {
		return c.stretch
	}
	return max(int((int64(c.stretch)*view.Firings+view.Executed/2)/view.Executed), 1)
}

// blocks tosses the coin. It stops at the first channel that settles the toss, and at the first whose forecast is far off,
// so that it looks at few of them however many there are.
func (c *control) blocks(time float64) bool {
	coin := random.Unit(c.coin.Uint64())
	pass := 1.0
	for i := 0; i < len(c.watched) && c.watched[i].onset <= time; {
		in := c.watched[i]
		if c.pauses >= in.silentAt {
			c.watched = slices.Delete(c.watched, i, i+1)
			in.watched = false
			continue
		}
		pass *= 1 - in.risk(time)
		if coin > pass {
			return true
		}
		i++
	}
	return false
}

func (c *control) Arrived(arrival lp.Arrival) {
	in := c.channel(arrival.From)
	if in.forecaster == nil {
		in.forecaster = c.config.Forecaster()
		in.metered, _ = in.forecaster.(forecast.Metered)
	}
	if in.watched {
		i := c.position(in.onset)
		i += slices.Index(c.watched[i:], in)
		c.watched = slices.Delete(c.watched, i, i+1)
	}
	c.work += in.observe(arrival.Timestamp, c.config.Confidence)
	in.watched = in.confidence > 0
	if in.watched {
		in.silentAt = c.pauses + int64(min(patience/(1-in.confidence), maxPatience))
		c.watched = slices.Insert(c.watched, c.position(in.onset), in)
	}
}

// position returns the index of the first watched channel whose onset is not before a time.
func (c *control) position(time float64) int {
	i, _ := slices.BinarySearchFunc(c.watched, time, func(in *channel, time float64) int { return cmp.Compare(in.onset, time) })
	return i
}

func (c *control) channel(from int) *channel {
	i, _ := slices.BinarySearch(c.inputs, from)
	return &c.channels[i]
}

func (c *control) Forecast(from int) (timestamp, confidence, blocking float64) {
	if _, isInput := slices.BinarySearch(c.inputs, from); !isInput {
		return math.NaN(), math.NaN(), math.NaN()
	}
	pass := 1.0
	for _, in := range c.watched {
		if c.pauses < in.silentAt {
			pass *= 1 - in.risk(c.decided)
		}
	}
	in := c.channel(from)
	return in.expected, in.confidence, 1 - pass
}

func (c *control) Work() float64 { return c.work }
