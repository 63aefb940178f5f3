package output

import (
	"fmt"
	"slices"

	"github.com/spnsim/spnsim"
	"github.com/spnsim/spnsim/internal/support/lossless"
	"github.com/spnsim/spnsim/internal/support/slice"
)

// Comparison shows runs side by side. With perLP, every LP has a row of shares, in CSV too.
func Comparison(results []*spnsim.Result, perLP bool) View {
	return View{
		json:    append([]*spnsim.Result{}, results...),
		records: func() [][]string { return comparisonRecords(results, perLP) },
		text: func() string {
			if len(results) == 0 {
				return ""
			}
			return paragraphs(comparisonHeading(results), costTable(results).String(),
				shareTable(results, perLP), comparisonKey(results, perLP))
		},
	}
}

func agree[T comparable](results []*spnsim.Result, field func(*spnsim.Result) T) bool {
	return len(slices.Compact(slice.Map(results, field))) == 1
}

func lpsOf(r *spnsim.Result) int { return r.Engine.LPs }

func comparisonHeading(results []*spnsim.Result) string {
	first := results[0]
	text := first.Net + " on " + first.Engine.Platform
	if finite(first.Engine.ModelledSeconds) {
		text += " (modelled)"
	}
	if agree(results, lpsOf) {
		text += ", " + Counted(first.Engine.LPs, "LP")
	}
	if agree(results, func(r *spnsim.Result) string { return r.Engine.Cancel }) && first.Engine.Cancel != "" {
		text += ", " + first.Engine.Cancel + " cancellation"
	}
	if agree(results, func(r *spnsim.Result) float64 { return r.Until }) {
		text += ", until time " + significant(first.Until, 9)
	}
	if first.Replications > 1 {
		text += ", " + Counted(first.Replications, "replication")
	}
	return line(fmt.Sprint(text, ", seed ", first.Seed))
}

// runKeys returns the titles and, for each result, the cells that tell it from the others.
func runKeys(results []*spnsim.Result) (titles []string, cells [][]string) {
	titles = []string{"scenario", "protocol"}
	if !slices.ContainsFunc(results, func(r *spnsim.Result) bool { return r.Scenario != "" }) {
		titles = titles[1:]
	}
	return titles, slice.Map(results, func(r *spnsim.Result) []string {
		return []string{r.Scenario, r.Engine.Protocol + cutShort(r)}[2-len(titles):]
	})
}

func secondsOf(r *spnsim.Result) float64 {
	if finite(r.Engine.ModelledSeconds) {
		return r.Engine.ModelledSeconds
	}
	return r.Engine.Seconds
}

func costTable(results []*spnsim.Result) *table {
	unit, scale := "ms", 1e3
	if slices.Min(slice.Map(results, secondsOf)) >= 1 {
		unit, scale = "s", 1
	}
	keys, cells := runKeys(results)
	titles := []string{"time (" + unit + ")", "speed-up", "RPE", "E", "rollbacks", "antimessages"}
	showLPs := !agree(results, lpsOf)
	if showLPs {
		titles = append(titles, "LPs")
	}
	t := newTable(keys, titles...)
	for i, r := range results {
		e := r.Engine
		row := append(cells[i], fixed(secondsOf(r)*scale, 2), fixed(e.Speedup, 2), fixed(e.RPE, 3),
			fixed(e.Effectiveness, 2), Count(e.Rollbacks), Count(e.Antimessages))
		if showLPs {
			row = append(row, Count(e.LPs))
		}
		t.add(row...)
	}
	return t
}

func shareTable(results []*spnsim.Result, perLP bool) string {
	keys, cells := runKeys(results)
	t := newTable(append(keys, "LP"), "simulate", "communicate", "roll back", "block", "forecast", "idle")
	for i, r := range results {
		for _, row := range shareRows(r.Engine.PerLP, perLP) {
			t.add(slices.Concat(cells[i], row)...)
			clear(cells[i])
		}
	}
	if len(t.rows) == 0 {
		return ""
	}
	return "Each LP's time, in percent:\n" + t.String()
}

func comparisonKey(results []*spnsim.Result, perLP bool) string {
	text := "Speed-up is over sequential. RPE is steps undone per step committed. E is RPE over Time Warp's."
	if !perLP && slices.Max(slice.Map(results, lpsOf)) > fewLPs {
		text += ` "most" and "least" are the LPs that simulate most and least; --per-lp lists all.`
	}
	return line(text)
}

func comparisonRecords(results []*spnsim.Result, perLP bool) [][]string {
	header := []string{
		"net", "scenario", "protocol", "platform", "cancel", "send", "lps", "seed", "until", "stop", "firings", "digest",
		"seconds", "modelled_seconds", "speedup", "rpe", "effectiveness", "gvt_rounds",
	}
	if perLP {
		header = append(header, "lp")
	}
	records := [][]string{slices.Concat(header, []string{"executed", "committed", "rollbacks", "messages", "antimessages"}, shareNames)}
	counts := func(values ...int64) []string {
		return slice.Map(values, func(n int64) string { return fmt.Sprint(n) })
	}
	for _, r := range results {
		e := r.Engine
		run := slices.Concat(
			slice.Map([]string{r.Net, r.Scenario, e.Protocol, e.Platform, e.Cancel, e.Send}, lossless.CellText),
			[]string{fmt.Sprint(e.LPs), fmt.Sprint(r.Seed), exact(r.Until), string(r.Stop),
				fmt.Sprint(r.Firings), fmt.Sprintf("%016x", r.Digest)},
			slice.Map([]float64{e.Seconds, e.ModelledSeconds, e.Speedup, e.RPE, e.Effectiveness}, exact), counts(e.GVTRounds))
		if !perLP {
			records = append(records,
				slices.Concat(run, counts(e.Executed, e.Committed, e.Rollbacks, e.Messages, e.Antimessages),
					slice.Map(meanShares(e.PerLP), exact)))
			continue
		}
		for i, lp := range e.PerLP {
			records = append(records, slices.Concat(run,
				counts(int64(i), lp.Executed, lp.Committed, lp.Rollbacks, lp.Messages, lp.Antimessages),
				slice.Map(shareList(lp.Share), exact)))
		}
	}
	return records
}
