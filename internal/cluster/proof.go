package cluster

import (
	"context"
	"fmt"
	"math"
	"runtime"
	"sync"

	"github.com/spnsim/spnsim/internal/analysis/study"
	"github.com/spnsim/spnsim/internal/kernel/random"
	"github.com/spnsim/spnsim/internal/net/expr"
	"github.com/spnsim/spnsim/internal/net/law"
)

// proof is what a process gets from some fixed calculations. One that rounds otherwise would spoil a result, and nobody would see it.
type proof struct {
	Numbers uint64 // of every operation and every law; it must be rightNumbers
	Run     uint64 // of a short run; it must be the client's
}

// rightNumbers changes only with an operation or a law.
const rightNumbers = 0xfd560f61bca8addf

var ownProof = sync.OnceValue(func() proof { return proof{Numbers: proveNumbers(), Run: proveRun()} })

// CheckArithmetic returns an error if this process does not compute as spnsim does everywhere else.
func CheckArithmetic() error { return ownProof().check() }

func (p proof) check() error {
	if p.Numbers == rightNumbers {
		return nil
	}
	return fmt.Errorf("this machine fails the test of arithmetic, so its results would differ from other machines': the checksum is %016x, "+
		"not %016x; use a binary from the standard Go compiler, and if this is one (%s for %s), report the processor",
		p.Numbers, uint64(rightNumbers), runtime.Version(), runtime.GOARCH)
}

type checksum uint64

func (c *checksum) add(x float64) {
	if math.IsNaN(x) { // processors differ in the bits of a NaN, which nothing reads
		x = math.NaN()
	}
	*c = checksum(random.Derive(uint64(*c), math.Float64bits(x)))
}

func proveNumbers() uint64 {
	const trials = 2000
	var sum checksum
	var sampler random.Sampler
	sampler.Init()
	for range trials {
		x := sampler.Exp()
		y := 1/sampler.Unit() - 3
		for op := expr.Add; op <= expr.Log; op++ {
			sum.add(expr.Unary(op, y))
			sum.add(expr.Combine(op, x, y))
		}
		for l, spec := range law.Specs {
			for _, first := range []float64{-x, x, 2} { // between them, these reach every method of drawing
				args := []float64{first, x + 2.1, x + 3.7}[:len(spec.Args)]
				if law.Law(l).Check(args) == nil {
					sum.add(sampler.Delay(law.Law(l), args))
				}
			}
		}
	}
	return uint64(sum)
}

// proofNet has the kernel compute times in each of its ways.
const proofNet = `
places: {A: 3, B: 0, C: 0, D: 0, E: 0}
transitions:
  plain: {rate: 0.7, in: A, out: B}
  varying: {rate: 0.3 * B + 0.1 * A, in: B, out: C}
  paused: {delay: "uniform(0.1, 0.9)", memory: age, in: C, inhibit: B, out: D}
  back: {delay: immediate, weight: 0.3 + 0.1 * A, in: D, out: A}
  on: {delay: immediate, weight: 0.7, in: D, out: E}
  each: {rate: 1.3, servers: infinite, in: E, out: A}
measures:
  load: mean(0.3 * A + 0.7 * B)
`

// proveRun returns 0 if the run fails, which no other process will agree with.
func proveRun() uint64 {
	task := study.Task{File: "proof", Source: proofNet, Settings: study.Settings{Until: new(500.0), Warmup: new(0.0)}}
	task.Engine.Protocol = "sequential"
	summary, err := study.Study{Executor: new(study.Local)}.Run(context.Background(), task)
	if err != nil {
		return 0
	}
	sum := checksum(summary.Digest)
	sum.add(summary.Measures.Values[0])
	return uint64(sum)
}
