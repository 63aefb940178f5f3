package throttle_test

import (
	"fmt"

	"github.com/spnsim/spnsim/lp"
	"github.com/spnsim/spnsim/lp/throttle"
)

func ExampleTwoSided() {
	control := throttle.TwoSided(lp.Setup{}, 0.2, 8)
	control.Round(lp.Round{GVT: 0, Farthest: 100})
	control.Arrived(lp.Arrival{Timestamp: 40})
	for _, now := range []float64{0, 20, 50, 70} {
		fmt.Printf("at %v: %d\n", now, control.Admit(&lp.View{Now: now, Next: now}).Steps)
	}
	// Output:
	// at 0: 6
	// at 20: 4
	// at 50: 1
	// at 70: 0
}
