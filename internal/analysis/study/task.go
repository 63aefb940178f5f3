package study

import (
	"maps"
	"math"
	"slices"

	"github.com/spnsim/spnsim/internal/run/engine"
	"github.com/spnsim/spnsim/internal/support/option"
	"github.com/spnsim/spnsim/petri"
)

// Task is all that an experiment needs.
type Task struct {
	File     string         `json:"file"`   // for errors
	Source   string         `json:"source"` // self-contained YAML
	Limits   petri.Limits   `json:"limits,omitzero"`
	Settings Settings       `json:"settings"`
	Engine   engine.Options `json:"engine,omitzero"`
	// Warnings tell what was left out when another tool's file became Source.
	Warnings []string `json:"warnings,omitempty"`
	// Model is Source as it was read. It does not travel, and if it is nil Source is read again.
	Model *petri.Model `json:"-"`
}

// Parse reads the task's source.
func (t *Task) Parse() (*petri.Model, error) { return petri.Parse(t.File, []byte(t.Source), t.Limits) }

// Settings holds the user's options that bear on the result, as spnsim.Options describes them.
type Settings struct {
	Scenario      string            `json:"scenario,omitempty"`
	Set           map[string]string `json:"set,omitempty"`
	Measures      []string          `json:"measures,omitempty"`
	Until         *float64          `json:"until,omitempty"`
	Firings       uint64            `json:"firings,omitempty"`
	Warmup        *float64          `json:"warmup,omitempty"`
	AutoWarmup    bool              `json:"auto_warmup,omitempty"`
	Seed          *uint64           `json:"seed,omitempty"`
	Replications  int               `json:"replications,omitempty"`
	Precision     float64           `json:"precision,omitempty"`
	Level         float64           `json:"level,omitempty"`
	All           bool              `json:"all,omitempty"`
	Times         []float64         `json:"times,omitempty"`
	Quantiles     []float64         `json:"quantiles,omitempty"`
	Distributions []string          `json:"distributions,omitempty"`
}

// Binding returns the settings that make a net of a model.
func (s Settings) Binding() petri.Binding {
	return petri.Binding{Scenario: s.Scenario, Set: Assignments(s.Set), Measures: s.Measures}
}

// Assignments lists params as name=value, by name.
func Assignments(set map[string]string) (list []string) {
	for _, name := range slices.Sorted(maps.Keys(set)) {
		list = append(list, name+"="+set[name])
	}
	return list
}

// maxTime leaves room to double any stretch of a run.
const maxTime = 1e300

func isTime(t float64) bool { return t >= 0 && t <= maxTime }

// Check refuses settings that no net could take.
func (s Settings) Check() error {
	const timeRemedy = "give a time from 0 to 1e300"
	switch {
	case s.Until != nil && !isTime(*s.Until):
		return engine.Refuse(timeRemedy, "%v is %v", option.Until, *s.Until)
	case s.Warmup != nil && !isTime(*s.Warmup):
		return engine.Refuse(timeRemedy+", or auto", "%v is %v", option.Warmup, *s.Warmup)
	case s.Warmup != nil && s.AutoWarmup:
		return engine.Refuse("give one of them", "%v is both %v and auto", option.Warmup, *s.Warmup)
	case s.Replications < 0:
		return engine.Refuse("give 1 or more", "%v is %d", option.Replications, s.Replications)
	case s.Precision < 0 || s.Precision >= 1 || math.IsNaN(s.Precision):
		return engine.Refuse("give a fraction between 0 and 1, such as 0.05 for 5%", "%v is %v", option.Precision, s.Precision)
	case s.Level < 0 || s.Level >= 1 || math.IsNaN(s.Level):
		return engine.Refuse("give a fraction between 0 and 1, such as 0.95", "%v is %v", option.Level, s.Level)
	}
	for i, t := range s.Times {
		if !isTime(t) {
			return engine.Refuse(timeRemedy, "%v holds %v", option.Times, t)
		}
		if i > 0 && t <= s.Times[i-1] {
			return engine.Refuse("list them in ascending order, each once", "%v holds %v after %v", option.Times, t, s.Times[i-1])
		}
	}
	for _, p := range s.Quantiles {
		if p <= 0 || p >= 1 || math.IsNaN(p) {
			return engine.Refuse("give fractions between 0 and 1, such as 0.5,0.9", "%v holds %v", option.Quantiles, p)
		}
	}
	return nil
}
