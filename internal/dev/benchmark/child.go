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
	"github.com/spnsim/spnsim/internal/run/platform"
)

// childVariable, in the environment, makes the program do the one job on its standard input.
const childVariable = "SPNSIM_BENCHMARK_CHILD"

type jobKind int

const (
	ordinaryJob jobKind = iota // spnsim.Run
	steadyJob                  // the same, timed over its last two thirds
	baselineJob                // the hand-written loop for Net
	tunedJob                   // a run with an Interval between GVT rounds
	busyJob                    // no timing: it keeps a core busy until its input closes
)

// job is one timing. A field that is left out keeps spnsim's default.
type job struct {
	Kind   jobKind
	Cores  int  // 1 if left out
	Beside int  // busy processes
	Twice  bool // in two processes at once, of which the slower counts

	Net     string // a file or a built-in net
	Set     map[string]string
	Size    int // of a baseline's net
	Until   float64
	Firings uint64

	LPs, Replications, Interval    int
	Protocol, Platform, Checkpoint string
}

// sample is what one timing found.
type sample struct {
	Seconds, LoadSeconds, ModelledSeconds float64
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
	s.PeakBytes, err = peakMemory()
	if err != nil {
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
	case tunedJob:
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
	if j.Kind == steadyJob {
		return runSteady(ctx, model, options)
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
			began = time.Now()
			skipped = p.Firings
		}
	}
	s, err := runOnce(ctx, model, options)
	if err == nil && (skipped == 0 || skipped == s.Firings) {
		err = errors.New("the run ended before its steady state")
	}
	s.Seconds = time.Since(began).Seconds()
	s.Firings -= skipped
	return s, err
}

// runInside reaches the settings that the root package does not offer.
func (j job) runInside(ctx context.Context) (sample, error) {
	source, err := os.ReadFile(j.Net)
	if err != nil {
		return sample{}, err
	}
	spec, err := platform.Parse(j.Platform)
	if err != nil {
		return sample{}, err
	}
	work := study.Job{Task: &study.Task{
		File: j.Net, Source: string(source), Settings: study.Settings{Set: j.Set, Until: &j.Until},
		Engine: engine.Options{LPs: j.LPs, Protocol: j.Protocol, Platform: spec, Tuning: engine.Tuning{Interval: j.Interval}},
	}}
	out, err := new(study.Local).Execute(ctx, work)
	if err != nil {
		return sample{}, err
	}
	s := out.Summary
	return sample{Seconds: s.Seconds, ModelledSeconds: s.Engine.ModelledSeconds, Firings: s.Firings, Digest: s.Digest, Rounds: s.Engine.GVTRounds}, nil
}
