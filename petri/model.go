package petri

import (
	"github.com/spnsim/spnsim/internal/net/source"
	"github.com/spnsim/spnsim/internal/net/unfold"
	"github.com/spnsim/spnsim/internal/net/yaml"
)

// Model is a net file as written, before its params have values. It is read-only, so goroutines may share it.
type Model unfold.Model

// Parse reads a net in YAML, in any usual encoding. file names it in errors, and the net if that has no name.
// The error is an *Error.
func Parse(file string, data []byte, limits Limits) (*Model, error) {
	if err := source.AffordFile(file, data); err != nil {
		return nil, err
	}
	net, err := yaml.Read(Position{File: file}, source.NameOfFile(file), data, limits.WithDefaults().MaxFileSize)
	if err != nil {
		return nil, err
	}
	model, err := unfold.NewModel(net, limits)
	return (*Model)(model), err
}

// Bind gives the params their values, and expands the families. It is safe for concurrent use. The error is an *Error.
func (m *Model) Bind(binding Binding) (*Net, error) {
	net, err := (*unfold.Model)(m).Bind(binding)
	return (*Net)(net), err
}

// Name returns the net's name, which defaults to the file's.
func (m *Model) Name() string { return (*unfold.Model)(m).Name() }

// Description returns what the file says of the net.
func (m *Model) Description() string { return (*unfold.Model)(m).Description() }

// Source returns the net as YAML in UTF-8, which parses to the same model. For a YAML file, it is the file's text.
func (m *Model) Source() string { return (*unfold.Model)(m).Source() }

// Scenarios returns the names of the scenarios in the file's order.
func (m *Model) Scenarios() []string { return (*unfold.Model)(m).Scenarios() }

// Params returns the params in the file's order.
func (m *Model) Params() []Param { return (*unfold.Model)(m).Params() }

// UnusedParams returns the params that affect nothing in the file, under any of its scenarios.
func (m *Model) UnusedParams() []Param { return (*unfold.Model)(m).UnusedParams() }

// Param is a param as the file declares it.
//
//	Name, Text string
//	At         Position
type Param = unfold.Param

// Binding chooses one of the nets that a Model stands for. The zero value chooses the file's own params.
//
//	Scenario string
//	Set      []string // "name=value": these win over the scenario, and a later one over an earlier
//	Measures []string // "name=expression": measures to add; one named like a measure of the file replaces it
type Binding = unfold.Binding

// Limits bounds what a file may ask for, so that a mistake is refused before it exhausts the machine.
// A field left at 0 has its default, and the method WithDefaults returns the limits in force.
//
//	MaxFileSize int64 // in bytes; 64 MiB by default
//	MaxElements int64 // places, transitions, arcs and measures together, and likewise the steps to expand them; 50 million
type Limits = unfold.Limits

// Position is a spot in a file. Its String is file:line:column, as far as they are known.
//
//	File         string
//	Line, Column int // from 1, and 0 where unknown
type Position = source.Position

// Error is a fault in the user's input: a file, a param or an option. A pointer to it is an error.
// Its method Texts lets the spnsim command spell the options in it as flags, and Unwrap gives any error behind it.
//
//	Position
//	Cause, Remedy string
type Error = source.Error
