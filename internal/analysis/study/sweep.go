package study

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/spnsim/spnsim/internal/analysis/checkpoint"
	"github.com/spnsim/spnsim/internal/run/engine"
)

// MaxPoints limits a sweep.
const MaxPoints = 1_000_000

// Grid is the points of a sweep: scenarios change slowest, and the last axis fastest.
type Grid struct {
	Scenarios []string `json:"scenarios,omitempty"`
	Axes      []Axis   `json:"axes,omitempty"`
}

// Axis is a param and its values.
type Axis struct {
	Name   string   `json:"name"`
	Values []string `json:"values"`
}

// SavedSweep is a sweep with its first points finished.
type SavedSweep struct {
	Grid   Grid       `json:"grid"`
	Points []*Summary `json:"points"`
	// Derives is set unless the points are from before there were derived probes.
	Derives bool `json:"derives,omitempty"`
}

// size counts the points, and refuses a grid that is unclear or too large.
func (g Grid) size() (int, error) {
	size := max(len(g.Scenarios), 1)
	for i, axis := range g.Axes {
		switch {
		case len(axis.Values) == 0:
			return 0, engine.Refuse("list some, as in "+axis.Name+"=1,2,4", "%s is varied over no values", axis.Name)
		case slices.ContainsFunc(g.Axes[:i], func(other Axis) bool { return other.Name == axis.Name }):
			return 0, engine.Refuse("list all its values at once", "%s is varied twice", axis.Name)
		case len(axis.Values) > MaxPoints/size:
			return 0, engine.Refuse("vary fewer values", "the sweep has over %d points", MaxPoints)
		}
		size *= len(axis.Values)
	}
	return size, nil
}

// at returns the scenario of a point, if scenarios are varied, and the value of each axis.
func (g Grid) at(point int) (scenario string, values []string) {
	values = make([]string, len(g.Axes))
	for i, axis := range slices.Backward(g.Axes) {
		values[i] = axis.Values[point%len(axis.Values)]
		point = point / len(axis.Values)
	}
	if len(g.Scenarios) > 0 {
		scenario = g.Scenarios[point]
	}
	return scenario, values
}

// task returns the task of a point, and its name.
func (g Grid) task(base Task, point int) (*Task, string) {
	scenario, values := g.at(point)
	var name []string
	if len(g.Scenarios) > 0 {
		base.Settings.Scenario, name = scenario, []string{"scenario " + scenario}
	}
	set := map[string]string{}
	maps.Copy(set, base.Settings.Set)
	for i, axis := range g.Axes {
		set[axis.Name] = values[i]
		name = append(name, axis.Name+"="+values[i])
	}
	base.Settings.Set = set
	return &base, strings.Join(name, ", ")
}

// sweeper hands on the points of a sweep in order.
type sweeper struct {
	SavedSweep
	reporter    *reporter
	keeper      *keeper
	each        func(values []string, point *Summary) error
	size, taken int
	firings     uint64
}

// Sweep runs a task at each point of a grid, and hands on the points in order, those of a checkpoint first.
// If the context ends, it also hands on those that were under way.
func (s Study) Sweep(ctx context.Context, base Task, grid Grid, each func(values []string, point *Summary) error) error {
	size, err := grid.size()
	if err != nil {
		return err
	}
	sweep := &sweeper{
		SavedSweep: SavedSweep{Grid: grid, Derives: true}, size: size, each: each,
		reporter: s.Observer.reporter(),
	}
	sweep.keeper = s.Checkpoints.keeper(func() Saved { return Saved{Sweep: &sweep.SavedSweep} })
	return sweep.run(ctx, s.Executor, base)
}

func (s *sweeper) run(ctx context.Context, executor Executor, base Task) error {
	if s.keeper.From != nil {
		s.Points = slices.Clone(s.keeper.From.Sweep.soundPoints(base))
		s.keeper.inherit()
	}
	if len(s.Points) > s.size || slices.ContainsFunc(s.Points, func(p *Summary) bool { return p == nil || !p.Fits() }) {
		return checkpoint.Damaged(s.keeper.FromFile, "its points are not those of its grid")
	}
	if err := s.firstSave(base); err != nil {
		return err
	}
	for _, point := range s.Points {
		if err := s.handOn(point); err != nil {
			return err
		}
	}
	base.Engine.Concurrent = s.size > 1
	started, slots := s.taken, executor.Slots()
	next := func() Work[*Summary] {
		if started == s.size {
			return nil
		}
		task, name := s.Grid.task(base, started)
		job := Job{Task: task, First: started}
		started++
		return func(ctx context.Context) (*Summary, error) {
			if finished := s.keeper.get(job.First).Point; finished != nil {
				return finished, nil
			}
			out, err := s.keeper.execute(ctx, executor, job, keepPoint)
			if err != nil && name != "" {
				err = fmt.Errorf("with %s: %w", name, err)
			}
			return out.Summary, err
		}
	}
	// Points differ in cost, so the others go well ahead of a slow one.
	err := InOrder(ctx, slots, 32*slots, next, s.take)
	return cmp.Or(err, s.keeper.write())
}

func keepPoint(job Job, out Outcome) {
	if out.Summary != nil && !out.Summary.Interrupted() {
		job.keeper.put(job.First, part{Point: out.Summary})
	}
}

func (s *sweeper) take(point *Summary, failure error) (done bool, err error) {
	if failure != nil || point == nil {
		return true, failure
	}
	if !point.Fits() {
		return true, errors.New("a job's outcome does not fit its task")
	}
	if s.keeper.Save != nil && len(s.Points) == s.taken && !point.Interrupted() {
		s.keeper.add(func() {
			s.Points = append(s.Points, point)
			s.keeper.drop(s.taken, s.taken+1)
		})
	}
	err = s.handOn(point)
	if s.reporter.due() {
		s.reporter.report(Counted(s.taken, s.size, s.firings))
	}
	return false, err
}

func (s *sweeper) handOn(point *Summary) error {
	_, values := s.Grid.at(s.taken)
	s.taken++
	s.firings += point.Firings
	return s.each(values, point)
}

// firstSave tries the first point beforehand, so that a refused option leaves an earlier checkpoint as it was.
func (s *sweeper) firstSave(base Task) error {
	if s.keeper.Save == nil {
		return nil
	}
	first, _ := s.Grid.task(base, 0)
	if _, err := Prepare(first); err != nil {
		return err
	}
	return s.keeper.write()
}
