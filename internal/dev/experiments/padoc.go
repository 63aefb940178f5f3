package main

import (
	"bytes"
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/spnsim/spnsim"
	"github.com/spnsim/spnsim/arima"
	"github.com/spnsim/spnsim/forecast"
	"github.com/spnsim/spnsim/internal/analysis/series"
)

var scenarios = []string{"DD", "SD", "DS", "SS"}

// both gives one share of each of cycle's two LPs, in percent.
func both(e spnsim.Engine, share func(spnsim.Shares) float64) string {
	return fmt.Sprintf("%.0f, %.0f", 100*share(e.PerLP[0].Share), 100*share(e.PerLP[1].Share))
}

var shareHeadings = []string{"simulation %", "communication %", "rollback %", "blocked or idle %"}

func shares(e spnsim.Engine) string {
	return both(e, func(s spnsim.Shares) float64 { return s.Simulation }) + " | " +
		both(e, func(s spnsim.Shares) float64 { return s.Communication }) + " | " +
		both(e, func(s spnsim.Shares) float64 { return s.Rollback }) + " | " +
		both(e, func(s spnsim.Shares) float64 { return s.Blocking + s.Idle })
}

func table2(l *lab) *table {
	t := newTable(append([]string{"scenario", "protocol", "time", "RPE"}, shareHeadings...)...)
	for _, scenario := range scenarios {
		for _, e := range l.under("cycle", spnsim.Options{Scenario: scenario, Platform: "cm5"}, "timewarp",
			"padoc:mean", "padoc:smoothing", "padoc:median", "padoc:arima") {
			t.row("%s | `%s` | %.2f | %.2f | %s", scenario, e.Protocol, pace(e), e.RPE, shares(e))
		}
	}
	return t
}

func figure2(l *lab) *table {
	t := newTable(append([]string{"T2's mean", "tokens"}, shareHeadings...)...)
	for _, mean := range []int{1, 8} {
		for _, tokens := range []int{1, 2, 4, 16, 100} {
			net := fmt.Sprintf("cycle tokens=%d d2=exponential(mean=%d)", tokens, mean)
			t.row("%d | %d | %s", mean, tokens, shares(l.run(net, spnsim.Options{Protocol: "timewarp", Platform: "cm5", Firings: 10_000})))
		}
	}
	return t
}

func figure8(l *lab) *table {
	t := newTable(append([]string{"scenario", "cancellation", "protocol", "time", "RPE"}, shareHeadings...)...)
	for _, cancel := range []string{"lazy", "aggressive"} {
		for _, scenario := range scenarios {
			options := spnsim.Options{Scenario: scenario, Platform: "workstations", Cancel: cancel, Until: new(1000.0)}
			for _, e := range l.under("cycle tokens=100", options, "timewarp", "padoc:arima") {
				t.row("%s | %s | `%s` | %.2f | %.2f | %s", scenario, cancel, e.Protocol, pace(e), e.RPE, shares(e))
			}
		}
	}
	return t
}

// confident runs cycle on workstations under Time Warp, and under PADOC at some fixed confidences.
func confident(l *lab, tokens int, scenario, cancel string, confidences ...float64) []spnsim.Engine {
	protocols := []string{"timewarp"}
	for _, confidence := range confidences {
		protocols = append(protocols, fmt.Sprint("padoc:mean,confidence=", confidence))
	}
	until := min(10_000, 100_000/float64(tokens))
	options := spnsim.Options{Scenario: scenario, Platform: "workstations", Cancel: cancel, Until: &until}
	return l.under(fmt.Sprint("cycle tokens=", tokens), options, protocols...)
}

func confidence(l *lab) *table {
	t := newTable("tokens", "scenario", "cancellation", "Time Warp", "ζ = 0.5", "ζ = 0.9", "ζ = 0.99")
	for _, c := range []struct {
		tokens           int
		scenario, cancel string
	}{{4, "DS", "lazy"}, {4, "SS", "lazy"}, {100, "SS", "lazy"}, {100, "SS", "aggressive"}} {
		cells := ""
		for _, e := range confident(l, c.tokens, c.scenario, c.cancel, 0.5, 0.9, 0.99) {
			cells += fmt.Sprintf(" | %.1f, %.2f", pace(e), e.RPE)
		}
		t.row("%d | %s | %s%s", c.tokens, c.scenario, c.cancel, cells)
	}
	return t
}

// arrivals returns the deltas on each of cycle's channels under Time Warp.
func arrivals(l *lab, scenario string) []series.Series {
	var trace bytes.Buffer
	l.run("cycle", spnsim.Options{Scenario: scenario, Protocol: "timewarp", Platform: "cm5", Arrivals: &trace})
	channels, _, err := series.Read("arrivals.csv", trace.Bytes(), series.Selection{})
	l.err = cmp.Or(l.err, err)
	return channels
}

// peak returns the lag of the highest autocorrelation, and its value. Of two that are nearly as high, it takes the shorter lag.
func peak(deltas []float64) (lag int, value float64) {
	acf := arima.ACF(deltas, 12)
	highest := slices.Max(acf)
	i := slices.IndexFunc(acf, func(r float64) bool { return r >= highest-0.01 })
	return i + 1, acf[max(i, 0)]
}

// miss returns a forecaster's mean absolute error.
func miss(l *lab, name string, deltas []float64) float64 {
	forecaster, err := forecast.New(name)
	if err != nil {
		l.err = cmp.Or(l.err, err)
		return math.NaN()
	}
	sum := 0.0
	for _, delta := range deltas {
		expected, _ := forecaster.Forecast()
		sum += math.Abs(delta - expected)
		forecaster.Observe(delta)
	}
	return sum / float64(len(deltas))
}

func forecasts(l *lab) *table {
	t := newTable("scenario", "channel", "lag of the ACF's peak", "its height", "at lag 1", "`mean`", "`smoothing`", "`median`", "`arima`")
	for _, scenario := range scenarios {
		for _, channel := range arrivals(l, scenario) {
			lag, height := peak(channel.Values)
			cells := ""
			for _, name := range forecast.Names() {
				cells += fmt.Sprintf(" | %.2f", miss(l, name, channel.Values))
			}
			t.row("%s | %s | %d | %.2f | %.2f%s", scenario, channel.Name, lag, height, arima.ACF(channel.Values, 1)[0], cells)
		}
	}
	return t
}
