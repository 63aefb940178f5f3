package draft

import (
	"fmt"

	"github.com/spnsim/spnsim/internal/net/expr"
	"github.com/spnsim/spnsim/internal/net/importer/xmltree"
	"github.com/spnsim/spnsim/internal/net/source"
	"github.com/spnsim/spnsim/internal/net/term"
	"github.com/spnsim/spnsim/internal/support/option"
	"github.com/spnsim/spnsim/internal/support/phrase"
)

// Remedies that several formats share.
const (
	UnfoldColours = "spnsim simulates uncoloured nets; unfold the net in its own tool and open the result"
	OnlyDiscrete  = "spnsim simulates discrete tokens only"
	SaveAgain     = xmltree.SaveAgain
)

// RewriteInYAML is the remedy for a value that only spnsim's own format can hold.
var RewriteInYAML = fmt.Sprintf("give it a plain value, convert the net with `spnsim convert %v`, and state it in the YAML", option.To.Set("yaml"))

// Options is the user's choices, which format.Options describes.
type Options struct {
	Net, Dialect string
	Set          map[string]string // values for templates, by name
	MaxFileSize  int64
	Open         func(path string) ([]byte, error) // nil if no other file may be read
}

// Draft is a net while it is being imported.
type Draft struct {
	*source.Net
	Options Options
	Text    string           // the file, decoded
	Root    *xmltree.Element // nil unless it is XML

	Format   string // its name, for the user
	Notes    []option.Text
	Warnings []string
	// These say that the importer has acted on an option, so the user need not be told that it is of no use.
	TookNet, TookDialect bool
	SeveralNets          bool // are in the file

	untimed bool  // the transitions were given rate 1
	grown   int64 // bytes of expressions that the file holds once and the net repeats
}

// Line returns the position of a line of the file, or of the whole file for 0.
func (d *Draft) Line(n int) source.Position { return source.Position{File: d.At.File, Line: n} }

// Fail raises a fault at a line.
func (d *Draft) Fail(line int, cause, remedy string, options ...option.Name) {
	source.Raise(d.Line(line), cause, remedy, options...)
}

// Unreadable raises the fault for a value of a declaration that could not be parsed.
func Unreadable(owner *source.Decl, what, text string, err error) {
	owner.Fail(fmt.Sprintf("cannot read its %s %s: %v", what, phrase.Quote(text), err), SaveAgain)
}

// AddParam declares a param.
func (d *Draft) AddParam(name string, line int) *term.Param {
	p := &source.Param{Decl: source.Decl{Noun: "param", Name: name, At: d.Line(line)}}
	d.Params = append(d.Params, p)
	return &term.Param{Param: p}
}

// AddPlace declares a place.
func (d *Draft) AddPlace(name string, line int) *source.Place {
	p := &source.Place{Decl: source.Decl{Noun: "place", Name: name, At: d.Line(line)}}
	d.Places = append(d.Places, p)
	return p
}

// AddTransition declares a transition.
func (d *Draft) AddTransition(name string, line int) *source.Transition {
	t := &source.Transition{Decl: source.Decl{Noun: "transition", Name: name, At: d.Line(line)}}
	d.Transitions = append(d.Transitions, t)
	return t
}

// AddMeasure declares a measure, with its value.
func (d *Draft) AddMeasure(name, value string, at source.Position) {
	decl := source.Decl{Noun: "measure", Name: expr.Normalise(name), At: at}
	d.Measures = append(d.Measures, &source.Measure{Decl: decl, Value: source.Expr{Text: value}})
}

// AddArc adds an arc to a transition. An empty weight is 1.
func AddArc(t *source.Transition, kind source.ArcKind, p *source.Place, weight string, at source.Position) {
	t.Arcs = append(t.Arcs, source.Arc{Kind: kind, Place: p, Weight: source.Expr{Text: weight}, At: at})
}

// SetFixedDelay keeps a timer of no length behind the immediates, among which spnsim counts it.
func SetFixedDelay(t *source.Transition, delay string) {
	t.Delay.Text = delay
	if delay == "0" {
		t.Priority.Text = "-1"
	}
}

// AssumeUnitRates gives an untimed net its timing.
func (d *Draft) AssumeUnitRates() {
	for _, t := range d.Transitions {
		t.Rate.Text = "1"
		t.Delay.Text = ""
		t.Priority.Text = ""
	}
	d.untimed = true
}

// FillRates gives rate 1 to the transitions that have no timing, and warns of them.
func (d *Draft) FillRates() {
	var untimed []*source.Decl
	for _, t := range d.Transitions {
		if t.Rate.Text == "" && t.Delay.Text == "" {
			t.Rate.Text = "1"
			untimed = append(untimed, &t.Decl)
		}
	}
	d.WarnAbout(untimed, "transitions without a rate have rate 1: %s")
}

// Grow accounts for text that the file holds once and the net repeats. It reports whether there is room.
func (d *Draft) Grow(bytes int) bool {
	d.grown += int64(bytes)
	return d.grown <= d.Options.MaxFileSize
}

// Fits reports whether the net is small enough to be printed. A short file can make a long one, by naming long things often.
func (d *Draft) Fits() bool {
	size := d.grown
	for _, t := range d.Transitions {
		size += int64(len(t.Rate.Text) + len(t.Weight.Text))
		for _, a := range t.Arcs {
			size += int64(len(a.Place.Name) + len(a.Place.Subscripts))
		}
	}
	return size <= d.Options.MaxFileSize
}
