package forecast_test

import (
	"fmt"
	"log"
	"slices"

	"github.com/spnsim/spnsim/forecast"
)

func Example() {
	for _, name := range []string{"mean", "arima"} {
		f, err := forecast.New(name)
		if err != nil {
			log.Fatal(err)
		}
		for _, delta := range slices.Repeat([]float64{8, 0, 2, 0}, 100) {
			f.Observe(delta)
		}
		delta, confidence := f.Forecast()
		fmt.Printf("%s: %.1f, confidence %.1f\n", name, delta, confidence)
	}
	// Output:
	// mean: 2.5, confidence 0.5
	// arima: 8.0, confidence 1.0
}
