package main

import (
	"context"
	"encoding/json"
	"errors"
	"io"
	"math"
	"os"
	"runtime"
	"slices"
	"time"

	"github.com/spnsim/spnsim"
	"github.com/spnsim/spnsim/internal/analysis/study"
	"github.com/spnsim/spnsim/internal/run/engine"
)

// childVariable, in the environment, makes the program do the one job on its standard input.
const childVariable = "SPNSIM_BENCHMARK_CHILD"

type jobKind int

const (
	ordinaryJob jobKind = iota // spnsim.Run
	steadyJob                  // the same, timed over its last two thirds
	repeatedJob                // the same, again and again for Duration, each time with its preparation
	baselineJob                // the hand-written loop for Net
	plainJob                   // a run that keeps no statistics for intervals
	tunedJob                   // a run with an Interval between GVT rounds
	busyJob
)

// job is one timing. A field that is left out keeps spnsim's default.
type job struct {
	Kind   jobKind
	Cores  int  // 1 if left out
	Beside int  // busy processes
	Twice  bool // in two processes at once, of which the slower counts

	Net      string // a file or a built-in net
	Set      map[string]string
	Size     int // of a baseline's net
	Until    float64
	Firings  uint64
	Duration time.Duration

	LPs, Replications, Interval    int
	Protocol, Platform, Checkpoint string
}

// sample is what one timing found.
type sample struct {
	Seconds, LoadSeconds, ModelledSeconds float64
	StepSeconds                           float64 // processor time for each executed step, without waiting
	Firings, Digest, Allocations          uint64
	Rounds                                int64
	LPs                                   int
	FellBack                              bool    // from its LPs to the sequential engine
	Value                                 float64 // of the first measure
	PeakBytes                             uint64
}

func serveChild(in io.Reader, out io.Writer) error {
	var j job
	if err := json.NewDecoder(in).Decode(&j); err != nil {
		return err
	}
	if j.Kind == busyJob {
		go spin()
		_, err := io.Copy(io.Discard, in)
		return err
	}
	s, err := j.do(context.Background())
	if err != nil {
		return err
	}
	if s.PeakBytes, err = peakMemory(); err != nil {
		return err
	}
	return json.NewEncoder(out).Encode(s)
}

func spin() {
	for {
		_ = time.Now()
	}
}

func (j job) do(ctx context.Context) (sample, error) {
	switch j.Kind {
	case baselineJob:
		began := time.Now()
		value := baselines[j.Net](j.Size, int(j.Firings))
		return sample{Seconds: time.Since(began).Seconds(), Firings: j.Firings, Value: value}, nil
	case plainJob, tunedJob:
		return j.runInside(ctx)
	}
	model, err := spnsim.Load(j.Net, spnsim.LoadOptions{})
	if err != nil {
		return sample{}, err
	}
	options := spnsim.Options{
		Set: j.Set, Firings: j.Firings, LPs: j.LPs, Replications: j.Replications, Protocol: j.Protocol, Platform: j.Platform, Checkpoint: j.Checkpoint,
	}
	if j.Until > 0 {
		options.Until = &j.Until
	}
	switch j.Kind {
	case steadyJob:
		return runSteady(ctx, model, options)
	case repeatedJob:
		return runRepeatedly(ctx, model, options, j.Duration)
	}
	return runOnce(ctx, model, options)
}

func runOnce(ctx context.Context, model *spnsim.Model, options spnsim.Options) (sample, error) {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	result, err := spnsim.Run(ctx, model, options)
	if err != nil {
		return sample{}, err
	}
	runtime.ReadMemStats(&after)
	e := result.Engine
	s := sample{
		Seconds: e.Seconds, LoadSeconds: e.LoadSeconds, Firings: result.Firings, Digest: result.Digest, Allocations: after.Mallocs - before.Mallocs,
		LPs: e.LPs, FellBack: fellBack(e.Notes),
	}
	if len(result.Measures) > 0 && !math.IsNaN(result.Measures[0].Value) {
		s.Value = result.Measures[0].Value
	}
	for _, lp := range e.PerLP {
		s.StepSeconds += (1 - lp.Share.Blocking - lp.Share.Idle) * e.Seconds / float64(max(e.Executed, 1))
	}
	return s, nil
}

func fellBack(notes []string) bool {
	return slices.ContainsFunc(notes, func(note string) bool { return engine.Topic(note) == engine.AutoTopic })
}

// runSteady leaves out the start of a run, in which its timers are first made.
func runSteady(ctx context.Context, model *spnsim.Model, options spnsim.Options) (sample, error) {
	var began time.Time
	var skipped uint64
	options.ProgressEvery = time.Nanosecond
	options.Progress = func(p spnsim.Progress) {
		if skipped == 0 && p.Firings >= options.Firings/3 {
			began, skipped = time.Now(), p.Firings
		}
	}
	s, err := runOnce(ctx, model, options)
	if err == nil && (skipped == 0 || skipped == s.Firings) {
		err = errors.New("the run ended before its steady state")
	}
	s.Seconds, s.Firings = time.Since(began).Seconds(), s.Firings-skipped
	return s, err
}

// runRepeatedly gives the best time of runs that are each too short to time.
func runRepeatedly(ctx context.Context, model *spnsim.Model, options spnsim.Options, duration time.Duration) (best sample, err error) {
	for began := time.Now(); err == nil && (best.Seconds == 0 || time.Since(began) < duration); {
		var s sample
		s, err = runOnce(ctx, model, options)
		if s.Seconds += s.LoadSeconds; best.Seconds == 0 || s.Seconds < best.Seconds {
			best = s
		}
	}
	return best, err
}

// runInside reaches the settings that the root package does not offer.
func (j job) runInside(ctx context.Context) (sample, error) {
	source, err := os.ReadFile(j.Net)
	if err != nil {
		return sample{}, err
	}
	work := study.Job{Task: &study.Task{
		File: j.Net, Source: string(source), Settings: study.Settings{Set: j.Set, Until: &j.Until},
		Engine: engine.Options{LPs: j.LPs, Protocol: j.Protocol, Platform: j.Platform, Tuning: engine.Tuning{Interval: j.Interval}},
	}}
	if j.Kind == plainJob {
		work.Count = 1 // a replication keeps its totals alone
	}
	out, err := new(study.Local).Execute(ctx, work)
	if err != nil || out.Summary == nil {
		return sample{Seconds: out.Seconds}, err
	}
	s := out.Summary
	return sample{Seconds: s.Seconds, ModelledSeconds: s.Engine.ModelledSeconds, Firings: s.Firings, Digest: s.Digest, Rounds: s.Engine.GVTRounds}, nil
}
