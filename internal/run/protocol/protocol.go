package protocol

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/spnsim/spnsim/forecast"
	"github.com/spnsim/spnsim/internal/support/phrase"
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
func Names() (names []string) {
	for _, e := range protocols {
		if e.variants == nil {
			names = append(names, e.name)
		}
		for _, variant := range e.variants {
			names = append(names, e.name+":"+variant)
		}
	}
	return names
}

// Parse reads NAME[:option,...]. A forecaster, unless nil, takes the place of PADOC's own, and no other protocol will do.
// The error is a *petri.Error.
func Parse(text string, forecaster func() forecast.Forecaster) (*Protocol, error) {
	name, rest, _ := strings.Cut(strings.ToLower(text), ":")
	name = cmp.Or(strings.TrimSpace(name), "auto")
	if name == "auto" && forecaster != nil {
		name = "padoc"
	}
	i := slices.IndexFunc(protocols, func(e entry) bool { return e.name == name })
	if i < 0 {
		return nil, &petri.Error{Cause: fmt.Sprintf("unknown protocol %q", text), Remedy: suggest(name)}
	}
	o := newOptions(name, rest)
	o.forecaster = forecaster
	newControl := protocols[i].read(o)
	if forecaster != nil && name != "padoc" {
		o.fail("it would never call Options.Forecaster", "set Protocol to padoc, or leave it out")
	}
	if err := o.finish(); err != nil {
		return nil, err
	}
	return &Protocol{Name: o.spelling(), Auto: name == "auto", Early: protocols[i].early, NewControl: newControl}, nil
}

// suggest returns the remedy for an unknown name.
func suggest(name string) string {
	names := append(Names(), "padoc")
	if at := strings.IndexAny(name, ",= "); at > 0 && slices.Contains(names, name[:at]) {
		return fmt.Sprintf("a colon comes before the options: %s:%s", name[:at], strings.TrimSpace(name[at+1:]))
	}
	if slices.Contains(forecast.Names(), name) {
		return fmt.Sprintf("did you mean %q?", "padoc:"+name)
	}
	if near, ok := phrase.Nearest(name, slices.Values(names)); ok {
		return fmt.Sprintf("did you mean %q?", near)
	}
	return "the protocols are " + strings.Join(Names(), ", ")
}
