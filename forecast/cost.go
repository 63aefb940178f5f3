package forecast

// Costs in simulation steps of 25 ns, from BenchmarkUpdate and BenchmarkFit. An
// update is one Observe and one Forecast. A fit is charged for each value in its
// window, which is smaller in the first fits.
const (
	meanUpdate      = 0.3
	smoothingUpdate = 0.4
	medianUpdate    = 0.3
	arimaUpdate     = 0.7

	smoothingFit = 0.5
	medianFit    = 1
	arimaFit     = 15
)
