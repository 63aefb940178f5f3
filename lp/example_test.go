package lp_test

import (
	"fmt"

	"github.com/spnsim/spnsim/lp"
)

// leash keeps an LP within 100 steps of GVT.
type leash struct{ lp.Optimistic }

func (leash) Admit(view *lp.View) lp.Decision {
	return lp.Decision{Steps: max(100-view.Ahead, 0)}
}

func ExampleControl() {
	var control lp.Control = leash{}
	fmt.Println(control.Admit(&lp.View{Ahead: 30}).Steps)
	fmt.Println(control.Admit(&lp.View{Ahead: 100}).Steps)
	// Output:
	// 70
	// 0
}
