package yaml

import (
	"cmp"
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/spnsim/spnsim/internal/net/source"
	"github.com/spnsim/spnsim/internal/net/yamltree"
	"github.com/spnsim/spnsim/internal/support/phrase"
	"github.com/spnsim/spnsim/internal/support/textfile"
)

const formatVersion = 1

// The keys of the format. docs/net.schema.json lists the same.
var (
	NetKeys = []string{
		"version", "name", "description", "params", "scenarios", "places", "transitions", "measures", "run", "partition",
	}
	PlaceKeys      = []string{"tokens", "capacity", "description"}
	RunKeys        = []string{"until", "warmup", "seed", "replications"}
	TransitionKeys = []string{"rate", "delay", "in", "out", "read", "inhibit", "reset", "guard",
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

// reader fills a net from a YAML tree.
type reader struct {
	net      *source.Net
	declared map[nounName]*source.Decl
}

type nounName struct{ noun, name string }

// Read reads a net in any usual encoding, and gives it name if it has none. The error is a *source.Error.
// at is the file. It has a line only if the YAML starts there, within a file of another format.
func Read(at source.Position, name string, data []byte, maxSize int64) (net *source.Net, err error) {
	defer source.Catch(&err)
	r := reader{net: &source.Net{At: at}, declared: map[nounName]*source.Decl{}}
	r.check(textfile.CheckSize(int64(len(data)), maxSize))
	r.net.YAML, err = textfile.Decode(data)
	r.check(err)
	root, err := yamltree.Parse(r.net.YAML)
	r.check(err)
	r.read(root)
	r.net.Name = cmp.Or(r.net.Name, name)
	return r.net, nil
}

func (r *reader) check(err error) {
	if fault, ok := errors.AsType[*textfile.Error](err); ok {
		source.Raise(r.position(fault.Line, fault.Column), fault.Cause, fault.Remedy, fault.Options...)
	} else if err != nil {
		source.Raise(r.net.At, err.Error(), "")
	}
}

func (r *reader) position(line, column int) source.Position {
	start := r.net.At
	if start.Line > 0 { // the enclosing format's escapes have shifted the columns
		return source.Position{File: start.File, Line: start.Line + max(line-1, 0)}
	}
	return source.Position{File: start.File, Line: line, Column: column}
}

func (r *reader) at(n *node) source.Position { return r.position(int(n.Line), int(n.Column)) }

func (r *reader) fail(n *node, cause, remedy string) { source.Raise(r.at(n), cause, remedy) }

func (r *reader) read(root *node) {
	if root.Kind != yamltree.Mapping || len(root.Items) == 0 {
		r.fail(root, "the file holds no net", "a net is a YAML mapping with the keys places and transitions")
	}
	// A later version may have keys that this one does not know, so its number is the better message.
	for key, value := range root.Pairs() {
		if strings.EqualFold(key.Text, "version") {
			r.version(value)
		}
	}
	net := r.net
	fields := r.fields(root, "a net", NetKeys)
	net.Name = r.text(fields["name"], "name")
	net.Description = r.text(fields["description"], "description")

	// All names are declared before any value is read, so the order of the file does not matter.
	places := r.declare("place", fields["places"])
	transitions := r.declare("transition", fields["transitions"])
	for _, e := range r.declare("param", fields["params"]) {
		net.Params = append(net.Params, &source.Param{Decl: e.Decl, Value: r.expression(e.value, "a param")})
	}
	for key, value := range r.pairs(fields["scenarios"], "scenarios") {
		net.Scenarios = append(net.Scenarios, r.scenario(key, value))
	}
	for _, e := range places {
		net.Places = append(net.Places, r.place(e))
	}
	for _, e := range transitions {
		net.Transitions = append(net.Transitions, r.transition(e))
	}
	for key, value := range r.pairs(fields["measures"], "measures") {
		decl := source.Declare("measure", r.written(key))
		net.Measures = append(net.Measures, &source.Measure{Decl: decl, Value: r.expression(value, "a measure")})
	}
	r.run(fields["run"])
	r.partition(fields["partition"])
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

// entry is a declared name whose value is still to be read.
type entry struct {
	source.Decl
	value *node
}

func (r *reader) declare(noun string, section *node) (entries []*entry) {
	for key, value := range r.pairs(section, noun+"s") {
		r.refuseSplitNumber(key, value)
		e := &entry{source.Declare(noun, r.written(key)), value}
		r.declared[nounName{noun, e.Name}] = &e.Decl
		entries = append(entries, e)
	}
	return entries
}

func (r *reader) scenario(key, values *node) source.Scenario {
	if key.Text == "" {
		r.fail(key, "this scenario has no name", "give it one")
	}
	s := source.Scenario{Name: key.Text}
	for name, value := range r.pairs(values, "a scenario") {
		r.refuseSplitNumber(name, value)
		s.Settings = append(s.Settings, source.Setting{Param: r.written(name), Value: r.expression(value, "a param")})
	}
	return s
}

func (r *reader) place(e *entry) *source.Place {
	p := &source.Place{Decl: e.Decl}
	tokens := e.value
	if e.value.Kind == yamltree.Mapping {
		fields := r.fields(e.value, "a place", PlaceKeys)
		r.text(fields["description"], "description")
		p.Capacity = r.optional(fields["capacity"], "a capacity")
		tokens = fields["tokens"]
	}
	p.Tokens = r.optional(tokens, "an initial marking")
	return p
}

func (r *reader) run(n *node) {
	fields := r.fields(n, "run", RunKeys)
	r.net.Run = source.Run{
		Until:        r.optional(fields["until"], "until"),
		Seed:         r.optional(fields["seed"], "the seed"),
		Replications: r.optional(fields["replications"], "replications"),
		Warmup:       r.optional(fields["warmup"], "warmup"),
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
		lists := r.nameLists(item, "an LP", "place", "transition")
		r.net.Partition = append(r.net.Partition, source.Part{At: r.at(item), Lists: lists})
	}
}
