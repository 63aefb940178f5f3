package partition_test

import (
	"fmt"
	"log"

	"github.com/spnsim/spnsim/partition"
	"github.com/spnsim/spnsim/petri"
)

func Example() {
	model, err := petri.Parse("ring.yaml", []byte(`
places:
  P[i in 0..99]: 1
transitions:
  pass[i in 0..99]:
    rate: 1
    in: P[i]
    out: P[(i + 1) % 100]
`), petri.Limits{})
	if err != nil {
		log.Fatal(err)
	}
	net, err := model.Bind(petri.Binding{})
	if err != nil {
		log.Fatal(err)
	}
	regions := partition.Split(net)
	assignment, err := partition.Assign(net, regions, 2)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(regions.Count, "regions")
	for _, channel := range partition.Summarise(net, regions, assignment).Channels {
		fmt.Printf("%+v\n", channel)
	}
	// Output:
	// 100 regions
	// {From:0 To:1 Arcs:1 Traffic:1}
	// {From:1 To:0 Arcs:1 Traffic:1}
}
