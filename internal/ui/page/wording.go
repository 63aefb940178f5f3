package page

import (
	"errors"
	"strings"

	"github.com/spnsim/spnsim/internal/support/option"
	"github.com/spnsim/spnsim/petri"
)

// labels gives the form's field for each option that has one.
var labels = map[option.Name]string{
	option.Scenario: "Scenario", option.Set: "Set", option.Constants: "Set", option.Until: "Until", option.Seed: "Seed",
	option.Replications: "Replications", option.Protocol: "Protocol", option.LPs: "LPs", option.Platform: "Platform",
	option.Cancel: "Cancel", option.Send: "Send",
}

// label is the page's option.Wording. An option without a field can be given only to the command.
func label(name option.Name) string {
	field, found := labels[name.Set("")]
	switch {
	case !found:
		return option.Flags(name)
	case name.Value != "":
		return field + " = " + name.Value
	}
	return field
}

// Explain mends the remedy of an error that points to a limit's flag, which neither the page nor serve has.
func Explain(err error) error {
	fault, ok := errors.AsType[*petri.Error](err)
	text := option.TextOf(err)
	limited := text.Names(option.MaxFileSize, option.MaxElements, option.MaxChain, option.MaxTimers)
	if !ok || !limited {
		return err
	}
	mended := &petri.Error{Position: fault.Position, Cause: fault.Cause, Remedy: "the page's limits are fixed; with spnsim run, " + fault.Remedy}
	if carrier, ok := errors.AsType[option.Carrier](err); ok {
		return option.Wrap(mended, carrier.Texts()...)
	}
	return mended
}

// worded returns an error as the page says it.
func worded(err error) string { return option.TextOf(Explain(err)).In(label) }

// remarkOn points into the editor if the error is in that file.
func remarkOn(err error, file string) *remark {
	text := worded(err)
	if fault, ok := errors.AsType[*petri.Error](err); ok && fault.File == file && fault.Line > 0 {
		_, text, _ = strings.Cut(text, fault.String()+": ")
		return &remark{fault.Line, fault.Column, text}
	}
	return &remark{Text: text}
}
