package source

import (
	"cmp"
	"unicode/utf8"
)

// Net is a net as written. Each list is in the file's order.
type Net struct {
	At                Position // the file, and the line at which the net starts if another format encloses it
	Name, Description string
	Params            []*Param
	Scenarios         []Scenario
	Places            []*Place
	Transitions       []*Transition
	Measures          []*Measure
	Run               Run
	Partition         []Part

	// YAML reads back as this net: it is the file's own text, or what was printed for an imported net.
	YAML string
	// Imported says that positions are whole lines of another tool's file, so a fault must name its place or transition.
	Imported bool
}

// Expr is an expression, or a list of names, in spnsim's syntax. The zero value is one that is not given.
type Expr struct {
	Text       string
	At         Position // zero for the position of the declaration that holds it
	TextColumn int32    // where Text starts, if it stands in the file as it is, and else 0
	CutShort   bool     // a YAML comment such as #P follows it, and may be meant as part of it
}

// HashRemedy is for an expression of which YAML took a part for a comment.
const HashRemedy = "leave the # out, or put the whole value in quotes"

// Given reports whether the file has the value, even if blank.
func (e Expr) Given() bool { return e != Expr{} }

// Position returns where a byte of the text stands, as nearly as that is known.
func (e Expr) Position(offset int32) Position {
	at := e.At
	if e.TextColumn > 0 {
		at.Column = int(e.TextColumn) + utf8.RuneCountInString(e.Text[:offset])
	}
	return at
}

// Param is a named number or distribution.
type Param struct {
	Decl
	Value Expr
}

// Scenario gives some params other values.
type Scenario struct {
	Name     string
	Settings []Setting
}

// Setting is the value of one param in a scenario.
type Setting struct {
	Param Expr // its name, which may be in backticks
	Value Expr
}

// Place is a place, or a family of them.
type Place struct {
	Decl
	Tokens, Capacity Expr
}

// Transition is a transition, or a family of them.
type Transition struct {
	Decl
	Rate, Delay, Servers, Memory, Priority, Weight, Guard Expr
	Arcs                                                  []Arc
}

// Measure is a named result, or a family of them.
type Measure struct {
	Decl
	Value Expr
}

// Run holds the defaults of a run.
type Run struct {
	Until, Warmup, Seed, Replications Expr
}

// Part is one LP of the author's partition.
type Part struct {
	At    Position
	Lists []Expr // of places and transitions
}

// Field is a value under the key that it has in YAML, and in spnsim's own PNML.
type Field struct {
	Key   string
	Value *Expr
}

// Fields returns all of the transition but its name and arcs, in the order in which it is written.
func (t *Transition) Fields() []Field {
	return []Field{
		{"rate", &t.Rate}, {"delay", &t.Delay}, {"servers", &t.Servers}, {"memory", &t.Memory},
		{"priority", &t.Priority}, {"weight", &t.Weight}, {"guard", &t.Guard},
	}
}

// Fields returns the values in the order in which they are written.
func (r *Run) Fields() []Field {
	return []Field{{"until", &r.Until}, {"warmup", &r.Warmup}, {"seed", &r.Seed}, {"replications", &r.Replications}}
}

// IsDefault reports whether a field of a transition goes without saying.
func (f Field) IsDefault() bool {
	return f.Value.Text == "" || f.Value.Text == "1" && f.Key != "rate" && f.Key != "delay"
}

// Tidy readies a net that a program built, and does nothing a second time. It drops defaults, spells keywords so that
// no name hides them, and joins parallel arcs. Its arcs must point at their places.
func (n *Net) Tidy() {
	n.Name = cmp.Or(OneLine(n.Name), NameOfFile(n.At.File))
	spelling := map[string]string{Immediate: n.Keyword(Immediate), Infinite: n.Keyword(Infinite)}
	for _, t := range n.Transitions {
		for _, f := range t.Fields() {
			if f.IsDefault() {
				*f.Value = Expr{}
			} else if keyword := spelling[f.Value.Text]; keyword != "" {
				f.Value.Text = keyword
			}
		}
		arcs := make([]Arc, 0, len(t.Arcs))
		for kind := range ArcKinds {
			arcs = append(arcs, t.JoinedArcs(ArcKind(kind))...)
		}
		t.Arcs = arcs
	}
}
