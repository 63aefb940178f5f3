package format

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/spnsim/spnsim/internal/support/phrase"
)

// stochasticTool names the toolspecific block that both ProM and pm4py write, with different meanings.
const stochasticTool = "StochasticPetriNet"

const (
	dialectProM      = "prom"
	dialectPM4Py     = "pm4py"
	dialectPreselect = "pm4py:preselect"
)

func property(block *element, key string) string {
	for p := range block.all("property") {
		if p.attr("key") == key {
			return p.text
		}
	}
	return ""
}

func (d *document) readStochastic(g *graph, dialect string) error {
	settings := g.net.tool(stochasticTool)
	unit := property(settings, "timeUnit")
	reason := "as --dialect says"
	if dialect == "" {
		dialect, reason = dialectProM, "as the file looks like ProM's; if pm4py wrote it, give --dialect pm4py"
		if unit == "" && strings.HasSuffix(g.net.attr("type"), "pnmlcoremodel") {
			dialect, reason = dialectPM4Py, "as the file looks like pm4py's; if ProM wrote it, give --dialect prom"
		}
	}
	if dialect == dialectProM {
		d.format = "ProM stochastic PNML"
		d.note("ProM's reading was taken (an exponential's parameter is its mean, a uniform's are its bounds, time is in %s), %s",
			cmp.Or(oneLine(unit), "minutes"), reason)
		d.inferMarking(g)
	} else {
		d.format = "pm4py stochastic PNML"
		d.note("pm4py's reading was taken (an exponential's parameter is its rate, a uniform's are its start and width), %s", reason)
	}
	var truncated []string
	weights := map[*transition]string{}
	for i, t := range d.transitions {
		if err := t.readDistribution(g.transitions[i].tool(stochasticTool), dialect); err != nil {
			return err
		}
		if t.delay != immediate {
			weights[t], t.weight = t.weight, ""
		}
		if strings.HasPrefix(t.delay, "normal(") {
			truncated = append(truncated, phrase.Quote(t.name))
		}
	}
	d.noteAbout(truncated, "a delay cannot be negative, so the normal distribution of %s is truncated at 0")
	if err := d.applyPolicy(settings); err != nil || dialect == dialectProM {
		return err
	}
	if dialect == dialectPreselect {
		return d.preselect(weights)
	}
	return d.checkRace()
}

// inferMarking does as ProM does with a net that has no tokens.
func (d *document) inferMarking(g *graph) {
	if slices.ContainsFunc(d.places, func(p *place) bool { return p.tokens != "" && p.tokens != "0" }) {
		return
	}
	fed := make([]bool, len(d.places))
	for _, a := range g.arcs {
		fed[a.place] = fed[a.place] || a.toPlace
	}
	var sources []string
	for i, p := range d.places {
		if !fed[i] {
			p.tokens = "1"
			sources = append(sources, phrase.Quote(p.name))
		}
	}
	d.noteAbout(sources, "the file has no tokens, and ProM then infers a marking; each place that no arc feeds starts with one token: %s")
}

func (d *document) applyPolicy(settings *element) error {
	policy := property(settings, "executionPolicy")
	is := func(word string) bool { return strings.Contains(strings.ToLower(policy), word) }
	if policy == "" || is("enabling") {
		return nil
	}
	if !is("age") && !is("resampling") {
		return d.fault(settings.line, "the execution policy "+phrase.Quote(policy)+" is a memory policy that spnsim does not have",
			"use a race with enabling memory or age memory")
	}
	for _, t := range d.transitions {
		switch {
		case t.delay == "" || t.delay == immediate: // without memory, every race is the same
		case is("age"):
			t.memory = "age"
		default:
			return t.fault("it is not exponential, and the execution policy "+phrase.Quote(policy)+" is a memory policy that spnsim does not have",
				"use a race with enabling memory or age memory")
		}
	}
	return nil
}

func (t *transition) readDistribution(block *element, dialect string) error {
	kind := strings.ToUpper(property(block, "distributionType"))
	if kind == "" || kind == "UNDEFINED" {
		return t.fault("it has no distribution, though the net is stochastic", "give it one, or make it IMMEDIATE")
	}
	t.priority = "0"
	for _, f := range []field{{"priority", &t.priority}, {"weight", &t.weight}} {
		text := property(block, f.key)
		if v, ok := parseNumber(text); ok {
			*f.value = numberText(v)
		} else if text != "" {
			return t.fault("its "+f.key+" "+phrase.Quote(text)+" is not a number", saveAgain)
		}
	}
	if kind == "IMMEDIATE" {
		t.delay = immediate
		return nil
	}
	t.priority = ""
	return t.readTimed(kind, property(block, "distributionParameters"), dialect)
}

func (t *transition) readTimed(kind, parameters, dialect string) error {
	arity, known := map[string]int{"DETERMINISTIC": 1, "EXPONENTIAL": 1, "UNIFORM": 2, "NORMAL": 2, "LOGNORMAL": 2, "GAMMA": 2}[kind]
	if !known {
		return t.fault("its distribution "+phrase.Quote(kind)+" cannot be imported", rewriteInYAML)
	}
	pm4py := dialect != dialectProM
	shifted := pm4py && (kind == "LOGNORMAL" || kind == "GAMMA")
	if shifted {
		arity++
	}
	var args []float64
	for text := range strings.SplitSeq(strings.TrimSuffix(parameters, ";"), ";") {
		v, ok := parseNumber(strings.TrimSpace(text))
		if !ok {
			return t.fault("its parameters "+phrase.Quote(parameters)+" are not numbers separated by semicolons", saveAgain)
		}
		args = append(args, v)
	}
	if len(args) != arity {
		return t.fault(fmt.Sprintf("%s has %d parameters in the %s reading, not %d", kind, arity, dialect, len(args)),
			"check the file, and the reading that --dialect chooses")
	}
	if shifted {
		if args[1] != 0 {
			return t.fault("its "+kind+" is shifted by "+numberText(args[1])+", and spnsim has no shifted distributions", rewriteInYAML)
		}
		args = []float64{args[0], args[2]}
	}
	switch {
	case kind == "EXPONENTIAL" && pm4py:
		t.rate = numberText(args[0])
	case kind == "EXPONENTIAL":
		t.rate = "1 / " + numberText(args[0])
	case kind == "DETERMINISTIC":
		t.setFixedDelay(numberText(args[0]))
	default:
		if kind == "UNIFORM" && pm4py {
			args[1] += args[0]
		} else if kind == "LOGNORMAL" && pm4py {
			args = []float64{math.Log(args[1]), args[0]}
		}
		t.delay = apply(strings.ToLower(kind), numberTerm(args[0]), numberTerm(args[1])).String()
	}
	return nil
}

// setFixedDelay keeps a timer of no length behind the immediates, among which spnsim counts it.
func (t *transition) setFixedDelay(delay string) {
	if t.delay = delay; delay == "0" {
		t.priority = "-1"
	}
}
