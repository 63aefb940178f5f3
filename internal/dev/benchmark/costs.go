package main

import (
	"fmt"
	"os/exec"
	"path/filepath"
	"strings"
	"time"

	"github.com/spnsim/spnsim/forecast"
)

func footprint(b *bench) table {
	t, side := targets(), 1024
	if b.quick {
		side = 320
	}
	r := b.inTurn(b.job(torusLoad(256), 2, 2e6), b.job(torusLoad(side), 2, 2e6), job{Net: b.write("flat", flatNet(100_000)), Cores: 2, Firings: 1})
	t.atMost("torus, n=256: seconds to load and partition", r[0].loading(), 2)
	t.atMost("torus, n=256: peak MiB of a run", r[0].mebibytes(), 200)
	t.atMost(fmt.Sprintf("torus, n=%d: time to load (%s s) over that of n=256", side, r[1].loading().brief()), r[1].loading().over(r[0].loading()), 20)
	t.atMost(fmt.Sprintf("torus, n=%d: peak memory (%s MiB) over that of n=256", side, r[1].mebibytes().brief()), r[1].mebibytes().over(r[0].mebibytes()), 20)
	t.atMost("a flat YAML file of 100000 transitions: seconds to load", r[2].loading(), 5)
	t.atMost("`spnsim run ring --until 1`: ms from start to end", b.tinyRun(), 30)

	// What a longer run allocates beyond a shorter one is what its steady state does.
	for _, row := range []struct {
		workload
		lps int
	}{{kanbanLoad, 1}, {torusLoad(64), 1}, {torusLoad(64), 2}, {workload{"stations", "n", 2000, 2400}, 2}} {
		r := b.inTurn(b.job(row.workload, row.lps, 1e6).under("", row.lps), b.job(row.workload, row.lps, 4e6).under("", row.lps))
		var extra figure
		for i, long := range r[1] {
			short := r[0][i]
			extra = append(extra, 1000*(float64(long.Allocations)-float64(short.Allocations))/float64(long.Firings-short.Firings))
		}
		t.atMost(fmt.Sprintf("%v (LPs: %d): allocations per 1000 firings", row.workload, row.lps), extra, 1)
	}
	return t
}

// flatNet is a ring with four ways on from each place, written without families.
func flatNet(transitions int) string {
	var text strings.Builder
	places := transitions / 4
	text.WriteString("places:\n")
	for p := range places {
		fmt.Fprintf(&text, "  P%d: %d\n", p, p%2)
	}
	text.WriteString("transitions:\n")
	for t := range transitions {
		fmt.Fprintf(&text, "  T%d:\n    rate: 1.%d\n    in: P%d\n    out: P%d\n", t, t%7, t/4, (t/4+1+t%4)%places)
	}
	return text.String()
}

// tinyRun builds the command and times it, in milliseconds.
func (b *bench) tinyRun() (times figure) {
	binary := filepath.Join(b.folder, "spnsim.exe")
	b.output(exec.Command("go", "build", "-o", binary, module+"/cmd/spnsim"))
	for range 4 * b.rounds {
		began := time.Now()
		b.output(exec.Command(binary, "run", "ring", "--until", "1"))
		times = append(times, 1000*time.Since(began).Seconds())
	}
	return times
}

func percentMore(a, b float64) float64 { return 100 * (a/b - 1) }

func overheads(b *bench) table {
	t, torus := targets(), b.job(torusLoad(64), 2, 4e6)
	t[0][1] = "% added"
	jobs := []job{torus.under("timewarp", 2)}
	for _, name := range forecast.Names() {
		jobs = append(jobs, torus.under("padoc:"+name, 2))
	}
	step := func(s sample) float64 { return s.StepSeconds }
	r := b.alike(jobs...)
	for i, j := range jobs[1:] {
		t.atMost(fmt.Sprintf("torus, n=64: `%s`, to the processor time of a step under `timewarp`", j.Protocol),
			r[i+1].of(step).with(r[0].of(step), percentMore), 15)
	}

	for _, w := range []workload{ringLoad, kanbanLoad, torusLoad(16)} {
		with := b.job(w, 1, 8e6)
		without := with
		without.Kind = plainJob
		r := b.inTurn(with, without)
		t.atMost(fmt.Sprintf("%v: confidence intervals", w), r[0].seconds().with(r[1].seconds(), percentMore), 5)
	}

	// A run saves at its start and at its end, and only the second holds a state. So the difference is one checkpoint, or a little more.
	for _, w := range []workload{kanbanLoad, torusLoad(256), stationsLoad} {
		without := b.job(w, 2, 200e3)
		with := without
		with.Checkpoint = filepath.Join(b.folder, "checkpoint")
		r := b.alike(with, without)
		cost := r[0].seconds().with(r[1].seconds(), func(a, b float64) float64 { return 1000 * (a - b) })
		share := cost.with(cost, func(ms, _ float64) float64 { return 100 * ms / float64(time.Minute.Milliseconds()) })
		t.atMost(fmt.Sprintf("%v: a checkpoint (%s ms) each minute", w, cost.brief()), share, 3)
	}
	return t
}
