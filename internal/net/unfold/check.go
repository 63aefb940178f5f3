package unfold

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/spnsim/spnsim/internal/net/source"
	"github.com/spnsim/spnsim/internal/support/phrase"
)

// checker holds the state of one call of NewModel.
type checker struct {
	*Model
	net   *source.Net
	whole *entry  // stands for the net, in values that belong to no declaration
	used  []int32 // the params that something other than a param mentions
}

// NewModel checks all of a net that does not depend on its params' values. The error is a *source.Error.
func NewModel(net *source.Net, limits Limits) (model *Model, err error) {
	defer source.Catch(&err)
	m := &Model{at: net.At, yaml: net.YAML, name: net.Name, description: net.Description, limits: limits.WithDefaults()}
	c := checker{Model: m, net: net, whole: &entry{key: formula{written: source.Expr{At: net.At}}}}

	// All names are declared before any expression is read, so the order of the file does not matter.
	var places, transitions []*entry
	for _, p := range net.Places {
		places = append(places, newEntry(&p.Decl, net.Imported))
	}
	m.places = newCatalogue("place", places)
	for _, t := range net.Transitions {
		transitions = append(transitions, newEntry(&t.Decl, net.Imported))
	}
	m.transitions = newCatalogue("transition", transitions)

	c.checkParams()
	for _, s := range net.Scenarios {
		c.checkScenario(s)
	}
	for i, e := range places {
		c.checkPlace(e, net.Places[i])
	}
	for i, e := range transitions {
		c.checkTransition(e, net.Transitions[i])
	}
	c.checkMeasures()
	c.checkRun()
	for _, part := range net.Partition {
		c.checkPart(part)
	}
	c.markUsedParams()
	return m, nil
}

func (c *checker) checkKey(e *entry) { c.used = append(c.used, c.resolveKey(e)...) }

func (c *checker) checkParams() {
	c.paramIndex = map[string]int32{}
	var entries []*entry
	for _, p := range c.net.Params {
		e := newEntry(&p.Decl, c.net.Imported)
		if p.Subscripts != "" {
			e.key.failWhole("a param cannot have indices", "give each its own name, or write if(i == 1, a, b) where it is used")
		}
		if _, ok := c.places.index[e.name]; ok {
			e.key.failWhole(fmt.Sprintf("the param %s is named like a place", p.Quoted()), "rename one of them")
		}
		if _, ok := c.paramIndex[e.name]; ok {
			e.key.failWhole(fmt.Sprintf("the param %s is declared twice", p.Quoted()), "remove or rename one")
		}
		c.paramIndex[e.name] = int32(len(c.params))
		c.params = append(c.params, param{Param: Param{e.name, strings.TrimSpace(p.Value.Text), p.At}})
		entries = append(entries, e)
	}
	for i, p := range c.net.Params {
		c.params[i].value = c.required(entries[i], p.Value, "a param", constant)
	}
}

func (c *checker) checkScenario(from source.Scenario) {
	s := scenario{name: from.Name, values: map[int32]*formula{}}
	for _, setting := range from.Settings {
		name := setting.Param
		p := c.findParam(name.Text, name.At)
		if s.values[p] != nil {
			source.Raise(name.At, fmt.Sprintf("the param %s is given twice", phrase.Quote(name.Text)), "remove one")
		}
		s.values[p] = c.required(c.whole, setting.Value, "a param", constant)
	}
	c.scenarios = append(c.scenarios, s)
}

func (c *checker) checkPlace(e *entry, from *source.Place) {
	c.checkKey(e)
	e.capacity = c.formula(e, from.Capacity, "a capacity", constant)
	e.tokens = c.formula(e, from.Tokens, "an initial marking", constant)
}

func (c *checker) checkTransition(e *entry, from *source.Transition) {
	c.checkKey(e)
	t := &transitionEntry{
		rate:     c.formula(e, from.Rate, "a rate", overPlaces),
		delay:    c.formula(e, from.Delay, "a delay", overPlaces),
		guard:    c.formula(e, from.Guard, "a guard", overPlaces),
		weight:   c.formula(e, from.Weight, "a weight", overPlaces),
		servers:  c.formula(e, from.Servers, "servers", constant),
		priority: c.formula(e, from.Priority, "a priority", constant),
		age:      strings.EqualFold(from.Memory.Text, "age"),
	}
	e.transition = t
	t.ruleVaries = slices.ContainsFunc([]*formula{t.rate, t.delay, t.guard, t.weight, t.servers, t.priority},
		func(f *formula) bool { return f != nil && f.indexed })
	switch {
	case t.rate == nil && t.delay == nil:
		e.key.fail(0, fmt.Sprintf("the transition %s has neither a rate nor a delay", phrase.Quote(e.name)),
			"give one, such as rate: 1 or delay: immediate")
	case t.rate != nil && t.delay != nil:
		t.delay.fail(0, fmt.Sprintf("the transition %s has both a rate and a delay", phrase.Quote(e.name)), "keep one")
	case from.Memory.Given() && !t.age && !strings.EqualFold(from.Memory.Text, "enabling"):
		e.unparsed(from.Memory, "memory").failWhole(phrase.Quote(from.Memory.Text)+" is not a memory policy", "write enabling or age")
	}
	for _, a := range from.Arcs {
		c.checkArc(e, a)
	}
}

func (c *checker) checkArc(e *entry, a source.Arc) {
	if a.Weight.Given() {
		a.Weight.At = cmp.Or(a.Weight.At, a.At)
	}
	weight := c.formula(e, a.Weight, "an arc's weight", overPlaces)
	if a.Place != nil {
		a.List = source.Expr{Text: a.Place.Name, At: a.At}
		if a.Place.Subscripts != "" {
			a.List.Text = a.Place.Ref()
		}
	}
	list := c.nameList(e, a.List, "an arc", anyPlace)
	for _, place := range list.Args {
		e.transition.arcs = append(e.transition.arcs, arcEntry{a.Kind, list, place, weight})
	}
}

func (c *checker) checkMeasures() {
	for _, m := range c.net.Measures {
		c.measures = append(c.measures, newEntry(&m.Decl, c.net.Imported))
	}
	for i, e := range c.measures {
		c.checkKey(e)
		e.measure = c.required(e, c.net.Measures[i].Value, "a measure", overProbes)
		c.used = append(c.used, e.measure.params...)
	}
}

func (c *checker) checkRun() {
	from := &c.net.Run
	c.run.until = c.formula(c.whole, from.Until, "until", constant)
	c.run.seed = c.formula(c.whole, from.Seed, "the seed", constant)
	c.run.replications = c.formula(c.whole, from.Replications, "replications", constant)
	_, isParam := c.paramIndex[from.Warmup.Text]
	c.run.autoWarmup = strings.EqualFold(from.Warmup.Text, "auto") && !isParam
	if !c.run.autoWarmup {
		c.run.warmup = c.formula(c.whole, from.Warmup, "warmup", constant)
	}
}

func (c *checker) checkPart(from source.Part) {
	part := partEntry{at: cmp.Or(from.At, c.at)}
	for _, list := range from.Lists {
		part.lists = append(part.lists, c.nameList(c.whole, list, "an LP", anyElement))
	}
	if len(part.lists) == 0 {
		source.Raise(part.at, "this LP has no place or transition", "name at least one, or remove it")
	}
	c.partition = append(c.partition, part)
}

// markUsedParams follows the mentions from the params that the net uses, under any scenario.
func (c *checker) markUsedParams() {
	mentions := make([][]int32, len(c.params))
	for p := range c.params {
		mentions[p] = slices.Clone(c.params[p].value.params)
	}
	for _, s := range c.scenarios {
		for p, value := range s.values {
			mentions[p] = append(mentions[p], value.params...)
		}
	}
	for i := 0; i < len(c.used); i++ {
		if p := c.used[i]; !c.params[p].used {
			c.params[p].used = true
			c.used = append(c.used, mentions[p]...)
		}
	}
}
