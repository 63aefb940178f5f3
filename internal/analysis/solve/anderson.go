package solve

import (
	"context"
	"math"

	"gonum.org/v1/gonum/mat"
)

// window is how many past steps are mixed. Each takes 8 bytes a state.
const window = 10

// anderson speeds up a fixed-point iteration by mixing its last steps so that their changes cancel (Anderson 1965);
// on a linear problem that is GMRES. It works on logarithms, which keeps probabilities positive and gives the small
// ones the same relative error as the large.
type anderson struct {
	improved []float64
	change   []float64 // what the iteration last asked for
	move     []float64 // what was last done
	// The differences between successive changes and between successive results, a window for each state.
	// They only steer, so they need little precision.
	changes, results [][window]float32
	gram             [window][window]float64 // products of changes
	steps            int
}

func newAnderson(n int) *anderson {
	return &anderson{
		improved: make([]float64, n), change: make([]float64, n), move: make([]float64, n),
		changes: make([][window]float32, n), results: make([][window]float32, n),
	}
}

// converge improves x until it no longer changes. It gives up when patience steps have not cut the change to a third.
func (a *anderson) converge(ctx context.Context, x []float64, patience int, improve func([]float64)) error {
	a.steps = 0
	goal := math.Inf(1)
	waited := 0
	for ; waited < patience; waited++ {
		if err := ctx.Err(); err != nil {
			return err
		}
		normalise(x)
		copy(a.improved, x)
		improve(a.improved)
		normalise(a.improved)
		largest, products := a.record(x)
		// Rounding may keep the change just above convergedChange.
		if largest <= convergedChange || largest <= 100*convergedChange && waited >= window {
			copy(x, a.improved)
			return nil
		}
		if largest < goal {
			goal = largest / 3
			waited = 0
		}
		if largest > 1 {
			a.steps = 1 // far from the solution, past steps mislead
		}
		a.advance(x, a.mixture(products))
	}
	return errUnconverged
}

// record notes the change from x to a.improved. It returns its largest part, and its products with the window.
func (a *anderson) record(x []float64) (largest float64, products [window]float64) {
	slot := (a.steps + window - 1) % window
	var gram [window]float64
	for i := range x {
		change := math.Log(a.improved[i] / x[i])
		largest = max(largest, math.Abs(change))
		past := &a.changes[i]
		past[slot] = float32(change - a.change[i])
		a.results[i][slot] = float32(change - a.change[i] + a.move[i])
		a.change[i] = change
		newest := float64(past[slot])
		for k, difference := range past {
			gram[k] += float64(difference) * newest
			products[k] += float64(difference) * change
		}
	}
	for k, product := range gram {
		a.gram[k][slot], a.gram[slot][k] = product, product
	}
	a.steps++
	return largest, products
}

// mixture returns the weights of the past differences that best cancel the change, by least squares.
func (a *anderson) mixture(products [window]float64) (weights [window]float64) {
	used := min(a.steps-1, window)
	if used == 0 {
		return weights
	}
	// The differences shrink by orders of magnitude, so each is scaled to length 1.
	system, right := mat.NewSymDense(used, nil), mat.NewVecDense(used, nil)
	length := func(k int) float64 { return math.Sqrt(a.gram[k][k]) }
	for k := range used {
		for l := range k {
			system.SetSym(k, l, a.gram[k][l]/length(k)/length(l))
		}
		system.SetSym(k, k, 1+1e-10)
		right.SetVec(k, products[k]/length(k))
	}
	var factors mat.Cholesky
	if !factors.Factorize(system) || factors.SolveVecTo(right, right) != nil || math.IsNaN(mat.Sum(right)) {
		a.steps = 1
		return weights
	}
	for k := range used {
		weights[k] = right.AtVec(k) / length(k)
	}
	return weights
}

func (a *anderson) advance(x []float64, weights [window]float64) {
	for i := range x {
		correction := 0.0
		for k, difference := range &a.results[i] {
			correction -= weights[k] * float64(difference)
		}
		correction = min(max(correction, -1), 1)
		a.move[i] = a.change[i] + correction
		x[i] = a.improved[i] * math.Exp(correction)
	}
}
