package arima_test

import (
	"fmt"
	"log"
	"slices"

	"github.com/spnsim/spnsim/arima"
)

func ExampleIdentify() {
	x := slices.Repeat([]float64{1, 5, 2, 8}, 25)
	model, err := arima.Identify(x, arima.Order{P: 8, D: 1, Q: 2})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%v %.1f\n", model.Order, model.Forecast(5))

	predictor := model.Predictor()
	predictor.Observe(1)
	fmt.Printf("%.1f\n", predictor.Next())
	// Output:
	// ARIMA(3,0,0) [1.0 5.0 2.0 8.0 1.0]
	// 5.0
}
