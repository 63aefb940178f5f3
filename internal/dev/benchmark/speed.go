package main

import (
	"fmt"
	"os"
	"runtime"
	"strconv"
	"strings"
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

// speed times spnsim against the baselines.
func speed(b *bench) table {
	const firings = 12e6
	t := table{{"net", "cores", "LPs", "ns per firing", "baseline's", "speed over baseline's", "peak MiB"}}
	for _, row := range []struct {
		workload
		cores int
	}{{ringLoad, 1}, {kanbanLoad, 1}, {torusLoad(16), 1}, {torusLoad(64), 2}, {torusLoad(256), 2}} {
		baseline := job{Kind: baselineJob, Net: row.net, Size: row.size, Firings: uint64(b.length(firings))}
		r := b.inTurn(b.job(row.workload, row.cores, firings), baseline)
		ours, limit := r[0].nanoseconds(), r[1].nanoseconds()
		t.add(row.String(), strconv.Itoa(row.cores), r[0].lps(), ours.brief(), limit.brief(), limit.over(ours).String(), r[0].mebibytes().brief())
	}
	return t
}

// parallel gives speeds over the sequential engine's. The control shows whether the machine had two whole cores to give.
func parallel(b *bench) table {
	t := table{{"net", "`--lps 2`", "no flags", "LPs with no flags", "control"}}
	for _, row := range []struct {
		workload
		firings float64
	}{{torusLoad(64), 10e6}, {torusLoad(256), 10e6}, {stationsLoad, 5e6}} {
		plain := b.job(row.workload, 2, row.firings)
		sequential := plain.under("sequential", 0)
		control := sequential
		control.Twice = true
		r := b.alike(sequential, plain.under("", 2), plain, control)
		t.add(row.String(), speedOver(r[1], r[0]), speedOver(r[2], r[0]), r[2].lps(), speedOver(r[3], r[0]))
	}
	return t
}

// sharing times work that has more parts than there are cores.
func sharing(b *bench) table {
	t := table{{"what", "ratio"}}
	one := b.job(kanbanLoad, 1, 100e3)
	one.Replications = 100
	two := one
	two.Cores = 2
	r := b.alike(one, two)
	t.add(kanbanLoad.String()+": speed of 100 replications on 2 cores over 1", speedOver(r[1], r[0]))

	idle := b.job(torusLoad(64), 2, 10e6).under("", 2)
	crowded := idle
	crowded.Beside = 2
	r = b.alike(idle, idle.under("", 8), crowded)
	t.add("torus, n=64: time of 8 LPs on 2 cores over 2 LPs", r[1].seconds().over(r[0].seconds()).String())
	t.add("torus, n=64: time of 2 LPs beside two busy processes over 2 LPs alone", r[2].seconds().over(r[0].seconds()).String())
	return t
}

func speedOver(s, base samples) string { return base.seconds().over(s.seconds()).String() }
