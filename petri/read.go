package petri

import (
	"errors"
	"fmt"
	"iter"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/spnsim/spnsim/internal/net/yamltree"
	"github.com/spnsim/spnsim/internal/support/phrase"
	"github.com/spnsim/spnsim/internal/support/textfile"
)

const formatVersion = 1

// The keys of the format. docs/net.schema.json lists the same.
var (
	netKeys = []string{
		"version", "name", "description", "params", "scenarios", "places", "transitions", "measures", "run", "partition",
	}
	placeKeys      = []string{"tokens", "capacity", "description"}
	runKeys        = []string{"until", "warmup", "seed", "replications"}
	transitionKeys = []string{"rate", "delay", "in", "out", "read", "inhibit", "reset", "guard",
		"servers", "memory", "priority", "weight", "description"}
)

// synonyms holds other tools' words for our keys.
var synonyms = map[string]string{
	"parameters": "params", "constants": "params", "title": "name", "metrics": "measures", "rewards": "measures",
	"marking": "tokens", "initial": "tokens", "horizon": "until", "runs": "replications",
	"input": "in", "inputs": "in", "from": "in", "pre": "in", "output": "out", "outputs": "out", "to": "out", "post": "out",
	"inhibitor": "inhibit", "inhibitors": "inhibit", "test": "read", "condition": "guard", "time": "delay", "distribution": "delay",
}

type node = yamltree.Node

// reader turns a YAML tree into a Model.
type reader struct {
	model *Model
	used  []int32 // the params that something other than a param mentions
}

// Parse reads a net in YAML, in any usual encoding. file names it in errors, and the net if that has no name.
// The error is an *Error.
func Parse(file string, data []byte, limits Limits) (model *Model, err error) {
	limits = limits.WithDefaults()
	if err := textfile.CheckSize(int64(len(data)), limits.MaxFileSize); err != nil {
		return nil, inFile(file, err)
	}
	text, err := textfile.Decode(data)
	if err != nil {
		return nil, inFile(file, err)
	}
	root, err := yamltree.Parse(text)
	if err != nil {
		return nil, inFile(file, err)
	}
	defer catch(&err)
	r := reader{model: &Model{file: file, source: text, limits: limits}}
	r.net(root)
	return r.model, nil
}

func inFile(file string, err error) error {
	var fault *textfile.Error
	if errors.As(err, &fault) {
		return &Error{Position{file, fault.Line, fault.Column}, fault.Cause, fault.Remedy}
	}
	return err
}

func (r *reader) at(n *node) Position { return Position{r.model.file, int(n.Line), int(n.Column)} }

func (r *reader) fail(n *node, cause, remedy string) { raise(r.at(n), cause, remedy) }

func (r *reader) net(root *node) {
	if root.Kind != yamltree.Mapping || len(root.Items) == 0 {
		r.fail(root, "the file holds no net", "a net is a YAML mapping with the keys places and transitions")
	}
	// A later version may have keys that this one does not know, so its number is the better message.
	for key, value := range root.Pairs() {
		if strings.EqualFold(key.Text, "version") {
			r.version(value)
		}
	}
	m, fields := r.model, r.fields(root, "a net", netKeys)
	if m.name = r.text(fields.get("name"), "name"); m.name == "" {
		base := filepath.Base(m.file)
		m.name = strings.TrimSuffix(base, filepath.Ext(base))
	}
	m.description = r.text(fields.get("description"), "description")

	// All names are declared before any expression is read, so the order of the file does not matter.
	places := r.declare(&m.places, "place", fields.get("places"))
	transitions := r.declare(&m.transitions, "transition", fields.get("transitions"))
	r.params(fields.get("params"))
	r.scenarios(fields.get("scenarios"))
	for i, e := range places {
		r.place(e, &fields.get("places").Items[2*i+1])
	}
	for i, e := range transitions {
		r.transition(e, &fields.get("transitions").Items[2*i+1])
	}
	r.measures(fields.get("measures"))
	r.run(fields.get("run"))
	r.partition(fields.get("partition"))
	r.markUsedParams()
}

func (r *reader) version(n *node) {
	if n.Kind == yamltree.Null {
		return
	}
	version, err := strconv.ParseFloat(n.Text, 64)
	if err == nil && version > formatVersion {
		r.fail(n, fmt.Sprintf("the file is in version %s of the format, and this release reads version %d", n.Text, formatVersion),
			"use a newer release")
	}
	if version != formatVersion {
		r.fail(n, phrase.Quote(n.Text)+" is not a version of the format", fmt.Sprintf("write version: %d, or leave it out", formatVersion))
	}
}

// fields holds the values of a mapping whose keys are fixed.
type fields struct {
	keys   []string
	values [16]*node
}

// get returns nil for a key that is not given.
func (f *fields) get(key string) *node { return f.values[slices.Index(f.keys, key)] }

const splitRemedy = "YAML ends a value at a comma within { }, so write a list as [P, Q], and decimals with a point"

func (r *reader) fields(n *node, what string, keys []string) fields {
	f := fields{keys: keys}
	for key, value := range r.pairs(n, what) {
		name := strings.ToLower(key.Text)
		i := slices.Index(keys, name)
		if i < 0 {
			remedy := "the keys are " + strings.Join(keys, ", ")
			if slices.Contains(keys, synonyms[name]) {
				remedy = fmt.Sprintf("did you mean %q?", synonyms[name])
			} else if value.Bare {
				remedy = splitRemedy
			} else if best, ok := phrase.Nearest(name, slices.Values(keys)); ok {
				remedy = fmt.Sprintf("did you mean %q?", best)
			}
			r.fail(key, fmt.Sprintf("%s is not a key of %s", phrase.Quote(key.Text), what), remedy)
		}
		if value.Bare {
			r.fail(key, fmt.Sprintf("the key %q has no colon and no value", name), splitRemedy)
		}
		if f.values[i] != nil {
			r.fail(key, fmt.Sprintf("the key %q is given twice", name), "remove one; the case of a key does not matter")
		}
		f.values[i] = value
	}
	return f
}

func isEmpty(n *node) bool { return n == nil || n.Kind == yamltree.Null }

// pairs yields the entries of a mapping that may be empty or missing.
func (r *reader) pairs(n *node, what string) iter.Seq2[*node, *node] {
	if n == nil {
		n = &node{}
	}
	if n.Kind == yamltree.Scalar || n.Kind == yamltree.Sequence && len(n.Items) > 0 {
		r.fail(n, fmt.Sprintf("%s must be a mapping, not %s", what, describe(n)), "write each entry as name: value, with no dash before it")
	}
	return n.Pairs()
}

func describe(n *node) string {
	switch n.Kind {
	case yamltree.Mapping:
		return "a mapping"
	case yamltree.Sequence:
		return "a list"
	}
	return phrase.Quote(n.Text)
}

func (r *reader) text(n *node, what string) string {
	if isEmpty(n) {
		return ""
	}
	if n.Kind != yamltree.Scalar {
		r.fail(n, fmt.Sprintf("%s must be text, not %s", what, describe(n)), "put it in quotes")
	}
	return strings.TrimSpace(n.Text)
}

func (r *reader) place(e *entry, n *node) {
	r.resolveKey(e)
	tokens := n
	if n.Kind == yamltree.Mapping {
		fields := r.fields(n, "a place", placeKeys)
		r.text(fields.get("description"), "description")
		tokens = fields.get("tokens")
		e.capacity = r.optional(fields.get("capacity"), "a capacity", e.scope)
	}
	e.tokens = r.optional(tokens, "an initial marking", e.scope)
}

func (r *reader) measures(n *node) {
	for key := range r.pairs(n, "measures") {
		r.model.measures = append(r.model.measures, r.entry(key, "measure"))
	}
	for i, e := range r.model.measures {
		r.resolveKey(e)
		e.measure = r.formula(&n.Items[2*i+1], "a measure", overProbes, e.scope)
	}
}

func (r *reader) run(n *node) {
	fields, run := r.fields(n, "run", runKeys), &r.model.run
	run.until = r.optional(fields.get("until"), "until", nil)
	run.seed = r.optional(fields.get("seed"), "the seed", nil)
	run.replications = r.optional(fields.get("replications"), "replications", nil)
	warmup := fields.get("warmup")
	if warmup != nil && strings.EqualFold(warmup.Text, "auto") {
		_, isParam := r.model.paramIndex[warmup.Text]
		run.autoWarmup = !isParam
	}
	if !run.autoWarmup {
		run.warmup = r.optional(warmup, "warmup", nil)
	}
}

func (r *reader) partition(n *node) {
	if isEmpty(n) {
		return
	}
	if n.Kind != yamltree.Sequence {
		r.fail(n, "partition must be a list, not "+describe(n), "give each LP a line such as - [P1, T1]")
	}
	for i := range n.Items {
		item := &n.Items[i]
		part := partEntry{at: r.at(item), lists: r.nameLists(item, "an LP", anyElement, nil)}
		if len(part.lists) == 0 {
			r.fail(item, "this LP has no place or transition", "name at least one, or remove it")
		}
		r.model.partition = append(r.model.partition, part)
	}
}
