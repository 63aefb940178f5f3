package cluster

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/spnsim/spnsim/internal/analysis/study"
	"github.com/spnsim/spnsim/internal/cluster/link"
	"github.com/spnsim/spnsim/internal/kernel/compile"
	"github.com/spnsim/spnsim/internal/kernel/wire"
	"github.com/spnsim/spnsim/internal/net/commit"
	"github.com/spnsim/spnsim/internal/run/engine"
	"github.com/spnsim/spnsim/internal/support/option"
	"github.com/spnsim/spnsim/petri"
)

// Limits bounds what a worker takes on, whatever a client allows itself. A field left at 0 has its default.
type Limits struct {
	petri.Limits
	MaxTimers int64
}

const (
	maxHistory = 1 << 22
	maxJobSize = 1 << 16 // replications
)

// impose lowers a task's limits to the worker's.
func (l Limits) impose(task *study.Task) error {
	if task == nil {
		return errMalformed
	}
	own, asked := l.WithDefaults(), task.Limits.WithDefaults()
	task.Limits = petri.Limits{MaxFileSize: min(own.MaxFileSize, asked.MaxFileSize), MaxElements: min(own.MaxElements, asked.MaxElements)}
	task.Engine.MaxTimers = min(cmp.Or(task.Engine.MaxTimers, engine.DefaultMaxTimers), cmp.Or(l.MaxTimers, engine.DefaultMaxTimers))
	if int64(len(task.Source)) > own.MaxFileSize {
		return engine.Refuse(option.Textf("raise the worker's %v", option.WorkerMaxFileSize),
			"the net has %d bytes, and a worker takes at most %d", len(task.Source), own.MaxFileSize)
	}
	return nil
}

func vetJob(job *study.Job) error {
	if job.First < 0 || job.Count < 0 || job.Count > maxJobSize || job.First > math.MaxInt-job.Count || job.Warmup < 0 {
		return errMalformed
	}
	return nil
}

// vetOrder holds an order against the net as the worker has compiled it.
func vetOrder(o *order, program *compile.Program) error {
	if sum := program.Fingerprint(); sum != o.Fingerprint {
		return fmt.Errorf("it compiles the net otherwise than the client (%016x and %016x); run the same binary everywhere",
			sum, o.Fingerprint)
	}
	hosts := len(o.Hosts)
	ok := len(o.Bounds) == hosts+1 && o.Bounds[0] == 0 && o.Bounds[hosts] == len(program.Parts) &&
		o.History > 0 && o.History <= maxHistory && o.Interval > 0 &&
		len(slices.Compact(slices.Sorted(slices.Values(o.Hosts)))) == hosts
	for host := 0; ok && host < hosts; host++ {
		ok = link.IsName(o.Hosts[host]) && o.Bounds[host] < o.Bounds[host+1]
	}
	if !ok {
		return errMalformed
	}
	return nil
}

// span is the LPs of one host.
type span struct{ first, end int }

func spanOf(bounds []int, host int) span { return span{bounds[host], bounds[host+1]} }

func (s span) has(lp int32) bool { return int(lp) >= s.first && int(lp) < s.end }

func listed(lps []int, lp int32) bool {
	_, found := slices.BinarySearch(lps, int(lp))
	return found
}

func vetMail(mail []wire.Envelope, from, to span, program *compile.Program) error {
	for i := range mail {
		e := &mail[i]
		if !from.has(e.From) || !to.has(e.To) || !listed(program.Parts[e.To].Inputs, e.From) || !e.Fits(program, int(e.To)) {
			return errMalformed
		}
	}
	return nil
}

func anyNaN(times ...float64) bool { return slices.ContainsFunc(times, math.IsNaN) }

// vetVerdict takes the last mark of the leg in hand, and returns that of the leg after the verdict.
func vetVerdict(v *wire.Verdict, lastMark float64) (float64, error) {
	if v.Opens && len(v.Marks) > 0 {
		lastMark = v.Marks[len(v.Marks)-1]
	}
	if v.Opens != (len(v.Marks) > 0) || !slices.IsSorted(v.Marks) || !(v.Horizon <= lastMark) ||
		anyNaN(v.Marks...) || anyNaN(v.GVT.Time, v.Commit.Time, v.Transit.Time, v.Second.Time, v.Farthest) {
		return 0, errMalformed
	}
	return lastMark, nil
}

func vetReport(r *wire.Report, lp int, config *wire.Config) error {
	program := config.Program
	part := &program.Parts[lp]
	if anyNaN(r.Min.Time, r.FaultKey.Time, r.Totals.LastFiring) || anyNaN(r.Ahead...) || anyNaN(r.Work.Seconds[:]...) ||
		len(r.Trace) > 0 && !config.Tracing || len(r.Arrivals) > 0 && !config.Arrivals ||
		slices.ContainsFunc(r.Sent, func(s wire.Sent) bool { return !listed(part.Outputs, s.To) || math.IsNaN(s.Key.Time) }) ||
		slices.ContainsFunc(r.Received, func(got wire.Received) bool { return !listed(part.Inputs, got.From) }) ||
		slices.ContainsFunc(r.Records, func(record commit.Record) bool { return !program.IsClass(record.Class) || !(record.Time >= 0) }) ||
		slices.ContainsFunc(r.Trace, func(t wire.Traced) bool { return !program.IsSource(t.Source) || !(t.Time >= 0) }) ||
		slices.ContainsFunc(r.Arrivals, func(a wire.Arrival) bool { return a.To != lp || !slices.Contains(part.Inputs, a.From) }) {
		return errMalformed
	}
	if shown := relayed(r.Fault.String()); shown != r.Fault.String() {
		r.Fault = option.Plain(shown)
	}
	return nil
}
