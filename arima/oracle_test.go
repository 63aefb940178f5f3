package arima

import (
	"encoding/json"
	"math"
	"os"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
)

// answer is what R gave for a series of testdata; expected.json has its conventions.
type answer struct {
	Order     [3]int
	ACF, PACF []float64
	CSS       struct {
		AR, MA, Forecast     []float64
		Mean, Sigma2, Loglik float64
	}
	LjungBox struct {
		P float64 `json:"p_value"`
	} `json:"ljung_box"`
	KPSS struct {
		D    int
		Stat float64
	}
}

func forEachAnswer(t *testing.T, test func(t *testing.T, x []float64, order Order, want answer)) {
	data, err := os.ReadFile("testdata/expected.json")
	if err != nil {
		t.Fatal(err)
	}
	var expected struct{ Series map[string]answer }
	if err := json.Unmarshal(data, &expected); err != nil || len(expected.Series) == 0 {
		t.Fatal("no answers:", err)
	}
	for name, want := range expected.Series {
		t.Run(name, func(t *testing.T) {
			text, err := os.ReadFile("testdata/" + name + ".csv")
			if err != nil {
				t.Fatal(err)
			}
			var x []float64
			for _, field := range strings.Fields(string(text))[1:] {
				v, err := strconv.ParseFloat(field, 64)
				if err != nil {
					t.Fatal(err)
				}
				x = append(x, v)
			}
			test(t, x, Order{want.Order[0], want.Order[1], want.Order[2]}, want)
		})
	}
}

func near(t *testing.T, what string, tolerance float64, got, want []float64) {
	t.Helper()
	if len(got) != len(want) || floats.HasNaN(got) || floats.Distance(got, want, math.Inf(1)) > tolerance {
		t.Errorf("%s: got %v, want %v", what, got, want)
	}
}

func list(v ...float64) []float64 { return v }

func TestCorrelationsAgreeWithR(t *testing.T) {
	forEachAnswer(t, func(t *testing.T, x []float64, _ Order, want answer) {
		near(t, "ACF", 1e-10, ACF(x, 20), want.ACF)
		near(t, "PACF", 1e-10, PACF(x, 20), want.PACF)
		near(t, "KPSS", 1e-9, list(kpss(standardise(x, 0).w)), list(want.KPSS.Stat))
		if d := differences(x, maxD); d != want.KPSS.D {
			t.Errorf("%d differences, want %d", d, want.KPSS.D)
		}
	})
}

func TestFitAgreesWithR(t *testing.T) {
	forEachAnswer(t, func(t *testing.T, x []float64, order Order, want answer) {
		m, err := Fit(x, order)
		if err != nil {
			t.Fatal(err)
		}
		near(t, "AR", 1e-4, m.AR, want.CSS.AR)
		near(t, "MA", 1e-4, m.MA, want.CSS.MA)
		near(t, "mean and variance", 1e-3, list(m.Mean, m.Sigma2), list(want.CSS.Mean, want.CSS.Sigma2))
		near(t, "forecast", 1e-3, m.Forecast(5), want.CSS.Forecast)
		parameters := order.P + order.Q + 2 - min(order.D, 1)
		near(t, "AIC", 1e-4, list(m.AIC), list(2*float64(parameters)-2*want.CSS.Loglik))
		// R tested the residuals of its exact-likelihood fit, which differ at the start.
		near(t, "Ljung-Box", 0.06, list(m.LjungBoxP), list(want.LjungBox.P))
		if order == (Order{}) {
			near(t, "Ljung-Box", 1e-9, list(m.LjungBoxP), list(want.LjungBox.P))
		}
	})
}

func TestIdentifiedOrderForecastsLikeTheTrueOne(t *testing.T) {
	forEachAnswer(t, func(t *testing.T, x []float64, order Order, _ answer) {
		cut := len(x) * 3 / 4
		if ratio, picked := errorRatio(t, x[:cut], x[cut:], order); ratio > 1.05 {
			t.Errorf("%v has %.3f times the error of %v", picked, ratio, order)
		}
	})
}
