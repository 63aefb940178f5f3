package page

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/spnsim/spnsim"
	"github.com/spnsim/spnsim/internal/analysis/study"
	"github.com/spnsim/spnsim/internal/net/commit"
	"github.com/spnsim/spnsim/internal/net/draw"
	"github.com/spnsim/spnsim/internal/net/lint"
	"github.com/spnsim/spnsim/internal/run/engine"
	"github.com/spnsim/spnsim/internal/run/platform"
	"github.com/spnsim/spnsim/internal/support/option"
	"github.com/spnsim/spnsim/internal/ui/report"
	"github.com/spnsim/spnsim/partition"
	"github.com/spnsim/spnsim/petri"
)

const maxWarnings = 20

var limits = petri.Limits{MaxFileSize: MaxFileSize, MaxElements: maxElements}

// loaded is a form that has been read as far as it could be. It never changes.
type loaded struct {
	form    Form
	model   *spnsim.Model // nil if the text has an error
	net     *petri.Net    // nil if the params have one too
	options spnsim.Options
	lps     int // in the drawing
	view    netView
}

// netView is what the page shows of a form.
type netView struct {
	Error       *remark           `json:"error"`
	Warnings    []remark          `json:"warnings"`
	Read        bool              `json:"read"` // the text was, so that its params and scenarios are known
	Open        bool              `json:"open"` // the text leaves a constant open, and cannot be read until that is set
	Description string            `json:"description"`
	Scenarios   []string          `json:"scenarios"`
	Params      []param           `json:"params"`
	Defaults    map[string]string `json:"defaults"` // by field of the form
	Size        string            `json:"size"`
	Large       bool              `json:"large"`
	Drawing     string            `json:"drawing"`
	SaveAs      string            `json:"saveAs"`
}

type param struct {
	Name  string `json:"name"`
	Value string `json:"value"`
}

// remark is an error or a warning. Its line is 0 unless it points into the editor.
type remark struct {
	Line   int    `json:"line"`
	Column int    `json:"column"`
	Text   string `json:"text"`
}

// load reads a form. It takes over from the one before, which may be nil, all that is unchanged.
func (s *Server) load(form Form, before *loaded) *loaded {
	s.loads <- struct{}{}
	defer func() { <-s.loads }()
	l := &loaded{form: form}
	var err error
	if before != nil && before.net != nil && form.sameNet(&before.form) {
		l.model, l.net, l.lps, l.view = before.model, before.net, before.lps, before.view
		l.view.Error = nil
	} else {
		err = l.readNet()
	}
	if err == nil {
		err = l.plan(&s.config)
	}
	if err != nil {
		l.view.Error = remarkOn(err, form.Name)
	}
	return l
}

func (l *loaded) readNet() (err error) {
	f, view := &l.form, &l.view
	l.model, err = spnsim.Parse(f.Name, []byte(f.Text), spnsim.LoadOptions{Set: f.Set, Limits: limits})
	if err != nil {
		view.Open = option.TextOf(err).Names(option.Constants)
		return err
	}
	model := l.model.Petri()
	view.Read = true
	view.Description = model.Description()
	view.Scenarios = model.Scenarios()
	view.SaveAs = fileName(f.Name, l.model.Format)
	for _, p := range model.Params() {
		view.Params = append(view.Params, param{p.Name, p.Text})
	}
	l.net, err = model.Bind(l.binding())
	if err != nil {
		return err
	}
	view.Size = report.Size(l.net)
	view.Large = draw.IsLarge(l.net)
	view.Defaults = defaults(l.net.Run)
	view.Params = nil
	for _, p := range l.net.Params {
		view.Params = append(view.Params, param{p.Name, p.Text})
	}
	for _, note := range slices.Concat(l.model.Warnings, l.model.Worded(label).Notes) {
		view.Warnings = append(view.Warnings, remark{Text: note})
	}
	for _, w := range lint.Check(model, l.net, partition.Split(l.net)).Warnings {
		view.Warnings = append(view.Warnings, *remarkOn(&petri.Error{Position: w.At, Cause: w.Text}, f.Name))
	}
	if more := len(view.Warnings) - maxWarnings; more > 0 {
		view.Warnings = append(view.Warnings[:maxWarnings], remark{Text: fmt.Sprintf("and %d more, which spnsim check lists", more)})
	}
	return nil
}

func (l *loaded) binding() petri.Binding {
	return study.Settings{Scenario: l.form.Scenario, Set: l.form.Set}.Binding()
}

func (l *loaded) seed() uint64 { return *cmp.Or(l.options.Seed, l.net.Run.Seed, new(uint64(1))) }

func (l *loaded) replicated() bool { return cmp.Or(l.options.Replications, l.net.Run.Replications) > 1 }

func defaults(run petri.RunDefaults) map[string]string {
	until := "1e6 firings"
	if run.Until != nil {
		until = strings.Replace(fmt.Sprint(*run.Until), "e+0", "e", 1)
	}
	return map[string]string{
		"until":        until,
		"seed":         fmt.Sprint(*cmp.Or(run.Seed, new(uint64(1)))),
		"replications": fmt.Sprint(max(run.Replications, 1)),
	}
}

// plan checks the settings as a run would, and draws the net as the protocol with the most LPs divides it.
func (l *loaded) plan(config *Config) (err error) {
	o := &l.options
	*o, err = config.options(&l.form)
	if err != nil {
		return err
	}
	if err := (study.Settings{Until: o.Until}).Check(); err != nil {
		return err
	}
	spec, err := platform.Parse(o.Platform)
	if err != nil {
		return err
	}
	var counts []int
	for _, protocol := range l.form.protocols() {
		plan, err := engine.Prepare(l.net, unobserved(l.net), engine.Options{
			LPs: o.LPs, Protocol: protocol, Cancel: o.Cancel, Send: o.Send, Platform: spec, Concurrent: l.replicated(),
		})
		if err != nil {
			return err
		}
		counts = append(counts, plan.LPs())
	}
	lps := slices.Max(counts)
	if lps > maxLPs {
		return engine.Refuse(fmt.Sprintf("give at most %d, or use spnsim run", maxLPs), "the run would have %d LPs", lps)
	}
	if lps != l.lps {
		l.lps = lps
		l.view.Drawing, err = report.Drawing(l.net, lps)
	}
	return err
}

// unobserved returns the classes under which an engine reports nothing.
func unobserved(net *petri.Net) commit.Classes {
	return commit.Classes{Transition: make([]int32, len(net.Transitions)), Place: make([]int32, len(net.Places)), Timed: []bool{false}}
}
