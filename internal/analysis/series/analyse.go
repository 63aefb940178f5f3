package series

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/spnsim/spnsim/arima"
	"github.com/spnsim/spnsim/internal/support/option"
	"github.com/spnsim/spnsim/internal/support/phrase"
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
	N    int    `json:"n"`
	// ACF and PACF start at lag 1, and stop at lag N-1 if that comes first.
	ACF       []float64  `json:"acf"`
	PACF      []float64  `json:"pacf"`
	Order     [3]int     `json:"order"`
	AR        []float64  `json:"ar"`
	MA        []float64  `json:"ma"`
	Mean      *float64   `json:"mean"` // a differenced series has none
	Sigma2    *float64   `json:"sigma2"`
	AIC       *float64   `json:"aic"`
	LjungBoxP *float64   `json:"ljung_box_p"`
	Forecast  []*float64 `json:"forecast"`
}

// Analyse computes the correlations of s and fits a model to it. Its errors hold
// a *petri.Error.
func Analyse(s Series, options Options) (Analysis, error) {
	lags := options.Lags
	if lags == 0 {
		lags = DefaultLags
	}
	if lags < 0 || lags > MaxLags {
		return Analysis{}, source{}.fault(0, fmt.Sprintf("give a number from 1 to %d", MaxLags), "%v %d is out of range", option.Lags, lags)
	}
	model, err := fit(s, options.Order)
	if err != nil {
		return Analysis{}, err
	}
	lags = min(lags, len(s.Values)-1)
	a := Analysis{
		Name: s.Name, N: len(s.Values),
		ACF: arima.ACF(s.Values, lags), PACF: arima.PACF(s.Values, lags),
		Order: [3]int{model.Order.P, model.Order.D, model.Order.Q},
		AR:    append([]float64{}, model.AR...), MA: append([]float64{}, model.MA...),
		Sigma2: finite(model.Sigma2), AIC: finite(model.AIC), LjungBoxP: finite(model.LjungBoxP),
	}
	if model.Order.D == 0 {
		a.Mean = finite(model.Mean)
	}
	rounding := 1e-13 * max(-slices.Min(s.Values), slices.Max(s.Values))
	for _, v := range model.Forecast(forecastSteps) {
		if model.Sigma2 == 0 && math.Abs(v) < rounding {
			v = 0 // an exact pattern's zeros, and not 9e-16
		}
		a.Forecast = append(a.Forecast, finite(v))
	}
	return a, nil
}

func fit(s Series, order *arima.Order) (model *arima.Model, err error) {
	var remedy option.Text
	if order != nil {
		model, err = arima.Fit(s.Values, *order)
		remedy = option.Textf("give a lower %v, or leave it out", option.Order)
	} else {
		// The AR limit takes in the period of a cycle with 100 tokens.
		model, err = arima.Identify(s.Values, arima.Order{P: 128, D: 2, Q: 5})
	}
	if err != nil {
		return nil, source{}.fault(0, remedy, "series %s: %v", phrase.Quote(s.Name), err)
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
	bad := source{}.fault(0, "give three whole numbers from 0, such as 1,0,2", "%v %s is not p,d,q", option.Order, phrase.Quote(text))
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
