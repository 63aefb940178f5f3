package spnsim

import (
	"encoding/json"
	"fmt"
	"math"
	"strconv"

	"github.com/spnsim/spnsim/internal/support/slice"
)

// object is a JSON object that keeps the order of its members, and writes numbers that are not finite as null.
type object []member

type member struct {
	key   string
	value any
}

func (o object) MarshalJSON() ([]byte, error) { return appendJSON(nil, o) }

func appendJSON(text []byte, value any) (_ []byte, err error) {
	switch v := value.(type) {
	case float64:
		if math.IsNaN(v) || math.IsInf(v, 0) {
			return append(text, "null"...), nil
		}
	case object:
		return appendObject(text, v, func(m member) member { return m })
	case json.Marshaler:
		encoded, err := v.MarshalJSON()
		return append(text, encoded...), err
	}
	encoded, err := json.Marshal(value)
	return append(text, encoded...), err
}

// byName is a list that is written as an object. Its members are built one at a time, since there may be millions.
type byName[T interface{ member() member }] []T

func (list byName[T]) MarshalJSON() ([]byte, error) { return appendObject(nil, list, T.member) }

func appendObject[T any](text []byte, list []T, memberOf func(T) member) (_ []byte, err error) {
	text = append(text, '{')
	for i, item := range list {
		if i > 0 {
			text = append(text, ',')
		}
		m := memberOf(item)
		text, err = appendJSON(text, m.key)
		if err != nil {
			return nil, err
		}
		text, err = appendJSON(append(text, ':'), m.value)
		if err != nil {
			return nil, err
		}
	}
	return append(text, '}'), nil
}

// orEmpty makes a nil list [] rather than null.
func orEmpty(lines []string) []string { return append([]string{}, lines...) }

func scenarioOrNull(name string) any {
	if name == "" {
		return nil
	}
	return name
}

// MarshalJSON writes the object that the command line prints.
func (r Result) MarshalJSON() ([]byte, error) {
	o := object{{"net", r.Net}, {"scenario", scenarioOrNull(r.Scenario)}}
	if r.Params != nil {
		o = append(o, member{"params", byName[Param](r.Params)})
	}
	o = append(o, object{
		{"seed", r.Seed}, {"until", r.Until}, {"warmup", r.Warmup}, {"replications", r.Replications}, {"level", r.Level}, {"stop", r.Stop},
	}...)
	if r.Deadlocks > 0 {
		o = append(o, member{"deadlocks", r.Deadlocks}, member{"deadlock_time", r.DeadlockTime})
	}
	o = append(o, object{{"firings", r.Firings}, {"digest", fmt.Sprintf("%016x", r.Digest)}, {"measures", byName[Measure](r.Measures)}}...)
	if r.Places != nil || r.Transitions != nil {
		o = append(o, member{"places", byName[Place](r.Places)}, member{"transitions", byName[Transition](r.Transitions)})
	}
	if len(r.Transient) > 0 {
		o = append(o, member{"transient", slice.Map(r.Transient, func(at Instant) object {
			return object{{"time", at.Time}, {"measures", byName[Measure](at.Measures)}}
		})})
	}
	if len(r.Distributions) > 0 {
		o = append(o, member{"distributions", byName[Distribution](r.Distributions)})
	}
	return append(o, object{{"notes", orEmpty(r.Notes)}, {"warnings", orEmpty(r.Warnings)}, {"engine", r.Engine.object()}}...).MarshalJSON()
}

func (p Param) member() member {
	if _, err := strconv.ParseFloat(p.Value, 64); err == nil && json.Valid([]byte(p.Value)) {
		return member{p.Name, json.Number(p.Value)}
	}
	return member{p.Name, p.Value}
}

func (m Measure) member() member {
	o := object{{"value", m.Value}, {"low", m.Low}, {"high", m.High}}
	if m.Censored != nil {
		o = append(o, member{"censored", *m.Censored})
	}
	if m.Deadlocked {
		o = append(o, member{"deadlocked", true})
	}
	if len(m.Quantiles) > 0 {
		o = append(o, member{"quantiles", slice.Map(m.Quantiles, func(q Quantile) object {
			return object{{"p", q.P}, {"value", q.Value}, {"low", q.Low}, {"high", q.High}}
		})})
	}
	return member{m.Name, o}
}

func (p Place) member() member {
	return member{p.Name, object{{"mean", p.Mean}, {"max", p.Max}, {"final", p.Final}}}
}

func (t Transition) member() member {
	return member{t.Name, object{{"firings", t.Firings}, {"throughput", t.Throughput}}}
}

func (d Distribution) member() member {
	return member{d.Place, slice.Map(d.Counts, func(c TokenCount) object {
		return object{{"tokens", c.Tokens}, {"share", c.Share}, {"final", c.Final}}
	})}
}

func (e Engine) object() object {
	o := object{
		{"protocol", e.Protocol}, {"platform", e.Platform}, {"cancel", e.Cancel}, {"send", e.Send}, {"lps", e.LPs}, {"regions", e.Regions},
		{"seconds", e.Seconds}, {"load_seconds", e.LoadSeconds}, {"modelled_seconds", e.ModelledSeconds},
		{"executed", e.Executed}, {"committed", e.Committed}, {"rpe", e.RPE},
		{"rollbacks", e.Rollbacks}, {"messages", e.Messages}, {"antimessages", e.Antimessages}, {"gvt_rounds", e.GVTRounds},
	}
	if e.compared {
		o = append(o, member{"effectiveness", e.Effectiveness}, member{"speedup", e.Speedup})
	}
	perLP := slice.Map(e.PerLP, func(lp LP) object {
		return object{
			{"executed", lp.Executed}, {"committed", lp.Committed}, {"rollbacks", lp.Rollbacks},
			{"messages", lp.Messages}, {"antimessages", lp.Antimessages}, {"share", lp.Share},
		}
	})
	return append(o, member{"per_lp", perLP}, member{"notes", orEmpty(e.Notes)})
}

// MarshalJSON writes the object that the command line prints.
func (s Solution) MarshalJSON() ([]byte, error) {
	named := func(values []Exact, key string) object {
		o := make(object, len(values))
		for i, v := range values {
			o[i] = member{v.Name, object{{key, v.Value}}}
			if !math.IsNaN(v.Happens) {
				o[i].value = object{{key, v.Value}, {"happens", v.Happens}}
			}
		}
		return o
	}
	o := object{{"net", s.Net}, {"scenario", scenarioOrNull(s.Scenario)}, {"states", s.States}, {"measures", named(s.Measures, "value")}}
	if s.Places != nil || s.Transitions != nil {
		o = append(o, member{"places", named(s.Places, "mean")}, member{"transitions", named(s.Transitions, "throughput")})
	}
	return append(o, object{{"notes", orEmpty(s.Notes)}, {"warnings", orEmpty(s.Warnings)}, {"seconds", s.Seconds}}...).MarshalJSON()
}
