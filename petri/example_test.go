package petri_test

import (
	"fmt"

	"github.com/spnsim/spnsim/petri"
)

func Example() {
	model, err := petri.Parse("ring.yaml", []byte(`
params: {n: 2}
places:
  Q[i in 0..n-1]: 1
transitions:
  pass[i in 0..n-1]: {rate: 1, in: "Q[i]", out: "Q[(i + 1) % n]"}
`), petri.Limits{})
	if err != nil {
		fmt.Println(err)
		return
	}
	net, err := model.Bind(petri.Binding{Set: []string{"n=3"}})
	if err != nil {
		fmt.Println(err)
		return
	}
	for t := range int32(len(net.Transitions)) {
		arcs := net.ArcsOf(t)
		fmt.Println(net.TransitionName(t), "moves a token from", net.PlaceName(arcs[0].Place), "to", net.PlaceName(arcs[1].Place))
	}
	// Output:
	// pass[0] moves a token from Q[0] to Q[1]
	// pass[1] moves a token from Q[1] to Q[2]
	// pass[2] moves a token from Q[2] to Q[0]
}

func ExampleError() {
	_, err := petri.Parse("shop.yaml", []byte("transitions:\n  serve: {dealy: 2}"), petri.Limits{})
	fmt.Println(err)
	// Output: shop.yaml:2:11: "dealy" is not a key of a transition; did you mean "delay"?
}
