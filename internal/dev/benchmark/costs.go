package main

import (
	"fmt"
	"os/exec"
	"path/filepath"
	"strings"
	"time"
)

// footprint is what a run costs apart from its firings.
func footprint(b *bench) table {
	t := table{{"what", "measured"}}
	large, huge := torusLoad(256), torusLoad(1024)
	if b.quick {
		huge = torusLoad(320)
	}
	flat := job{Net: b.write("flat", flatNet(100_000)), Cores: 2, Firings: 1}
	r := b.inTurn(b.job(large, 2, 2e6), b.job(huge, 2, 2e6), flat)
	t.add(large.String()+": seconds to load and partition", r[0].loading().String())
	t.add(huge.String()+": seconds to load and partition", r[1].loading().String())
	t.add(huge.String()+": peak MiB of a run", r[1].mebibytes().String())
	t.add("a flat YAML file of 100000 transitions: seconds to load", r[2].loading().String())
	t.add("`spnsim run ring --until 1`: ms from start to end", b.tinyRun().String())

	for _, w := range []workload{kanbanLoad, large, stationsLoad} {
		t.add(w.String()+": ms to save a checkpoint", b.checkpoint(w).String())
	}
	for _, row := range []struct {
		workload
		lps int
	}{{kanbanLoad, 1}, {torusLoad(64), 1}, {torusLoad(64), 2}, {workload{"stations", "n", 2000, 2400}, 2}} {
		t.add(fmt.Sprintf("%v (LPs: %d): allocations per 1000 firings", row.workload, row.lps), b.allocations(row.workload, row.lps).String())
	}
	return t
}

// checkpoint gives the milliseconds that saving adds to a run. The run is so short that its own noise cannot hide them.
// It saves at its start and at its end, but only the second holds a state.
func (b *bench) checkpoint(w workload) figure {
	without := b.job(w, 1, 200)
	with := without
	with.Checkpoint = filepath.Join(b.folder, "checkpoint")
	r := b.alike(with, without)
	return r[0].seconds().with(r[1].seconds(), func(a, b float64) float64 { return 1000 * (a - b) })
}

// allocations are for 1000 firings of the steady state: what a longer run allocates beyond a shorter one.
func (b *bench) allocations(w workload, lps int) (extra figure) {
	r := b.inTurn(b.job(w, lps, 1e6).under("", lps), b.job(w, lps, 4e6).under("", lps))
	for round, long := range r[1] {
		short := r[0][round]
		extra = append(extra, 1000*(float64(long.Allocations)-float64(short.Allocations))/float64(long.Firings-short.Firings))
	}
	return extra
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
