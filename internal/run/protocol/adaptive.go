package protocol

import (
	"math"

	"github.com/spnsim/spnsim/lp"
	"github.com/spnsim/spnsim/lp/throttle"
	"github.com/spnsim/spnsim/padoc"
)

// A contest is judged at GVT rounds, so an LP calls one after some work: that of roundEvery messages from end to end,
// or the share 1/roundsKept of its work so far if that is more. A trial calls them twice as often as the former.
const (
	roundEvery = 100
	roundsKept = 64
)

// adaptive is auto's control. It is Time Warp while rollbacks cost little, and otherwise the rule that leads a contest.
type adaptive struct {
	setup   lp.Setup
	contest contest
	rules   [rules]lp.Control

	interval     float64
	now, atRound effort
	work         float64 // of forecasters that it has dropped
}

func newAdaptive(setup lp.Setup) lp.Control {
	costs := setup.Costs
	c := &adaptive{
		setup: setup, contest: contest{costs: costs},
		interval: max(roundEvery*(costs.Send+costs.Latency+costs.Receive), roundEvery, 16*float64(setup.Slice)),
		rules:    [rules]lp.Control{optimistic: lp.Optimistic{}, windowed: throttle.Window(setup, 0)},
	}
	c.forget()
	return c
}

// forget starts the forecasts afresh, with another coin.
func (c *adaptive) forget() {
	c.setup.Seed++
	c.rules[forecasted] = padoc.New(c.setup, padoc.Config{})
}

func (c *adaptive) Admit(view *lp.View) lp.Decision {
	decision := c.rules[c.contest.rule].Admit(view)
	c.now = newEffort(c.setup.Costs, lp.Tally{
		Executed: view.Executed, Undone: view.Undone, Rollbacks: view.Rollbacks, Messages: view.Messages, Antimessages: view.Antimessages,
	})
	interval := max(c.interval, c.now.useful/roundsKept)
	if c.contest.inTrial() {
		interval = c.interval / 2
	}
	if since := c.now.less(c.atRound); since.useful+since.wasted >= interval && (c.contest.open() || since.wasteful()) {
		decision.Sync = lp.SyncNow
	}
	return decision
}

func (c *adaptive) Arrived(arrival lp.Arrival) { c.rules[c.contest.rule].Arrived(arrival) }

func (c *adaptive) Round(round lp.Round) {
	c.atRound = c.now
	before := c.contest.rule
	c.contest.judge(round.Run)
	if before == forecasted && c.contest.rule != forecasted {
		c.work = c.Work()
		c.forget() // the messages that the forecasters are about to miss would look like one huge delta
	}
	c.rules[c.contest.rule].Round(round)
}

func (c *adaptive) Forecast(from int) (timestamp, confidence, blocking float64) {
	if c.contest.rule != forecasted {
		return math.NaN(), math.NaN(), math.NaN()
	}
	return c.rules[forecasted].(lp.Forecasting).Forecast(from)
}

func (c *adaptive) Work() float64 { return c.work + c.rules[forecasted].(lp.Forecasting).Work() }

// effort is processor time, in steps. Executing a step that is later undone counts as neither part: waiting would not save that time.
type effort struct{ useful, wasted float64 }

func newEffort(costs lp.Costs, t lp.Tally) effort {
	message := costs.Send + costs.Receive
	return effort{
		useful: float64(t.Executed-t.Undone) + float64(float64(t.Messages-t.Antimessages)*message),
		wasted: float64(float64(t.Undone)*costs.Undo) + float64(float64(t.Rollbacks)*costs.Rollback) + float64(float64(t.Antimessages)*2*message),
	}
}

func (e effort) less(o effort) effort { return effort{e.useful - o.useful, e.wasted - o.wasted} }

// wasteful reports whether there is enough waste for a limit on optimism to have a chance of paying.
func (e effort) wasteful() bool { return e.wasted > 0.15*e.useful }
