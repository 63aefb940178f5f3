package solve

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/spnsim/spnsim/internal/dev/property"
	"github.com/spnsim/spnsim/internal/support/slice"
)

// known is a chain with its stationary distribution.
type known struct {
	chain *chain
	pi    []float64
}

// build makes a chain from a function that lists the edges of a state.
func build(n int, edges func(i int, add func(to int, rate float64))) *chain {
	c := newChain(n)
	for i := range n {
		edges(i, func(to int, rate float64) { c.add(int32(to), rate) })
		c.finishState()
	}
	return c
}

// lattice is a walk on a box whose distribution is exp(height). The rates along each axis are scaled by speed.
func lattice(sides []int, height func(at []int) float64, speed func(axis, low int) float64) known {
	n := 1
	for _, side := range sides {
		n *= side
	}
	heights := make([]float64, n)
	position := func(i int) (at []int) {
		for _, side := range sides {
			at, i = append(at, i%side), i/side
		}
		return at
	}
	for i := range heights {
		heights[i] = height(position(i))
	}
	c := build(n, func(i int, add func(int, float64)) {
		stride := 1
		for axis, x := range position(i) {
			if x > 0 {
				add(i-stride, speed(axis, x-1)*math.Exp((heights[i-stride]-heights[i])/2))
			}
			if x < sides[axis]-1 {
				add(i+stride, speed(axis, x)*math.Exp((heights[i+stride]-heights[i])/2))
			}
			stride *= sides[axis]
		}
	})
	total := floats.LogSumExp(heights)
	for i := range heights {
		heights[i] = math.Exp(heights[i] - total)
	}
	return known{c, heights}
}

func slope(by float64) func([]int) float64 {
	return func(at []int) (height float64) {
		for _, x := range at {
			height += by * float64(x)
		}
		return height
	}
}

func even(int, int) float64 { return 1 }

// twoWells has a peak of probability at each end of its first axis, and the given depth of log-probability between them.
func twoWells(sides []int, depth float64) known {
	last := sides[0] - 1
	return lattice(sides, func(at []int) float64 {
		return float64(at[0])/float64(last) - 2*depth*float64(min(at[0], last-at[0]))/float64(last)
	}, even)
}

// cycles sends random flows round cycles, so it is not reversible. Its blocks are joined only by flows of size coupling.
func cycles(blocks, size int, coupling float64) known {
	rng := rand.New(rand.NewPCG(1, 2))
	n := blocks * size
	pi := make([]float64, n)
	for i := range pi {
		pi[i] = (0.1 + rng.Float64()) * float64(1+i/size)
	}
	floats.Scale(1/slice.Sum(pi), pi)
	type edge struct {
		to   int
		flow float64
	}
	edges := make([][]edge, n)
	circulate := func(offset int, round []int, flow float64) {
		for k, i := range round {
			edges[offset+i] = append(edges[offset+i], edge{offset + round[(k+1)%len(round)], flow})
		}
	}
	for block := range blocks {
		for range 3 {
			circulate(block*size, rng.Perm(size), 0.1+rng.Float64())
		}
	}
	circulate(0, rng.Perm(n), coupling)
	return known{build(n, func(i int, add func(int, float64)) {
		for _, e := range edges[i] {
			add(e.to, e.flow/pi[i])
		}
	}), pi}
}

// ring is periodic, and runs against the order of its states.
func ring(n int) known {
	pi := make([]float64, n)
	for i := range pi {
		pi[i] = float64(1 + i%7)
	}
	floats.Scale(1/slice.Sum(pi), pi)
	return known{build(n, func(i int, add func(int, float64)) { add((i+n-2)%n, 1/pi[i]) }), pi}
}

func (k known) check(t *testing.T, got []float64) {
	t.Helper()
	for i, want := range k.pi {
		if !(math.Abs(got[i]-want) <= 1e-9*want+1e-190) {
			t.Fatalf("state %d has probability %v, want %v", i, got[i], want)
		}
	}
}

// Each method must be right whenever it answers, and must answer where it is relied on.
func TestMethodsOnHardChains(t *testing.T) {
	methods := map[string]func(context.Context, *chain) ([]float64, error){
		"elimination": func(ctx context.Context, c *chain) ([]float64, error) {
			return eliminate(ctx, c, c.reversed(), maxWork)
		},
		"sweeps": func(ctx context.Context, c *chain) ([]float64, error) {
			return gaussSeidel(ctx, &balance{c.reversed(), c.exitRates()})
		},
		"multilevel": func(ctx context.Context, c *chain) ([]float64, error) {
			return multilevel(ctx, &balance{c.reversed(), c.exitRates()})
		},
	}
	weakMiddle := func(axis, low int) float64 {
		if axis == 1 && low == 3 {
			return 1e-15
		}
		return 1
	}
	for _, test := range []struct {
		name      string
		known     known
		mayRefuse []string
	}{
		{"box", lattice([]int{6, 6, 6, 6}, slope(-0.5), even), nil},
		{"periodic", ring(301), []string{"sweeps"}},
		{"short and periodic", ring(5), nil},
		{"stiff", lattice([]int{8, 8, 8}, slope(0.3), func(axis, _ int) float64 { return math.Pow(1e6, float64(axis)) }), []string{"sweeps"}},
		{"weak link", lattice([]int{8, 8, 8}, slope(0.3), weakMiddle), []string{"sweeps"}},
		{"nearly decomposable", cycles(4, 100, 1e-8), []string{"sweeps"}},
		{"all but decomposed", cycles(4, 100, 1e-20), []string{"sweeps"}},
		{"long and flat", lattice([]int{2000}, slope(1e-3), even), []string{"sweeps"}},
		{"long and falling", lattice([]int{2000}, slope(-1), even), []string{"sweeps", "multilevel"}},
		{"long and rising", lattice([]int{2000}, slope(1), even), []string{"sweeps", "multilevel"}},
		{"two wells", twoWells([]int{60, 5}, 60), []string{"sweeps"}},
		{"two wells past a float64", twoWells([]int{400}, 2000), []string{"sweeps", "multilevel"}},
	} {
		for name, method := range methods {
			t.Run(test.name+"/"+name, func(t *testing.T) {
				pi, err := method(t.Context(), test.known.chain)
				if errors.Is(err, errUnconverged) && slices.Contains(test.mayRefuse, name) {
					t.Log("refused")
					return
				}
				if err != nil {
					t.Fatal(err)
				}
				test.known.check(t, pi)
			})
		}
	}
}

func TestLargeNearlyDecomposableChainFallsBack(t *testing.T) {
	k := cycles(3, 2000, 1e-14)
	pi, err := stationary(t.Context(), k.chain)
	if err != nil {
		t.Fatal(err)
	}
	k.check(t, pi)
}

func TestClassesAgainstClosure(t *testing.T) {
	property.Check(t, 300, func(t *property.T) {
		const n = 9
		var reaches [n][n]bool
		c := build(n, func(i int, add func(int, float64)) {
			reaches[i][i] = true
			for range t.IntN(4) {
				to := t.IntN(n)
				reaches[i][to] = true
				add(to, 1)
			}
		})
		for k := range n {
			for i := range n {
				for j := range n {
					reaches[i][j] = reaches[i][j] || reaches[i][k] && reaches[k][j]
				}
			}
		}
		d := findClasses(c, []float64{1}, nil)
		for i, own := range d.class {
			if (own >= 0) != reaches[0][i] {
				t.Fatalf("%v: state %d has class %d", c, i, own)
			}
			for j, other := range d.class {
				if own >= 0 && reaches[i][j] && (other < own || (other == own) != reaches[j][i] || other != own && d.closed[own]) {
					t.Fatalf("%v: states %d and %d have classes %d and %d", c, i, j, own, other)
				}
			}
		}
	})
}
