package main

import (
	"fmt"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// The plain alternatives to the lazy algorithms live in their packages' benchmarks, out of the product.

func calendars(b *bench) table {
	return b.goBenchmark("/internal/kernel/calendar", "BenchmarkLazyCalendar")
}

func fastLoop(b *bench) table { return b.goBenchmark("/internal/kernel/step", "BenchmarkFastLoop") }

func saving(b *bench) table { return b.goBenchmark("/internal/kernel/step", "BenchmarkStateSaving") }

var benchmarkLine = regexp.MustCompile(`(?m)^Benchmark\w+/(\S+)/(\w+)\s.*\s([\d.]+) ns/firing`)

// goBenchmark tabulates a Go benchmark whose parts are named net/variant.
func (b *bench) goBenchmark(pkg, name string) table {
	binary := filepath.Join(b.folder, name+".exe")
	b.output(exec.Command("go", "test", "-c", "-o", binary, module+pkg))
	var nets, variants []string
	costs := map[[2]string]figure{}
	for range b.rounds {
		out := b.output(exec.Command(binary, "-test.run=^$", "-test.bench=^"+name+"$", "-test.benchtime=1x",
			"-test.cpu=1", "-test.short="+strconv.FormatBool(b.quick)))
		for _, match := range benchmarkLine.FindAllStringSubmatch(string(out), -1) {
			net := strings.ReplaceAll(match[1], "_", ", ")
			variant := strings.ReplaceAll(match[2], "_", " ")
			cost, err := strconv.ParseFloat(match[3], 64)
			b.fail(err)
			nets = appendNew(nets, net)
			variants = appendNew(variants, variant)
			costs[[2]string{net, variant}] = append(costs[[2]string{net, variant}], cost)
		}
	}
	if len(costs) == 0 {
		b.fail(fmt.Errorf("%s gave no figures", name))
	}
	t := table{append([]string{"ns per firing"}, variants...)}
	for _, net := range nets {
		row := []string{net}
		for _, variant := range variants {
			cell := "not run"
			if cost, ran := costs[[2]string{net, variant}]; ran {
				cell = cost.String()
			}
			row = append(row, cell)
		}
		t.add(row...)
	}
	return t
}

func appendNew(list []string, item string) []string {
	if slices.Contains(list, item) {
		return list
	}
	return append(list, item)
}

// lazyGVT compares the engine's own interval between GVT rounds with a round as soon as the last one ends.
// The machine is modelled, so one timing is exact. On threads the difference is lost in the noise.
func lazyGVT(b *bench) table {
	t := table{{"net", "firings per round, lazy", "eager", "time of eager over lazy"}}
	perRound := func(s sample) string { return number(float64(s.Firings) / float64(s.Rounds)) }
	for _, row := range []struct {
		workload
		firings float64
	}{{torusLoad(16), 50e3}, {torusLoad(64), 200e3}} {
		j := b.job(row.workload, 1, row.firings).under("timewarp", 4)
		j.Kind = tunedJob
		j.Platform = "workstations"
		lazy := b.once(j)
		j.Interval = 1
		eager := b.once(j)
		if lazy.Digest != eager.Digest {
			b.fail(fmt.Errorf("%v: lazy and eager GVT give different digests", row.workload))
		}
		t.add(row.String(), perRound(lazy), perRound(eager), number(eager.ModelledSeconds/lazy.ModelledSeconds))
	}
	return t
}
