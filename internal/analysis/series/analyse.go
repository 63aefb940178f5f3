package series

import (
	"encoding/json"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/spnsim/spnsim/arima"
	"github.com/spnsim/spnsim/internal/support/option"
	"github.com/spnsim/spnsim/internal/support/phrase"
	"github.com/spnsim/spnsim/internal/support/slice"
)

const (
	// DefaultLags is the number of lags unless the user gives one.
	DefaultLags = 20
	// MaxLags is the most that the user may give.
	MaxLags = 10_000

	forecastSteps = 5
)

// Options say how to analyse a series.
type Options struct {
	Lags  int          // 0 means DefaultLags
	Order *arima.Order // nil chooses one
}

// Analysis is what the acf command prints for one series. A nil figure is one
// that does not exist or is not finite.
type Analysis struct {
	Name string `json:"name"`
	N    int    `json:"n"` // the values that are present
	// ACF and PACF start at lag 1, and stop at the length of the series less 1 if that comes first.
	ACF       Figures    `json:"acf"`
	PACF      Figures    `json:"pacf"`
	Order     [3]int     `json:"order"`
	AR        []float64  `json:"ar"`
	MA        []float64  `json:"ma"`
	Mean      *float64   `json:"mean"` // a differenced series has none
	Sigma2    *float64   `json:"sigma2"`
	AIC       *float64   `json:"aic"`
	LjungBoxP *float64   `json:"ljung_box_p"`
	Forecast  []*float64 `json:"forecast"`

	// Only a series with gaps has the rest. Missing counts those between its first value and its last.
	Missing  int      `json:"missing,omitempty"`
	Pairs    []int    `json:"pairs,omitempty"`
	ACFBand  Figures  `json:"acf_band,omitempty"`
	PACFBand Figures  `json:"pacf_band,omitempty"`
	Warnings []string `json:"warnings,omitempty"`
}

// Figures are numbers of which some may be NaN, which is null in JSON.
type Figures []float64

// MarshalJSON implements json.Marshaler.
func (f Figures) MarshalJSON() ([]byte, error) {
	return json.Marshal(append([]*float64{}, slice.Map(f, finite)...))
}

// Analyse computes the correlations of s and fits a model to it. Its errors hold
// a *petri.Error.
func Analyse(s Series, options Options) (Analysis, error) {
	lags := options.Lags
	if lags == 0 {
		lags = DefaultLags
	}
	if lags < 0 || lags > MaxLags {
		return Analysis{}, input{}.fault(0, fmt.Sprintf("give a number from 1 to %d", MaxLags), "%v %d is out of range", option.Lags, lags)
	}
	values := slices.DeleteFunc(slices.Clone(s.Values), math.IsNaN)
	missing := len(s.Values) - len(values)
	model, err := fit(s, options.Order, missing > 0)
	if err != nil {
		return Analysis{}, err
	}
	lags = min(lags, len(s.Values)-1)
	a := Analysis{
		Name: s.Name, N: len(values), Missing: missing, Warnings: slices.Clone(s.Warnings),
		Order: [3]int{model.Order.P, model.Order.D, model.Order.Q},
		AR:    append([]float64{}, model.AR...), MA: append([]float64{}, model.MA...),
		Sigma2: finite(model.Sigma2), AIC: finite(model.AIC), LjungBoxP: finite(model.LjungBoxP),
	}
	if missing == 0 {
		a.ACF, a.PACF = arima.ACF(values, lags), arima.PACF(values, lags)
	} else {
		c := arima.Correlate(s.Values, lags)
		a.ACF, a.PACF, a.Pairs, a.ACFBand, a.PACFBand = c.ACF, c.PACF, c.Pairs, c.ACFBand, c.PACFBand
		a.warnOfGaps()
	}
	if model.Order.D == 0 {
		a.Mean = finite(model.Mean)
	}
	rounding := 1e-13 * max(-slices.Min(values), slices.Max(values))
	for _, v := range model.Forecast(forecastSteps) {
		if model.Sigma2 == 0 && math.Abs(v) < rounding {
			v = 0 // an exact pattern's zeros, and not 9e-16
		}
		a.Forecast = append(a.Forecast, finite(v))
	}
	return a, nil
}

// warnOfGaps says which figures the gaps have cost, and which they put in doubt.
func (a *Analysis) warnOfGaps() {
	warn := func(format string, args ...any) {
		a.Warnings = append(a.Warnings, "series "+phrase.Quote(a.Name)+": "+fmt.Sprintf(format, args...))
	}
	if a.Missing > a.N {
		warn("%d of its %d values are missing; the figures hold only if the gaps have nothing to do with the values", a.Missing, a.Missing+a.N)
	}
	var sparse []string
	for k, pairs := range a.Pairs {
		if pairs < arima.MinPairs {
			sparse = append(sparse, strconv.Itoa(k+1))
		}
	}
	if len(sparse) > 0 {
		warn("there is no ACF at lag %s, where fewer than %d pairs of values are present, and no PACF from lag %s on",
			phrase.List(sparse, 8), arima.MinPairs, sparse[0])
	}
	if a.Pairs[0] < arima.MinPairs {
		warn("hardly any two values are neighbours, so models with other coefficients and forecasts may fit as well")
	}
	if k := slices.IndexFunc(a.PACF, math.IsNaN); k >= 0 && a.Pairs[k] >= arima.MinPairs {
		warn("there is no PACF from lag %d on: each lag has its own pairs, and their correlations are not positive definite; the model does not rest on them", k+1)
	}
}

func fit(s Series, order *arima.Order, gaps bool) (model *arima.Model, err error) {
	fitOrder, identify := arima.Fit, arima.Identify
	if gaps {
		fitOrder, identify = arima.FitGaps, arima.IdentifyGaps
	}
	var remedy option.Text
	if order != nil {
		model, err = fitOrder(s.Values, *order)
		remedy = option.Textf("give a lower %v, or leave it out", option.Order)
	} else {
		// The AR limit takes in the period of a cycle with 100 tokens.
		model, err = identify(s.Values, arima.Order{P: 128, D: 2, Q: 5})
	}
	if err != nil {
		return nil, input{}.fault(0, remedy, "series %s: %v", phrase.Quote(s.Name), err)
	}
	return model, nil
}

func finite(v float64) *float64 {
	if math.IsNaN(v) || math.IsInf(v, 0) {
		return nil
	}
	return &v
}

// ParseOrder reads an order, such as "1,0,2". It returns nil for "".
func ParseOrder(text string) (*arima.Order, error) {
	if text == "" {
		return nil, nil
	}
	bad := input{}.fault(0, "give three whole numbers from 0, such as 1,0,2", "%v %s is not p,d,q", option.Order, phrase.Quote(text))
	parts := strings.Split(strings.Trim(text, "()[] "), ",")
	var numbers [3]int
	if len(parts) != len(numbers) {
		return nil, bad
	}
	for i, part := range parts {
		n, err := strconv.Atoi(strings.TrimSpace(part))
		if err != nil || n < 0 {
			return nil, bad
		}
		numbers[i] = n
	}
	return &arima.Order{P: numbers[0], D: numbers[1], Q: numbers[2]}, nil
}
