package output

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spnsim/spnsim"
	"github.com/spnsim/spnsim/internal/support/slice"
)

// Run shows the result of one run, or of its replications.
func Run(r *spnsim.Result) View {
	return View{
		json:    r,
		records: func() [][]string { return append([][]string{figureColumns}, slice.Map(figuresOf(r), figure.record)...) },
		text: func() string {
			return paragraphs(
				line(RunSummary(r)),
				measureTable(r).String(), quantileTable(r).String(), transientTable(r).String(),
				distributionTable(r).String(), placeTable(r).String(), transitionTable(r).String(),
				EngineSummary(r), sharesOfRun(r))
		},
	}
}

// line makes text a paragraph.
func line(text string) string { return wrap(text, 0) + "\n" }

func subject(net, scenario string) string {
	if scenario == "" {
		return net
	}
	return net + ", scenario " + scenario
}

// RunSummary says which net was run, how far, and why no further.
func RunSummary(r *spnsim.Result) string {
	text := subject(r.Net, r.Scenario) + ": " + Counted(r.Firings, "firing")
	if r.Replications > 1 {
		text += " in " + Counted(r.Replications, "replication")
	}
	if finite(r.Until) {
		text += " until time " + significant(r.Until, 9)
	}
	if r.Warmup > 0 {
		text += ", warm-up " + significant(r.Warmup, 6)
	}
	text += fmt.Sprint(", seed ", r.Seed)
	if r.Stop == spnsim.StopPrecision {
		return text + " (precision reached)"
	}
	return text + cutShort(r)
}

// cutShort marks a run that did not get as far as it was asked to.
func cutShort(r *spnsim.Result) string {
	switch r.Stop {
	case spnsim.StopDeadlock, spnsim.StopInterrupted:
		return " (" + string(r.Stop) + ")"
	case spnsim.StopMemory:
		return " (stopped for lack of memory)"
	case spnsim.StopGaveUp:
		return " (gave up on the precision)"
	}
	return ""
}

func intervalTitles(level float64) []string {
	percent := significant(100*level, 6) + "%"
	return []string{"value", percent + " low", percent + " high"}
}

func measureTable(r *spnsim.Result) *table {
	titles := intervalTitles(r.Level)
	censored := slices.ContainsFunc(r.Measures, func(m spnsim.Measure) bool { return m.Censored != nil && *m.Censored > 0 })
	if censored {
		titles = append(titles, "censored")
	}
	t := newTable([]string{"measure"}, titles...)
	if slices.ContainsFunc(r.Measures, func(m spnsim.Measure) bool { return m.Deadlocked }) {
		t.columns = append(t.columns, label("caution"))
	}
	for _, m := range r.Measures {
		row := append([]string{m.Name}, intervalCells(m.Value, m.Low, m.High)...)
		if censored && m.Censored != nil {
			row = append(row, Count(*m.Censored))
		} else if censored {
			row = append(row, "")
		}
		if m.Deadlocked {
			row = append(row, "deadlocked")
		}
		t.add(row...)
	}
	return t
}

func quantileTable(r *spnsim.Result) *table {
	t := newTable([]string{"measure", "quantile"}, intervalTitles(r.Level)...)
	for _, m := range r.Measures {
		for _, q := range m.Quantiles {
			t.add(append([]string{m.Name, exact(q.P)}, intervalCells(q.Value, q.Low, q.High)...)...)
		}
	}
	return t
}

func transientTable(r *spnsim.Result) *table {
	if len(r.Transient) == 0 {
		return &table{}
	}
	t := &table{columns: numbers("time"), keys: 1}
	margins := slices.ContainsFunc(r.Transient, func(at spnsim.Instant) bool {
		return slices.ContainsFunc(at.Measures, func(m spnsim.Measure) bool { return finite(m.Low) })
	})
	for _, m := range r.Transient[0].Measures {
		t.columns = append(t.columns, column{m.Name, decimal})
		if margins {
			t.columns = append(t.columns, column{"±", margin})
		}
	}
	for _, at := range r.Transient {
		row := []string{significant(at.Time, 9)}
		for _, m := range at.Measures {
			value, half := plusMinus(m.Value, m.Low, m.High)
			row = append(row, value)
			if margins {
				row = append(row, half)
			}
		}
		t.add(row...)
	}
	return t
}

func distributionTable(r *spnsim.Result) *table {
	t := newTable([]string{"place"}, "tokens", "share of time", "share at the end")
	for _, d := range r.Distributions {
		for _, count := range d.Counts {
			t.add(d.Place, Count(count.Tokens), significant(count.Share, 4), significant(count.Final, 4))
		}
	}
	return t
}

func placeTable(r *spnsim.Result) *table {
	t := newTable([]string{"place"}, "mean", "max", "final")
	for _, p := range r.Places {
		t.add(p.Name, significant(p.Mean, 4), Count(p.Max), significant(p.Final, 4))
	}
	return t
}

func transitionTable(r *spnsim.Result) *table {
	t := newTable([]string{"transition"}, "firings", "throughput")
	for _, transition := range r.Transitions {
		t.add(transition.Name, Count(transition.Firings), significant(transition.Throughput, 4))
	}
	return t
}

// EngineSummary says how a run was carried out.
func EngineSummary(r *spnsim.Result) string {
	e := r.Engine
	if e.LPs == 0 { // interrupted before any replication was finished
		return line(duration(e.Seconds))
	}
	how := e.Protocol
	if e.LPs > 1 || finite(e.ModelledSeconds) {
		how = fmt.Sprintf("%s, %s on %s", e.Protocol, Counted(e.LPs, "LP"), e.Platform)
	}
	facts := []string{duration(e.Seconds)}
	switch {
	case finite(e.ModelledSeconds):
		facts = []string{duration(e.ModelledSeconds) + " modelled", duration(e.Seconds) + " real"}
	case e.Seconds >= 0.1 && r.Firings > 0:
		facts = append(facts, speed(float64(r.Firings)/e.Seconds)+" firings/s")
	}
	how += ": " + strings.Join(facts, ", ")
	digest := fmt.Sprintf("digest %016x", r.Digest)
	if e.LPs < 2 {
		return line(how + "; " + digest)
	}
	return line(how) + line(fmt.Sprintf("RPE %s; %s; %s; %s; %s", significant(e.RPE, 3), Counted(e.Rollbacks, "rollback"),
		Counted(e.Messages, "message"), Counted(e.Antimessages, "antimessage"), Counted(e.GVTRounds, "GVT round"))) + line(digest)
}

// sharesOfRun is for modelled machines, whose users study protocols. Others find the shares in JSON.
func sharesOfRun(r *spnsim.Result) string {
	if r.Engine.LPs < 2 || !finite(r.Engine.ModelledSeconds) {
		return ""
	}
	t := newTable([]string{"LP"}, shareTitles()...)
	t.rows = shareRows(r.Engine.PerLP, false)
	return t.String()
}
