package spnsim

import (
	"errors"
	"strings"
	"testing"

	"github.com/spnsim/spnsim/forecast"
	"github.com/spnsim/spnsim/lp"
	"github.com/spnsim/spnsim/petri"
)

type unsure struct{}

func (unsure) Observe(float64)                       {}
func (unsure) Forecast() (delta, confidence float64) { return 0, 0 }

func ownControl(lp.Setup) lp.Control     { return lp.Optimistic{} }
func ownForecaster() forecast.Forecaster { return unsure{} }

func TestOwnCodeThatWouldNotRunIsRefused(t *testing.T) {
	model := modelOf(t, queue)
	for want, options := range map[string]Options{
		"never call Options.Forecaster":     {Forecaster: ownForecaster, Protocol: "timewarp"},
		"both arima and Options.Forecaster": {Forecaster: ownForecaster, Protocol: "padoc:arima"},
		"padoc.Config":                      {Forecaster: ownForecaster, Control: ownControl},
		"measured against":                  {Control: ownControl, Protocol: "timewarp"},
	} {
		options.Until = new(10.0)
		err := Compare(t.Context(), model, Comparison{}, options, collect(new([]*Result)))
		if _, ok := errors.AsType[*petri.Error](err); !ok || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}

func TestCompareAlwaysRunsOwnCode(t *testing.T) {
	for _, c := range []struct {
		options     Options
		given, want string
	}{
		{Options{Control: ownControl}, "btw", "btw custom"},
		{Options{Control: ownControl, Protocol: "mine"}, "mine btw", "mine btw"},
		{Options{Forecaster: ownForecaster}, "padoc", "padoc:mean padoc:custom"},
		{Options{Forecaster: ownForecaster}, "padoc:custom timewarp", "padoc:custom timewarp"},
	} {
		c.options.Until = new(10.0)
		var names []string
		err := Compare(t.Context(), modelOf(t, queue), Comparison{Protocols: strings.Fields(c.given)}, c.options, func(r *Result) error {
			names = append(names, r.Engine.Protocol)
			return nil
		})
		if got := strings.Join(names, " "); err != nil || got != c.want {
			t.Errorf("%s: got %s, %v; want %s", c.given, got, err, c.want)
		}
	}
}
