package spnsim_test

import (
	"context"
	"fmt"
	"log"

	"github.com/spnsim/spnsim"
	"github.com/spnsim/spnsim/lp"
)

// leash lets an LP run only so many steps after each message. It then waits for the next message or GVT round.
type leash struct {
	length, left int
}

func (c *leash) Admit(view *lp.View) lp.Decision {
	if c.left == 0 && !view.Safe {
		return lp.Decision{}
	}
	c.left = max(c.left-1, 0)
	return lp.Decision{Steps: 1}
}

func (c *leash) Arrived(lp.Arrival) { c.left = c.length }
func (c *leash) Round(lp.Round)     { c.left = c.length }

// A control of your own cannot change the result, only the work that it takes.
func Example_control() {
	model, err := spnsim.Load("cycle", spnsim.LoadOptions{})
	if err != nil {
		log.Fatal(err)
	}
	options := spnsim.Options{Protocol: "timewarp", Platform: "workstations", Until: new(1000.0)}
	plain, err := spnsim.Run(context.Background(), model, options)
	if err != nil {
		log.Fatal(err)
	}
	options.Protocol = "leash"
	options.Control = func(lp.Setup) lp.Control { return &leash{length: 3} }
	leashed, err := spnsim.Run(context.Background(), model, options)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("same firings:", leashed.Digest == plain.Digest)
	fmt.Println("under half the wasted steps:", leashed.Engine.RPE < plain.Engine.RPE/2)
	// Output:
	// same firings: true
	// under half the wasted steps: true
}
