package platform

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/spnsim/spnsim/internal/net/source"
	"github.com/spnsim/spnsim/internal/net/yamltree"
	"github.com/spnsim/spnsim/internal/support/phrase"
	"github.com/spnsim/spnsim/internal/support/textfile"
	"github.com/spnsim/spnsim/lp"
	"github.com/spnsim/spnsim/petri"
)

// Machine is the costs of a modelled machine, in its Unit.
type Machine struct {
	Name string
	Unit float64 // in seconds
	Step float64
	lp.Costs
	Processors int       // 0 for one per LP
	Speeds     []float64 // of the processors in turn, repeating; none for all 1
}

// The papers give no costs. These are illustrative: a fast network, and one on which a message costs many steps.
var machines = map[string]Machine{
	"cm5":          {Name: "cm5", Unit: 10e-6, Step: 1, Costs: lp.Costs{Send: 1, Receive: 1, Latency: 2, Undo: 0.3, Rollback: 1}},
	"workstations": {Name: "workstations", Unit: 10e-6, Step: 1, Costs: lp.Costs{Send: 8, Receive: 8, Latency: 30, Undo: 0.3, Rollback: 1}},
}

// InSteps returns the costs in units of one step.
func (m *Machine) InSteps() lp.Costs {
	return lp.Costs{Send: m.Send / m.Step, Receive: m.Receive / m.Step, Latency: m.Latency / m.Step, Undo: m.Undo / m.Step, Rollback: m.Rollback / m.Step}
}

func (m *Machine) pace(processor int) float64 {
	if len(m.Speeds) == 0 {
		return 1
	}
	return 1 / m.Speeds[processor%len(m.Speeds)]
}

// SequentialSeconds returns what the first processor takes for some steps and firings, with no history and no messages.
func (m *Machine) SequentialSeconds(steps, firings int64, grain time.Duration) float64 {
	return (float64(float64(steps)*m.Step*m.Unit) + float64(float64(firings)*grain.Seconds())) * m.pace(0)
}

const maxCostsFile = 1 << 20

// loadMachine returns a built-in machine, or reads a file of costs. Its error is a *petri.Error.
func loadMachine(name string) (*Machine, error) {
	if machine, known := machines[strings.ToLower(name)]; known {
		return &machine, nil
	}
	file, err := os.Open(name)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, &petri.Error{
			Cause:  fmt.Sprintf("%q is neither a platform nor a file of costs", name),
			Remedy: phrase.Remedy(name, "platforms", slices.Values(Names())),
		}
	}
	var data []byte
	if err == nil {
		defer file.Close() //nolint:errcheck // it was only read
		data, err = io.ReadAll(io.LimitReader(file, maxCostsFile+1))
	}
	switch {
	case err != nil:
		return nil, &petri.Error{Position: petri.Position{File: name}, Cause: err.Error(), Remedy: "name a YAML file of costs that can be read"}
	case len(data) > maxCostsFile:
		return nil, &petri.Error{Position: petri.Position{File: name}, Cause: "the file is over 1 MiB", Remedy: "name a YAML file of costs"}
	}
	return ParseMachine(name, data)
}

// ParseMachine reads a file of costs. What it leaves out is as in its base, which is cm5 unless it names another.
func ParseMachine(file string, data []byte) (*Machine, error) {
	machine, err := parseMachine(data)
	if err != nil {
		return nil, source.InFile(file, err)
	}
	machine.Name = file
	return &machine, nil
}

func parseMachine(data []byte) (Machine, error) {
	machine := machines["cm5"]
	text, err := textfile.Decode(data)
	if err != nil {
		return machine, err
	}
	root, err := yamltree.Parse(text)
	if err != nil {
		return machine, err
	}
	if root.Kind != yamltree.Mapping {
		return machine, errorAt(root, "the file holds no costs", "write lines such as `send: 8` and `latency: 30`")
	}
	values := map[string]*yamltree.Node{}
	for key, value := range root.Pairs() {
		name := strings.ToLower(strings.TrimSpace(key.Text))
		if !slices.Contains(costKeys, name) {
			return machine, errorAt(key, fmt.Sprintf("unknown key %q", key.Text), phrase.Remedy(name, "keys", slices.Values(costKeys)))
		}
		if values[name] != nil {
			return machine, errorAt(key, fmt.Sprintf("%s is given twice", name), "keep one")
		}
		values[name] = value
	}
	for _, key := range costKeys {
		if value := values[key]; value != nil {
			if err := machine.set(key, value); err != nil {
				return machine, err
			}
		}
	}
	return machine, nil
}

// costKeys has base first, since the others override it.
var costKeys = []string{"base", "description", "unit", "step", "send", "receive", "latency", "undo", "rollback", "processors", "speeds"}

func (m *Machine) set(key string, value *yamltree.Node) (err error) {
	switch key {
	case "description":
	case "base":
		base, known := machines[strings.ToLower(value.Text)]
		*m = base
		if !known {
			return errorAt(value, fmt.Sprintf("unknown machine %q", value.Text), phrase.Remedy(value.Text, "machines", maps.Keys(machines)))
		}
	case "unit":
		unit, parseErr := time.ParseDuration(strings.ToLower(strings.ReplaceAll(value.Text, " ", "")))
		m.Unit = unit.Seconds()
		if parseErr != nil || unit <= 0 {
			return errorAt(value, fmt.Sprintf("the unit %q is no positive duration", value.Text), "write it like 10us or 1ms")
		}
	case "step":
		m.Step, err = number(value, key, smallest)
	case "processors":
		var count float64
		count, err = number(value, key, 1)
		if err == nil && count != math.Floor(count) {
			return errorAt(value, "processors must be a whole number", "round it")
		}
		m.Processors = int(count)
	case "speeds":
		if value.Kind != yamltree.Sequence || len(value.Items) == 0 {
			return errorAt(value, "speeds must be a list with a number for each processor", "write it like [1, 0.5]")
		}
		m.Speeds = make([]float64, len(value.Items))
		for i := 0; i < len(value.Items) && err == nil; i++ {
			m.Speeds[i], err = number(&value.Items[i], "a speed", smallest)
		}
	default:
		costs := map[string]*float64{"send": &m.Send, "receive": &m.Receive, "latency": &m.Latency, "undo": &m.Undo, "rollback": &m.Rollback}
		*costs[key], err = number(value, key, 0)
	}
	return err
}

// Within these bounds a step still moves a clock that has run for a long time.
const (
	smallest = 1e-3
	largest  = 1e6
)

func number(node *yamltree.Node, what string, least float64) (float64, error) {
	value, err := strconv.ParseFloat(strings.TrimSpace(node.Text), 64)
	if node.Kind != yamltree.Scalar || err != nil || !(value >= least && value <= largest) {
		return 0, errorAt(node, fmt.Sprintf("%s is %q, and must be a number from %v to %v", what, node.Text, least, largest),
			"write it with a decimal point and no unit; the key `unit` says what 1 stands for")
	}
	return math.Abs(value), nil
}

func errorAt(node *yamltree.Node, cause, remedy string) error {
	return &textfile.Error{Line: int(node.Line), Column: int(node.Column), Cause: cause, Remedy: remedy}
}
