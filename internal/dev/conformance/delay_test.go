package conformance

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/spnsim/spnsim/internal/dev/testcases"
	"github.com/spnsim/spnsim/petri"
)

func truncatedNormal(mean, sd float64) func(float64) float64 {
	above := func(x float64) float64 { return distuv.UnitNormal.CDF((mean - x) / sd) }
	return func(x float64) float64 { return 1 - above(x)/above(0) }
}

func TestDelaysFollowTheirLaws(t *testing.T) {
	const draws = 10_000
	for _, test := range []struct {
		delay string
		cdf   func(float64) float64
	}{
		{"exponential(rate=4)", distuv.Exponential{Rate: 4}.CDF},
		{"exponential(mean=4)", distuv.Exponential{Rate: 0.25}.CDF},
		{"uniform(2, 5)", distuv.Uniform{Min: 2, Max: 5}.CDF},
		{"triangular(1, 2, 6)", distuv.NewTriangle(1, 6, 2, nil).CDF},
		{"triangular(0, 3, 3)", distuv.NewTriangle(0, 3, 3, nil).CDF},
		{"erlang(3, 6)", distuv.Gamma{Alpha: 3, Beta: 0.5}.CDF},
		{"erlang(2000, 4)", distuv.Gamma{Alpha: 2000, Beta: 500}.CDF},
		{"gamma(0.1, 2)", distuv.Gamma{Alpha: 0.1, Beta: 0.5}.CDF},
		{"gamma(1, 2)", distuv.Gamma{Alpha: 1, Beta: 0.5}.CDF},
		{"gamma(2.5, 4)", distuv.Gamma{Alpha: 2.5, Beta: 0.25}.CDF},
		{"weibull(0.5, 3)", distuv.Weibull{K: 0.5, Lambda: 3}.CDF},
		{"weibull(4, 2)", distuv.Weibull{K: 4, Lambda: 2}.CDF},
		{"lognormal(-1, 2)", distuv.LogNormal{Mu: -1, Sigma: 2}.CDF},
		{"normal(10, 2)", truncatedNormal(10, 2)},
		{"normal(0.5, 3)", truncatedNormal(0.5, 3)},
		{"normal(-1, 2)", truncatedNormal(-1, 2)},
		{"normal(-20, 2)", truncatedNormal(-20, 2)},
		{"normal(-2000, 2)", distuv.Exponential{Rate: 500}.CDF}, // to within 1e-6, where the normal's own CDF is 0 as a float
		{"pareto(1.5, 2)", distuv.Pareto{Alpha: 1.5, Xm: 2}.CDF},
		{"empirical(3, 1, 3, 2)", func(x float64) float64 { return stat.CDF(x, stat.Empirical, []float64{1, 2, 3, 3}, nil) }},
		{"deterministic(2)", func(x float64) float64 { return stat.CDF(x, stat.Empirical, []float64{2}, nil) }},
	} {
		// All timers start at time 0, so the times of the firings are the delays, in order.
		const text = "places: {P: %d}\ntransitions: {t: {in: P, servers: infinite, delay: '%s'}}"
		for _, by := range []struct {
			name         string
			simulator    func(testing.TB, *petri.Net) simulator
			tokens, runs int
		}{
			{"engine, one run", sequentialEngine, draws, 1},
			{"engine, many runs", sequentialEngine, 10, draws / 10},
			{"plain", plainSimulator, 10, draws / 10},
		} {
			t.Run(test.delay+"/"+by.name, func(t *testing.T) {
				simulate := by.simulator(t, testcases.Net(t, fmt.Sprintf(text, by.tokens, test.delay)))
				var delays []float64
				for run := range by.runs {
					for _, firing := range simulate(run, 1e30) {
						delays = append(delays, firing.Time)
					}
				}
				// By chance, Kolmogorov's statistic passes this once in 10,000 times.
				if distance := kolmogorov(delays, test.cdf); len(delays) != draws || !(distance <= 2.23/math.Sqrt(draws)) {
					t.Errorf("%d delays are %.3g away from their law", len(delays), distance)
				}
			})
		}
	}
}

// kolmogorov returns the largest distance between the distribution of a sample and one that may have steps.
func kolmogorov(sample []float64, cdf func(float64) float64) (distance float64) {
	slices.Sort(sample)
	n := float64(len(sample))
	for i, x := range sample {
		distance = max(distance, float64(i+1)/n-cdf(x), cdf(math.Nextafter(x, 0))-float64(i)/n)
	}
	return distance
}
