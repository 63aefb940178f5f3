package padoc_test

import (
	"fmt"

	"github.com/spnsim/spnsim/lp"
	"github.com/spnsim/spnsim/padoc"
)

func Example() {
	control := padoc.New(lp.Setup{Inputs: []int{1}}, padoc.Config{Confidence: new(0.9)})
	for _, timestamp := range []float64{2, 4, 6} {
		control.Arrived(lp.Arrival{From: 1, Timestamp: timestamp})
	}
	for _, next := range []float64{7, 8, 9} {
		control.Admit(&lp.View{Next: next, Timed: true})
		expected, _, blocking := control.(lp.Forecasting).Forecast(1)
		fmt.Printf("expecting %v, a firing at %v blocks with probability %.2f\n", expected, next, blocking)
	}
	// Output:
	// expecting 8, a firing at 7 blocks with probability 0.01
	// expecting 8, a firing at 8 blocks with probability 0.45
	// expecting 8, a firing at 9 blocks with probability 0.89
}
