package spnsim

import (
	"context"
	"reflect"
	"slices"
	"strings"

	"github.com/spnsim/spnsim/internal/analysis/study"
	"github.com/spnsim/spnsim/internal/run/engine"
	"github.com/spnsim/spnsim/internal/support/option"
	"github.com/spnsim/spnsim/petri"
)

// Grid is the points of a sweep: each scenario with each combination of values. Scenarios change slowest, and the last axis fastest.
type Grid struct {
	Scenarios []string // by default Options.Scenario alone
	Axes      []Axis   // they win over Options.Set
}

// Axis is a param and the values that it takes.
type Axis struct {
	Name   string
	Values []string
}

// ParseAxis reads name=VALUES, where each of the comma-separated values is anything that a param may be, or a range FROM..TO:STEP.
// A range includes both ends, steps by 1 by default, and is worked out in exact decimals.
func ParseAxis(text string) (Axis, error) {
	name, list, found := strings.Cut(text, "=")
	name = strings.TrimSpace(name)
	if !found || name == "" {
		return Axis{}, engine.Refuse("write name=1,2,4 or name=0.1..0.9:0.1", "%q does not name a param and its values", text)
	}
	values, err := study.ParseValues(list)
	return Axis{name, values}, err
}

// notParams gives the remedy for options that users try to vary.
var notParams = map[string]option.Text{
	"seed":     option.Textf("%v gives independent runs of each point", option.Replications),
	"until":    option.Textf("run %v gives the measures at several horizons", option.Times),
	"scenario": option.Textf("give %v once for each", option.Scenarios),
}

// Sweep runs each point of a grid, on all cores and with the same seed.
// It hands on each point as soon as it and all before it are finished.
// If the context ends, it also hands on the points that were under way, and returns nil.
//
// A resumed model brings its own grid, and the points that it had finished are handed on again.
func Sweep(ctx context.Context, model *Model, grid Grid, options Options, each func(*Result) error) error {
	if err := options.refuseFiles("a sweep"); err != nil {
		return err
	}
	s, task, err := newStudy(model, options)
	if err != nil {
		return err
	}
	if model.resumed != nil {
		grid, err = model.resumedGrid(grid)
		if err != nil {
			return err
		}
		if !reflect.DeepEqual(task.Settings, model.resumed.Task.Settings) {
			s.Checkpoints.From = nil // the finished points answer another question
		}
	}
	points := study.Grid{Scenarios: grid.Scenarios}
	for _, axis := range grid.Axes {
		remedy, known := notParams[axis.Name]
		if known && !slices.ContainsFunc(model.parsed.Params(), func(p petri.Param) bool { return p.Name == axis.Name }) {
			return engine.Refuse(remedy, "%s is not a param of the net, so it cannot be varied", axis.Name)
		}
		points.Axes = append(points.Axes, study.Axis(axis))
	}
	for _, scenario := range grid.Scenarios {
		if scenario != "" && !slices.Contains(model.parsed.Scenarios(), scenario) {
			_, err := model.parsed.Bind(study.Settings{Scenario: scenario}.Binding()) // for its words
			return err
		}
	}
	s.Executor, err = connect(ctx, task, options)
	if err != nil {
		return err
	}
	defer s.Executor.Close()
	return s.Sweep(ctx, task, points, func(values []string, summary *study.Summary) error {
		result := newResult(summary, model.reading)
		result.Params = make([]Param, len(values))
		for i, value := range values {
			result.Params[i] = Param{grid.Axes[i].Name, value}
		}
		return each(result)
	})
}

func (m *Model) resumedGrid(given Grid) (Grid, error) {
	kept := m.Grid()
	switch {
	case kept == nil:
		return given, engine.Refuse("resume it with run", "%s is not the checkpoint of a sweep", m.Files[0])
	case len(given.Scenarios) > 0 && !slices.Equal(given.Scenarios, kept.Scenarios),
		len(given.Axes) > 0 && !reflect.DeepEqual(given.Axes, kept.Axes):
		return given, engine.Refuse("leave it out, or start a new sweep", "the grid differs from what %s was started with", m.Files[0])
	}
	return *kept, nil
}
