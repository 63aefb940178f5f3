package pnml

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/spnsim/spnsim/internal/net/importer/draft"
	"github.com/spnsim/spnsim/internal/net/importer/graph"
	"github.com/spnsim/spnsim/internal/net/importer/xmltree"
	"github.com/spnsim/spnsim/internal/net/source"
	"github.com/spnsim/spnsim/internal/net/term"
	"github.com/spnsim/spnsim/internal/support/option"
	"github.com/spnsim/spnsim/internal/support/phrase"
	"github.com/spnsim/spnsim/internal/support/portable"
)

// stochasticTool names the toolspecific block that both ProM and pm4py write, with different meanings.
const stochasticTool = "StochasticPetriNet"

const (
	dialectProM      = "prom"
	dialectPM4Py     = "pm4py"
	dialectPreselect = "pm4py:preselect"
)

// CheckDialect raises a fault unless the dialect is known, or empty.
func CheckDialect(dialect string) {
	if !slices.Contains([]string{"", dialectProM, dialectPM4Py, dialectPreselect}, dialect) {
		source.Raise(source.Position{}, "there is no dialect "+phrase.Quote(dialect), "the dialects are prom, pm4py and "+dialectPreselect)
	}
}

func property(block *xmltree.Element, key string) string {
	return block.ChildWith("property", "key", key).Text()
}

func readStochastic(d *draft.Draft, g *graph.Graph) {
	d.TookDialect = true
	dialect := d.Options.Dialect
	settings := g.Net.Tool(stochasticTool)
	unit := property(settings, "timeUnit")
	reason := option.Textf("as %v says", option.Dialect)
	if dialect == "" {
		dialect = dialectProM
		reason = option.Textf("as the file looks like ProM's; if pm4py wrote it, give %v", option.Dialect.Set(dialectPM4Py))
		if unit == "" && strings.HasSuffix(g.Net.Attr("type"), "pnmlcoremodel") {
			dialect = dialectPM4Py
			reason = option.Textf("as the file looks like pm4py's; if ProM wrote it, give %v", option.Dialect.Set(dialectProM))
		}
	}
	if dialect == dialectProM {
		d.Format = "ProM stochastic PNML"
		d.Note("ProM's reading was taken (an exponential's parameter is its mean, a uniform's are its bounds, time is in %s), %s",
			cmp.Or(source.OneLine(unit), "minutes"), reason)
		inferMarking(d, g)
	} else {
		d.Format = "pm4py stochastic PNML"
		d.Note("pm4py's reading was taken (an exponential's parameter is its rate, a uniform's are its start and width), %s", reason)
	}
	var truncated []string
	var timed []*source.Transition
	weights := map[*source.Transition]string{}
	for i, t := range d.Transitions {
		readDistribution(t, g.Transitions[i].Tool(stochasticTool), dialect)
		if t.Delay.Text != source.Immediate {
			weights[t] = t.Weight.Text
			t.Weight.Text = ""
			timed = append(timed, t)
		}
		if strings.HasPrefix(t.Delay.Text, "normal(") {
			truncated = append(truncated, t.Quoted())
		}
	}
	d.NoteAbout(truncated, "a delay cannot be negative, so the normal distribution of %s is truncated at 0")
	dropPriorities(d, timed, dialect)
	applyPolicy(d, settings)
	switch dialect {
	case dialectPreselect:
		preselect(d, weights)
	case dialectPM4Py:
		checkRace(d)
	}
}

// inferMarking does as ProM does with a net that has no tokens.
func inferMarking(d *draft.Draft, g *graph.Graph) {
	if slices.ContainsFunc(d.Places, func(p *source.Place) bool { return p.Tokens.Text != "" && p.Tokens.Text != "0" }) {
		return
	}
	fed := make([]bool, len(d.Places))
	for _, a := range g.Arcs {
		fed[a.Place] = fed[a.Place] || a.ToPlace
	}
	var sources []string
	for i, p := range d.Places {
		if !fed[i] {
			p.Tokens.Text = "1"
			sources = append(sources, p.Quoted())
		}
	}
	d.NoteAbout(sources, "the file has no tokens, and ProM then infers a marking; each place that no arc feeds starts with one token: %s")
}

// dropPriorities takes their priorities from the timed transitions, which race. ProM lets only those of the highest priority do so.
func dropPriorities(d *draft.Draft, timed []*source.Transition, dialect string) {
	priority := func(t *source.Transition) float64 {
		v, _ := term.ParseNumber(t.Priority.Text)
		return v
	}
	lowest := math.Inf(1)
	for _, t := range d.Transitions {
		lowest = min(lowest, priority(t))
	}
	var favoured []*source.Decl
	for _, t := range timed {
		if dialect == dialectProM && priority(t) > lowest {
			favoured = append(favoured, &t.Decl)
		}
		t.Priority.Text = ""
		draft.SetFixedDelay(t, t.Delay.Text)
	}
	d.WarnAbout(favoured, "the priority of the timed %s was skipped: here all timed transitions race, but in ProM only those of the highest priority")
}

func applyPolicy(d *draft.Draft, settings *xmltree.Element) {
	policy := property(settings, "executionPolicy")
	is := func(word string) bool { return strings.Contains(strings.ToLower(policy), word) }
	if policy == "" || is("enabling") {
		return
	}
	if !is("age") && !is("resampling") {
		d.Fail(settings.Line, "the execution policy "+phrase.Quote(policy)+" is a memory policy that spnsim does not have",
			"use a race with enabling memory or age memory")
	}
	for _, t := range d.Transitions {
		switch {
		case t.Delay.Text == "" || t.Delay.Text == source.Immediate: // without memory, every race is the same
		case is("age"):
			t.Memory.Text = "age"
		default:
			t.Fail("it is not exponential, and the execution policy "+phrase.Quote(policy)+" is a memory policy that spnsim does not have",
				"use a race with enabling memory or age memory")
		}
	}
}

func readDistribution(t *source.Transition, block *xmltree.Element, dialect string) {
	kind := strings.ToUpper(property(block, "distributionType"))
	if kind == "" || kind == "UNDEFINED" {
		t.Fail("it has no distribution, though the net is stochastic", "give it one, or make it IMMEDIATE")
	}
	t.Priority.Text = "0"
	for _, f := range []source.Field{{Key: "priority", Value: &t.Priority}, {Key: "weight", Value: &t.Weight}} {
		text := property(block, f.Key)
		if v, ok := term.ParseNumber(text); ok {
			f.Value.Text = term.NumberText(v)
		} else if text != "" {
			t.Fail("its "+f.Key+" "+phrase.Quote(text)+" is not a number", draft.SaveAgain)
		}
	}
	parameters := property(block, "distributionParameters")
	if kind == "IMMEDIATE" {
		t.Delay.Text = source.Immediate
		return
	}
	readTimed(t, kind, parameters, dialect)
}

func readTimed(t *source.Transition, kind, parameters, dialect string) {
	arity, known := map[string]int{"DETERMINISTIC": 1, "EXPONENTIAL": 1, "UNIFORM": 2, "NORMAL": 2, "LOGNORMAL": 2, "GAMMA": 2}[kind]
	if !known {
		t.Fail("its distribution "+phrase.Quote(kind)+" cannot be imported", draft.RewriteInYAML)
	}
	pm4py := dialect != dialectProM
	shifted := pm4py && (kind == "LOGNORMAL" || kind == "GAMMA")
	if shifted {
		arity++
	}
	var args []float64
	for text := range strings.SplitSeq(strings.TrimSuffix(parameters, ";"), ";") {
		v, ok := term.ParseNumber(strings.TrimSpace(text))
		if !ok {
			t.Fail("its parameters "+phrase.Quote(parameters)+" are not numbers separated by semicolons", draft.SaveAgain)
		}
		args = append(args, v)
	}
	if len(args) != arity {
		t.Fail(fmt.Sprintf("%s has %d parameters in the %s reading, not %d", kind, arity, dialect, len(args)),
			"check the file, and the reading that %v chooses", option.Dialect)
	}
	if shifted {
		if args[1] != 0 {
			t.Fail("its "+kind+" is shifted by "+term.NumberText(args[1])+", and spnsim has no shifted distributions", draft.RewriteInYAML)
		}
		args = []float64{args[0], args[2]}
	}
	switch {
	case kind == "EXPONENTIAL" && pm4py:
		t.Rate.Text = term.NumberText(args[0])
	case kind == "EXPONENTIAL":
		t.Rate.Text = "1 / " + term.NumberText(args[0])
	case kind == "DETERMINISTIC":
		t.Delay.Text = term.NumberText(args[0])
	default:
		if kind == "UNIFORM" && pm4py {
			args[1] += args[0]
		} else if kind == "LOGNORMAL" && pm4py {
			args = []float64{portable.Log(args[1]), args[0]}
		}
		t.Delay.Text = term.Apply(strings.ToLower(kind), term.Number(args[0]), term.Number(args[1])).String()
	}
}
