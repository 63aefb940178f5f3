package solve

import (
	"context"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/spnsim/spnsim/internal/support/memory"
)

// maxSquared is the most states for which dense matrices are used.
const maxSquared = 2000

// square is advance for a stiff chain: it takes the matrix of one short stretch and doubles the stretch again and again,
// so its cost grows only with the logarithm of the duration.
func (v *evolution) square(ctx context.Context, from []float64, duration float64) (span, error) {
	stretch := duration
	for v.tickRate*stretch > 1 {
		stretch /= 2
	}
	// With at most one tick expected, uniformise ends long before this.
	const steps = 100
	n := len(from)
	if err := memory.Check(2 * 8 * int64(n*n)); err != nil {
		return span{}, err
	}
	moves, spare := mat.NewDense(n, n, nil), mat.NewDense(n, n, nil)
	for i := range n {
		unit := make([]float64, n)
		unit[i] = 1
		row, err := v.uniformise(ctx, unit, stretch, steps)
		if err != nil {
			return span{}, err
		}
		moves.SetRow(i, row.final)
	}
	s, err := v.uniformise(ctx, from, stretch, steps)
	moved := func(x []float64) []float64 {
		y := mat.NewVecDense(n, nil)
		y.MulVec(moves.T(), mat.NewVecDense(n, x))
		return y.RawVector().Data
	}
	for ; err == nil && stretch < duration; stretch, err = 2*stretch, ctx.Err() {
		if v.settled(s.final) {
			floats.AddScaled(s.time, duration-stretch, v.limit())
			break
		}
		floats.Add(s.time, moved(s.time))
		s.final = moved(s.final)
		spare.Mul(moves, moves)
		moves, spare = spare, moves
		for i := range n {
			renormalise(moves.RawRowView(i))
		}
	}
	return s, err
}

// renormalise makes a row add up to 1 again; each squaring would double what it is off by.
func renormalise(row []float64) {
	scale := 1 / floats.Sum(row)
	for j, p := range row {
		row[j] = p * scale
		if p < tiny {
			row[j] = 0
		}
	}
}
