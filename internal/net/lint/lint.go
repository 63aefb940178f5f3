package lint

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/spnsim/spnsim/internal/net/bond"
	"github.com/spnsim/spnsim/partition"
	"github.com/spnsim/spnsim/petri"
)

// Report is what Check found.
type Report struct {
	Warnings []Warning
	// Invariants are the minimal place invariants, such as "P1 + P2 = 4".
	Invariants []string
	// InvariantsNote says why Invariants is missing or cut short. It is empty when the list is whole.
	InvariantsNote string
	// Fusion says, in sentences, what holds most of the net in one region. That slows a parallel run but is no mistake.
	Fusion []string
}

// Warning is a likely mistake.
type Warning struct {
	At   petri.Position
	Kind string
	Text string
}

// The kinds of warning.
const (
	NeverFires    = "never-fires"
	Unconnected   = "unconnected"
	ImmediateLoop = "immediate-loop"
	UnusedParam   = "unused-param"
	StaleRate     = "stale-rate"
	InexactDelay  = "inexact-delay"
	Servers       = "servers"
	BareExp       = "bare-exp"
	Timeout       = "time-out"
)

// warningsPerKind keeps one mistake that disables a large flat net from burying the others.
const warningsPerKind = 20

func (w Warning) String() string {
	if at := w.At.String(); at != "" {
		return at + ": " + w.Text
	}
	return w.Text
}

// Check examines a net that was bound from model and split into regions. A nil model skips the check of params.
func Check(model *petri.Model, net *petri.Net, regions *partition.Regions) Report {
	c := newChecker(net, regions)
	invariants, note := findInvariants(net)
	reached := explore(net)
	fires := c.checkFiring(invariants, reached)
	c.checkLoops(fires, reached)
	c.checkConnections()
	c.checkTimings()
	c.checkSlips()
	c.checkFixedDelays(fires)
	report := Report{Warnings: c.warnings(), Fusion: c.fusion()}
	report.Invariants, report.InvariantsNote = describeInvariants(net, invariants, note)
	if model != nil {
		report.Warnings = append(report.Warnings, unusedParams(model)...)
	}
	return report
}

type checker struct {
	net     *petri.Net
	regions *partition.Regions
	bonds   *bond.Set

	findings []*finding
	folded   map[foldKey]*finding
	perKind  map[string]int // findings, shown or not
}

func newChecker(net *petri.Net, regions *partition.Regions) *checker {
	return &checker{net: net, regions: regions, bonds: bond.Find(net), folded: map[foldKey]*finding{}, perKind: map[string]int{}}
}

// finding is a warning about one member of a family, which stands for others too.
type finding struct {
	Warning
	family string
	others int
}

type foldKey struct {
	kind, topic, family string
}

// warn records a warning about an element, unless one of its family has a warning of that kind and topic.
// The text is made only if it will be shown.
func (c *checker) warn(kind, topic string, about bond.Element, text func(name string) string) {
	c.warnAt(petri.Position{}, kind, topic, about, text)
}

// warnAt is like warn, and points at a position, if one is given, in place of the element's own.
func (c *checker) warnAt(at petri.Position, kind, topic string, about bond.Element, text func(name string) string) {
	name := about.Name(c.net)
	key := foldKey{kind, topic, familyOf(name)}
	if f := c.folded[key]; f != nil {
		f.others++
		return
	}
	f := &finding{family: key.family}
	c.folded[key] = f
	c.perKind[kind]++
	if c.perKind[kind] <= warningsPerKind {
		f.Warning = Warning{cmp.Or(at, c.position(about)), kind, text(name)}
		c.findings = append(c.findings, f)
	}
}

func (c *checker) warnings() (warnings []Warning) {
	shown := map[string]int{}
	for _, f := range c.findings {
		if f.others > 0 {
			f.Text += fmt.Sprintf(" (likewise %d more of the family %s)", f.others, f.family)
		}
		warnings = append(warnings, f.Warning)
		shown[f.Kind]++
		if hidden := c.perKind[f.Kind] - warningsPerKind; hidden > 0 && shown[f.Kind] == warningsPerKind {
			warnings = append(warnings, Warning{Kind: f.Kind, Text: fmt.Sprintf("left out: %d more of the kind %s", hidden, f.Kind)})
		}
	}
	return warnings
}

// familyOf returns Q for Q[3,0], and any other name as it is.
func familyOf(name string) string {
	if family, _, found := strings.Cut(name, "["); found && strings.HasSuffix(name, "]") {
		return family
	}
	return name
}

func transition(t int32) bond.Element { return bond.Element{Index: t, IsTransition: true} }

func (c *checker) transitions() int32 { return int32(len(c.net.Transitions)) }

func (c *checker) position(e bond.Element) petri.Position {
	if e.IsTransition {
		return c.net.TransitionPosition(e.Index)
	}
	return c.net.PlacePosition(e.Index)
}
