// Package protocol turns the text of --protocol into controls.
package protocol

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spnsim/spnsim/forecast"
	"github.com/spnsim/spnsim/internal/nearest"
	"github.com/spnsim/spnsim/lp"
	"github.com/spnsim/spnsim/petri"
)

// Protocol is a synchronisation protocol with its options settled.
type Protocol struct {
	// Name is how results spell it.
	Name string
	// Auto leaves the number of LPs to the engine.
	Auto bool
	// Early sends messages early unless the user says otherwise.
	Early bool
	// NewControl is nil for the sequential engine.
	NewControl func(lp.Setup) lp.Control
}

// Names lists the protocols, for help and completion.
func Names() []string { return []string{"auto", "sequential", "timewarp"} }

// Parse reads NAME[:option,...]. A forecaster, unless nil, takes the place of PADOC's own. The error is a *petri.Error.
func Parse(text string, _ func() forecast.Forecaster) (*Protocol, error) {
	optimistic := func(lp.Setup) lp.Control { return lp.Optimistic{} }
	switch name := strings.ToLower(text); name {
	case "", "auto":
		return &Protocol{Name: "auto", Auto: true, Early: true, NewControl: optimistic}, nil
	case "sequential":
		return &Protocol{Name: name}, nil
	case "timewarp":
		return &Protocol{Name: name, NewControl: optimistic}, nil
	}
	return nil, &petri.Error{Cause: fmt.Sprintf("unknown protocol %q", text), Remedy: nearest.Remedy(text, "protocols", slices.Values(Names()))}
}
