package forecast

// Costs in simulation steps of 25 ns, from BenchmarkUpdate and BenchmarkFit. An
// update is one Observe and one Forecast. A fit is charged for each value in its
// window, which is smaller in the first fits.
const (
	meanUpdate      = 0.3
	smoothingUpdate = 0.3
	medianUpdate    = 0.4
	arimaUpdate     = 0.8

	smoothingFit = 0.5
	medianFit    = 0.8
	arimaFit     = 12
)
