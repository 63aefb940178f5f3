package page

import (
	"fmt"
	"math"
	"slices"

	"github.com/spnsim/spnsim"
	"github.com/spnsim/spnsim/internal/run/engine"
	"github.com/spnsim/spnsim/internal/support/slice"
	"github.com/spnsim/spnsim/internal/ui/output"
	"github.com/spnsim/spnsim/internal/ui/report"
)

// frame is all that the page shows of a session's runs.
type frame struct {
	Running  bool        `json:"running"`
	Paused   bool        `json:"paused"`
	Slowdown float64     `json:"slowdown"`
	Tokens   *tokensView `json:"tokens"`
	Runs     []runView   `json:"runs"`
}

type runView struct {
	Protocol string   `json:"protocol"`
	State    string   `json:"state"` // running, failed, or why it ended
	Error    *remark  `json:"error"`
	Notes    []string `json:"notes"`
	Command  string   `json:"command"`
	Unsaved  string   `json:"unsaved"`
	// Files gives, for each download, why it cannot be had, or nothing if it can.
	Files map[string]string `json:"files"`

	Replicated   bool   `json:"replicated"`
	Replications int    `json:"replications"`
	Fraction     number `json:"fraction"`
	Modelled     bool   `json:"modelled"`
	Clock        number `json:"clock"`
	GVT          number `json:"gvt"`
	Firings      uint64 `json:"firings"`
	LPs          int    `json:"lps"`
	RPE          number `json:"rpe"`
	Rollbacks    int64  `json:"rollbacks"`
	Antimessages int64  `json:"antimessages"`
	Digest       string `json:"digest"`

	Shares   []numbers     `json:"shares"` // of the first LPs and, if there are more, last the mean of all
	History  historyView   `json:"history"`
	Events   eventsView    `json:"events"`
	Channels []string      `json:"channels"`
	Channel  *channelView  `json:"channel"`
	Measures *output.Sheet `json:"measures"`
	More     int           `json:"more"` // measures that the sheet leaves out
	Trend    *trendView    `json:"trend"`
}

// focus is the channel and the measure that a page has chosen to see.
type focus struct {
	Channel string `json:"channel"`
	Measure string `json:"measure"`
}

// frameKey is all that a frame depends on.
type frameKey struct {
	race    *race
	shown   *loaded
	pace    *pace
	focus   focus
	running bool
	changes uint64
}

func (s *session) frameKey(shown *loaded, focus focus) frameKey {
	key := frameKey{race: s.race.Load(), shown: shown, pace: s.throttle.Load(), focus: focus}
	if key.race == nil {
		return key
	}
	key.running = key.race.running.Load() > 0
	for _, run := range key.race.runs {
		run.record.mutex.Lock()
		key.changes += run.record.changes
		run.record.mutex.Unlock()
	}
	return key
}

func (s *session) frame(key frameKey) *frame {
	f := &frame{Running: key.running, Paused: key.running && key.pace.paused, Slowdown: key.pace.slowdown}
	r := key.race
	if r == nil {
		return f
	}
	for _, run := range r.runs {
		f.Runs = append(f.Runs, run.view(r.loaded, key.focus, s.server.traces))
	}
	// Beside a run at full speed, a replay would take a core from it.
	if r.replay != nil && r.loaded.net == key.shown.net && (!key.running || !key.pace.full()) {
		f.Tokens = r.replay.at(s.ctx, slowest(&f.Runs[0]), f.Runs[0].Firings)
	}
	return f
}

// slowest returns the virtual time of the LP that is farthest behind. Unlike GVT, it moves between rounds.
func slowest(v *runView) float64 {
	if len(v.History.Times) < v.LPs || v.LPs == 0 {
		return float64(v.GVT)
	}
	return slices.Min(column(v.History.Times, func(times numbers) float64 { return times[len(times)-1] }))
}

func (r *run) view(l *loaded, focus focus, traces traceLimits) runView {
	k := r.record.copy(focus.Channel)
	v := runView{
		Protocol: r.options.Protocol, State: string(spnsim.StopRunning), Notes: k.notes, Unsaved: r.unsaved,
		Replicated: l.replicated(), Replications: k.progress.Done, Fraction: number(k.progress.Fraction),
		Clock: number(k.now.clock), GVT: number(k.now.gvt), Firings: k.firings, Rollbacks: k.now.rollbacks,
		Channels: k.channels, Channel: viewChannel(k.channel, k.messages), Events: viewEvents(k.events),
	}
	result := k.result()
	switch {
	case k.failure != nil:
		v.State = "failed"
		v.Error = remarkOn(k.failure, l.form.Name)
	case result != nil:
		v.State = string(result.Stop)
		v.Digest = fmt.Sprintf("%016x", result.Digest)
	}
	if k.latest != nil && (result != nil || v.Replicated) {
		v.setEngine(k.latest.Engine)
	} else {
		v.setWork(k.work)
	}
	if !v.Replicated {
		v.History = viewHistory(append(k.history, k.now), min(v.LPs, shownLPs))
	}
	if k.latest != nil {
		v.setMeasures(k.latest, k.estimates, focus.Measure)
	}
	v.Command = report.CommandLine(command(r.netArgs, r.repeat(l, result)))
	v.Files = obstacles(l, result, traces)
	return v
}

// setWork takes the figures of a single run that is under way.
func (v *runView) setWork(work spnsim.Work) {
	if work.Protocol != "" {
		v.Protocol = work.Protocol
	}
	v.Modelled, v.LPs, v.Antimessages = work.Modelled, work.LPs, work.Antimessages
	// Steps that are neither undone nor committed yet count for nothing.
	v.RPE = number(float64(work.Undone) / float64(work.Executed-work.Undone))
	v.setShares(slice.Map(work.PerLP, seconds))
}

func (v *runView) setEngine(e spnsim.Engine) {
	v.Protocol, v.Modelled, v.LPs = e.Protocol, !math.IsNaN(e.ModelledSeconds), e.LPs
	v.RPE = number(e.RPE)
	v.Rollbacks = e.Rollbacks
	v.Antimessages = e.Antimessages
	if v.Replicated && v.Modelled {
		v.Clock = number(e.ModelledSeconds)
	} else if v.Replicated {
		v.Clock = number(e.Seconds)
	}
	v.setShares(slice.Map(e.PerLP, func(lp spnsim.LP) numbers {
		s := lp.Share
		return numbers{s.Simulation, s.Communication, s.Rollback, s.Blocking, s.Forecasting, s.Idle}
	}))
}

func seconds(lp engine.LPStats) numbers {
	return numbers{lp.Simulation, lp.Communication, lp.Rollback, lp.Blocking, lp.Forecasting, lp.Idle}
}

func total(parts numbers) (sum float64) {
	for _, part := range parts {
		sum += part
	}
	return sum
}

// setShares takes each LP's time by activity, in any unit.
func (v *runView) setShares(lps []numbers) {
	mean := seconds(engine.LPStats{})
	for _, parts := range lps {
		sum := total(parts)
		for i := range parts {
			parts[i] /= sum
			mean[i] += parts[i] / float64(len(lps))
		}
	}
	v.Shares = lps
	if len(lps) > shownLPs {
		v.Shares = append(lps[:shownLPs], mean)
	}
}

func (v *runView) setMeasures(latest *spnsim.Result, estimates []estimate, chosen string) {
	_, last := estimateOf(latest, v.Replicated)
	first := spnsim.Result{Level: latest.Level, Measures: last.measures}
	v.Measures = new(output.MeasureSheet(&first))
	v.More = len(latest.Measures) - len(last.measures)
	if len(last.measures) > 0 {
		index := max(slices.IndexFunc(last.measures, func(m spnsim.Measure) bool { return m.Name == chosen }), 0)
		v.Trend = viewTrend(append(estimates, last), index)
	}
}
