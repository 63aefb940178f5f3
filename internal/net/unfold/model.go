package unfold

import (
	"slices"

	"github.com/spnsim/spnsim/internal/net/expr"
	"github.com/spnsim/spnsim/internal/net/source"
)

// Model is a net file as written, before its params have values. It is read-only, so goroutines may share it.
type Model struct {
	at                source.Position
	yaml              string
	name, description string
	limits            Limits

	params      []param // in the file's order
	paramIndex  map[string]int32
	scenarios   []scenario
	places      catalogue
	transitions catalogue
	measures    []*entry
	run         runSection
	partition   []partEntry
}

// Param is a param as the file declares it.
type Param struct {
	Name, Text string
	At         source.Position
}

type param struct {
	Param
	value *formula
	used  bool
}

type scenario struct {
	name   string
	values map[int32]*formula
}

// catalogue holds the families of places, or of transitions, in natural order. A plain name is a family of one.
type catalogue struct {
	noun     string
	families []family
	index    map[string]int32
}

type family struct {
	name    string
	arity   int // how many indices a member has
	entries []*entry
}

// entry is one key of places, transitions or measures, with its value.
type entry struct {
	name  string
	key   formula // with a Syntax if the name has subscripts
	scope []string

	tokens, capacity *formula
	transition       *transitionEntry
	measure          *formula
}

func (e *entry) line() int { return e.key.written.At.Line }

// subscripts returns an expression or a Range for each index.
func (e *entry) subscripts() []*expr.Syntax {
	if e.key.Syntax == nil {
		return nil
	}
	return e.key.Args[:len(e.key.Args)-1]
}

type transitionEntry struct {
	rate, delay, guard, servers, priority, weight *formula // nil where not given
	age                                           bool
	ruleVaries                                    bool // some of the above reads an index of the family
	arcs                                          []arcEntry
}

type arcEntry struct {
	kind   source.ArcKind
	list   *formula // the text that names the place
	place  *expr.Syntax
	weight *formula // nil for 1
}

type runSection struct {
	until, warmup, seed, replications *formula
	autoWarmup                        bool
}

type partEntry struct {
	at    source.Position
	lists []*formula
}

// Name returns the net's name, which defaults to the file's.
func (m *Model) Name() string { return m.name }

// Description returns what the file says of the net.
func (m *Model) Description() string { return m.description }

// Source returns the file's text as UTF-8. It parses to the same model.
func (m *Model) Source() string { return m.yaml }

// Scenarios returns the names of the scenarios in the file's order.
func (m *Model) Scenarios() []string {
	var names []string
	for _, s := range m.scenarios {
		names = append(names, s.name)
	}
	return names
}

// Params returns the params in the file's order.
func (m *Model) Params() []Param {
	var params []Param
	for _, p := range m.params {
		params = append(params, p.Param)
	}
	return params
}

// UnusedParams returns the params that affect nothing in the file, under any of its scenarios.
func (m *Model) UnusedParams() []Param {
	return slices.DeleteFunc(m.Params(), func(p Param) bool { return m.params[m.paramIndex[p.Name]].used })
}
