package main

import (
	"cmp"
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

func saving(b *bench) table { return b.goBenchmark("/internal/kernel/fire", "BenchmarkLazyMachine") }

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
			net, variant := strings.ReplaceAll(match[1], "_", ", "), strings.ReplaceAll(match[2], "_", " ")
			cost, err := strconv.ParseFloat(match[3], 64)
			b.fail(err)
			nets, variants = appendNew(nets, net), appendNew(variants, variant)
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
func lazyGVT(b *bench) table {
	t := table{{"net", "platform", "LPs", "firings per round, lazy", "eager", "time of eager over lazy"}}
	for _, row := range []struct {
		side, lps int
		platform  string
		firings   float64
	}{{64, 2, "threads", 4e6}, {256, 2, "threads", 4e6}, {16, 4, "workstations", 50e3}, {64, 4, "workstations", 200e3}} {
		lazy := b.job(torusLoad(row.side), 2, row.firings).under("timewarp", row.lps)
		lazy.Kind, lazy.Platform = tunedJob, row.platform
		eager := lazy
		eager.Interval = 1
		r := b.alike(lazy, eager)
		perRound := func(s sample) float64 { return float64(s.Firings) / float64(s.Rounds) }
		taken := func(s sample) float64 { return cmp.Or(s.ModelledSeconds, s.Seconds) }
		t.add(torusLoad(row.side).String(), row.platform, strconv.Itoa(row.lps), r[0].of(perRound).brief(),
			r[1].of(perRound).brief(), r[1].of(taken).over(r[0].of(taken)).String())
	}
	return t
}
