package spnsim

import (
	"context"
	"errors"
)

var errUnbuilt = errors.New("not built yet")

// Model is a net as it was read, with its params still open. Goroutines may share it.
type Model struct {
	Format string   // of the file: yaml, pnml, ...
	Files  []string // the files that were read
	Notes  []string // what an import assumed or left out
}

// LoadOptions says how to read a file. The zero value is the default.
type LoadOptions struct {
	Net     string            // picks one net of a file that holds several
	Set     map[string]string // values for the constants that another tool's file leaves open
	Dialect string            // of a stochastic PNML file: prom or pm4py
}

// Load reads a file in any known format, standard input for "-", or else the built-in net of that name.
func Load(name string, options LoadOptions) (*Model, error) { return nil, errUnbuilt }

// Parse reads a net from memory, in any known format. It opens no file; the name is for errors.
func Parse(name string, data []byte, options LoadOptions) (*Model, error) { return nil, errUnbuilt }

// Resume reads a checkpoint. Run, or Sweep if Model.Grid is not nil, goes on from it.
func Resume(file string) (*Model, error) { return nil, errUnbuilt }

// Grid returns the grid of a resumed sweep, and nil for any other model.
func (m *Model) Grid() *Grid { return nil }

// Run simulates a model.
func Run(ctx context.Context, model *Model, options Options) (*Result, error) { return nil, errUnbuilt }

// Comparison says what Compare sets side by side.
type Comparison struct {
	Scenarios []string // by default Options.Scenario, or else all of the net's
	Protocols []string // by default timewarp and PADOC with each of the four forecasters
}

// Compare runs each scenario under each protocol.
func Compare(ctx context.Context, model *Model, comparison Comparison, options Options, each func(*Result) error) error {
	return errUnbuilt
}

// Grid is the points of a sweep.
type Grid struct {
	Scenarios []string
	Axes      []Axis
}

// Axis is a param and the values that it takes.
type Axis struct {
	Name   string
	Values []string
}

// ParseAxis reads name=1,2,4 or name=0.1..0.9:0.1.
func ParseAxis(text string) (Axis, error) { return Axis{}, errUnbuilt }

// ParseNumbers reads 1,2,4 or 0.1..0.9:0.1, as for Options.Times.
func ParseNumbers(text string) ([]float64, error) { return nil, errUnbuilt }

// Sweep runs each point of a grid.
func Sweep(ctx context.Context, model *Model, grid Grid, options Options, each func(*Result) error) error {
	return errUnbuilt
}

// Solution is the exact answer for a net.
type Solution struct {
	Net, Scenario string
	States        int // tangible markings
	Measures      []Exact
	// Places holds long-run means and Transitions long-run throughputs, given Options.All or a net without measures.
	Places, Transitions []Exact
	Notes               []string
	Seconds             float64
}

// Exact is an expected value.
type Exact struct {
	Name  string
	Value float64
	// Happens is the probability that a first(...) ever happens; Value is the mean given that it does. It is NaN for all else.
	Happens float64
}

// Solve gives the exact answer for a small net of exponential and immediate transitions.
func Solve(ctx context.Context, model *Model, options Options) (*Solution, error) {
	return nil, errUnbuilt
}
