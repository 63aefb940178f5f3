package nets_test

import (
	"fmt"
	"log"

	"github.com/spnsim/spnsim/nets"
	"github.com/spnsim/spnsim/petri"
)

func ExampleSource() {
	source, ok := nets.Source("cycle")
	if !ok {
		log.Fatal("the nets are ", nets.Names())
	}
	model, err := petri.Parse("cycle.yaml", source, petri.Limits{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(model.Name(), model.Scenarios())
	// Output: cycle [DD SD DS SS]
}
