package format

import (
	"fmt"

	"github.com/spnsim/spnsim/internal/support/phrase"
	"github.com/spnsim/spnsim/petri"
)

// document is a net without families, whose values are expressions in spnsim's syntax. An empty value means the default.
type document struct {
	file              string
	format            string
	name, description string
	params            []*param
	places            []*place
	transitions       []*transition
	measures          []*measure
	run               []setting
	partition         []string // the places and transitions of each LP, between commas
	room              int64    // how many more bytes of expressions the file may expand to
	notes             []string
	picked            bool // the file names its nets, and this is the one asked for
}

// item is what all named things share.
type item struct {
	kind   string // place, transition, param or measure
	name   string
	id     string // stands in for a name that is empty
	member bool   // name is that of a family's member, such as Q[3,0], and is written bare
	at     petri.Position
}

type param struct {
	item
	value string
	whole bool // declared an integer
	used  bool
}

type place struct {
	item
	tokens, capacity string
}

type transition struct {
	item
	rate, delay, servers, memory, priority, weight, guard string
	arcs                                                  []arc
}

type arc struct {
	kind   petri.ArcKind
	place  *place
	weight string
	at     petri.Position
}

type measure struct {
	item
	value string
}

type setting struct{ key, value string }

// field is one of a transition's values, under the key that it has in YAML.
type field struct {
	key   string
	value *string
}

const (
	immediate = "immediate"
	infinite  = "infinite"
	deadlock  = "deadlock"
)

// arcKeys holds the YAML key of each petri.ArcKind.
var arcKeys = [...]string{petri.In: "in", petri.Read: "read", petri.Inhibit: "inhibit", petri.Reset: "reset", petri.Out: "out"}

// isDefault reports whether the value goes without saying.
func (f field) isDefault() bool {
	return *f.value == "" || *f.value == "1" && f.key != "rate" && f.key != "delay"
}

func (t *transition) fields() []field {
	return []field{
		{"rate", &t.rate}, {"delay", &t.delay}, {"servers", &t.servers}, {"memory", &t.memory},
		{"priority", &t.priority}, {"weight", &t.weight}, {"guard", &t.guard},
	}
}

// grow accounts for text that the file holds once and the document repeats. It reports whether there is room.
func (d *document) grow(bytes int) bool {
	d.room -= int64(bytes)
	return d.room >= 0
}

func (d *document) line(n int) petri.Position { return petri.Position{File: d.file, Line: n} }

func (d *document) newItem(kind, name string, line int) item {
	return item{kind: kind, name: name, at: d.line(line)}
}

func (d *document) addParam(name string, line int) *param {
	p := &param{item: d.newItem("param", name, line)}
	d.params = append(d.params, p)
	return p
}

func (d *document) addPlace(name string, line int) *place {
	p := &place{item: d.newItem("place", name, line)}
	d.places = append(d.places, p)
	return p
}

func (d *document) addTransition(name string, line int) *transition {
	t := &transition{item: d.newItem("transition", name, line)}
	d.transitions = append(d.transitions, t)
	return t
}

func (d *document) addMeasure(name, value string, at petri.Position) {
	d.measures = append(d.measures, &measure{item{kind: "measure", name: name, at: at}, value})
}

func (d *document) note(format string, args ...any) {
	d.notes = append(d.notes, fmt.Sprintf(format, args...))
}

// noteAbout adds one note for all of names, if there are any. They take the place of the %s in format.
func (d *document) noteAbout(names []string, format string) {
	if len(names) > 0 {
		d.note(format, listOf(names))
	}
}

// assumeUnitRates gives an untimed net its timing.
func (d *document) assumeUnitRates() {
	for _, t := range d.transitions {
		t.rate, t.delay, t.priority = "1", "", ""
	}
	d.note("the net is untimed, so every transition is exponential with rate 1 and one server")
}

func (i *item) String() string { return i.kind + " " + phrase.Quote(i.name) }

// fault returns an error about the item.
func (i *item) fault(cause, remedy string) error { return i.faultAt(i.at, cause, remedy) }

func (i *item) faultAt(at petri.Position, cause, remedy string) error {
	return &petri.Error{Position: at, Cause: i.String() + ": " + cause, Remedy: remedy}
}

func (d *document) fault(line int, cause, remedy string) error {
	return &petri.Error{Position: d.line(line), Cause: cause, Remedy: remedy}
}

// listOf returns the first few of names as a phrase.
func listOf(names []string) string { return phrase.List(names, 8) }

// Remedies that several formats share.
const (
	unfoldColours = "spnsim simulates uncoloured nets; unfold the net in its own tool and open the result"
	onlyDiscrete  = "spnsim simulates discrete tokens only"
	rewriteInYAML = "give it a plain value, convert the net with `spnsim convert --to yaml`, and state it in the YAML"
	saveAgain     = "correct it, or save the net again from the tool that wrote it"
)
