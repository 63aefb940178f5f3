package spnsim_test

import (
	"context"
	"fmt"
	"log"

	"github.com/spnsim/spnsim"
	"github.com/spnsim/spnsim/forecast"
)

// seasonal expects the delta of four messages ago, and trusts that while it comes true.
type seasonal struct {
	deltas     [4]float64
	next       int
	confidence float64
}

func (f *seasonal) Observe(delta float64) {
	if f.confidence = 0.9; delta != f.deltas[f.next] {
		f.confidence = 0.1
	}
	f.deltas[f.next], f.next = delta, (f.next+1)%len(f.deltas)
}

func (f *seasonal) Forecast() (delta, confidence float64) { return f.deltas[f.next], f.confidence }

// PADOC makes one forecaster for each channel.
func Example_forecaster() {
	model, err := spnsim.Load("cycle", spnsim.LoadOptions{})
	if err != nil {
		log.Fatal(err)
	}
	options := spnsim.Options{Scenario: "DD", Protocol: "timewarp", Platform: "workstations", Until: new(1000.0)}
	plain, err := spnsim.Run(context.Background(), model, options)
	if err != nil {
		log.Fatal(err)
	}
	options.Protocol = "padoc"
	options.Forecaster = func() forecast.Forecaster { return &seasonal{} }
	own, err := spnsim.Run(context.Background(), model, options)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(own.Engine.Protocol, "blocks:", own.Engine.PerLP[1].Share.Blocking > 0)
	fmt.Println("same firings:", own.Digest == plain.Digest)
	// Output:
	// padoc:custom blocks: true
	// same firings: true
}
