package main

import (
	"fmt"
	"os"
	"runtime"
	"strconv"
	"strings"
	"time"

	"github.com/spnsim/spnsim/nets"
)

// workload is a net of package testcases at one size.
type workload struct {
	net, param string
	size       int
	rate       float64 // about how many firings it has in a unit of time
}

var (
	ringLoad     = workload{"ring", "tokens", 100, 22.2}
	kanbanLoad   = workload{"kanban", "n", 5, 3.5}
	stationsLoad = workload{"stations", "n", 20000, 24000}
)

func torusLoad(side int) workload { return workload{"torus", "n", side, float64(side*side) / 30} }

func (w workload) String() string { return fmt.Sprintf("%s, %s=%d", w.net, w.param, w.size) }

// job runs a workload with default options, to a horizon at which it has had about so many firings.
func (b *bench) job(w workload, cores int, firings float64) job {
	return job{Net: b.testCase(w.net), Set: map[string]string{w.param: strconv.Itoa(w.size)}, Cores: cores, Until: b.length(firings) / w.rate}
}

func (j job) under(protocol string, lps int) job {
	j.Protocol, j.LPs = protocol, lps
	return j
}

func machine(b *bench) table {
	processor := "unknown"
	info, _ := os.ReadFile("/proc/cpuinfo") // other systems have none
	if _, rest, found := strings.Cut(string(info), "model name\t: "); found {
		processor, _, _ = strings.Cut(rest, "\n")
	}
	rounds := strconv.Itoa(b.rounds)
	if b.quick {
		rounds += ", of short runs"
	}
	return table{
		{"processor", "cores", "system", "Go", "rounds"},
		{processor, strconv.Itoa(runtime.NumCPU()), runtime.GOOS + "/" + runtime.GOARCH, runtime.Version(), rounds},
	}
}

// speed times spnsim against the baselines. The peers' ratios were recorded against the same loops, on another machine.
func speed(b *bench) table {
	const firings = 12e6
	t := table{{"net", "cores", "LPs", "ns per firing", "baseline's", "speed over baseline's", "floor", "met", "fastest peer, as recorded", "peak MiB"}}
	for _, row := range []struct {
		workload
		cores int
		floor float64
		peer  string
	}{
		{ringLoad, 1, 0.40, "0.34, StochKit"},
		{kanbanLoad, 1, 0.45, "0.38, StochKit"},
		{torusLoad(16), 1, 0.30, "0.07, StochKit"},
		{torusLoad(64), 2, 0.35, "0.14, ROOT-Sim"},
		{torusLoad(256), 2, 0.35, "0.075, ROOT-Sim"},
	} {
		r := b.inTurn(b.job(row.workload, row.cores, firings), job{Kind: baselineJob, Net: row.net, Size: row.size, Firings: uint64(b.length(firings))})
		ours, limit := r[0].nanoseconds(), r[1].nanoseconds()
		ratio := limit.over(ours)
		t.add(row.String(), strconv.Itoa(row.cores), r[0].lps(), ours.brief(), limit.brief(), ratio.String(),
			number(row.floor), verdict(ratio.median() >= row.floor), row.peer, r[0].mebibytes().brief())
	}
	return t
}

func parallel(b *bench) table {
	t := targets()
	for _, row := range []struct {
		workload
		firings, floor float64
	}{{torusLoad(64), 10e6, 1.3}, {torusLoad(256), 10e6, 1.5}, {stationsLoad, 5e6, 1.5}} {
		j := b.job(row.workload, 2, row.firings)
		pair := j.under("sequential", 0)
		pair.Twice = true
		r := b.alike(j.under("sequential", 0), j.under("", 2), j, pair)
		t.atLeast(fmt.Sprintf("%v: speed of 2 LPs over sequential (%s ns per firing)", row.workload, r[0].nanoseconds().brief()),
			r[0].seconds().over(r[1].seconds()), row.floor)
		t.atLeast(fmt.Sprintf("the same with no flags (LPs: %s)", r[2].lps()), r[0].seconds().over(r[2].seconds()), row.floor)
		t.add("control: speed of a sequential run beside its twin over one alone", r[0].seconds().over(r[3].seconds()).String(), "", "")
	}

	one := b.job(kanbanLoad, 1, 100e3)
	one.Replications = 100
	two := one
	two.Cores = 2
	r := b.alike(one, two)
	t.atLeast(fmt.Sprintf("%v: speed of 100 replications on 2 cores over 1", kanbanLoad), r[0].seconds().over(r[1].seconds()), 1.8)

	idle := b.job(torusLoad(64), 2, 10e6).under("", 2)
	crowded := idle
	crowded.Beside = 2
	r = b.alike(idle, idle.under("", 8), crowded)
	t.atMost("torus, n=64: time of 8 LPs on 2 cores over 2 LPs", r[1].seconds().over(r[0].seconds()), 3)
	t.atMost("torus, n=64: time of 2 LPs beside two busy processes over 2 LPs alone", r[2].seconds().over(r[0].seconds()), 3)
	return t
}

// auto runs each built-in net as it is. Preparation counts, since that is where auto makes its choice.
func auto(b *bench) table {
	t := targets()
	for _, name := range nets.Names() {
		j := job{Kind: repeatedJob, Net: name, Cores: 2, Duration: time.Duration(b.length(80e6))}
		r := b.alike(j, j.under("sequential", 0))
		t.atMost(fmt.Sprintf("%s (LPs: %s)", name, r[0].lps()), r[0].seconds().over(r[1].seconds()), 1.05)
	}
	t[0][0], t[0][1] = "net", "time over sequential"
	return t
}
