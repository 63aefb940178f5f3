package solve

import (
	"context"
	"slices"
)

// coarsest is the size at which a level is solved by elimination.
const coarsest = 40

// level is one of a series of ever smaller chains, whose states stand for groups of the states of the one before
// (Horton and Leutenegger 1994). Sweeps settle the shares within a group, and the next level those between groups,
// which is what sweeps are slow at in a long or nearly decomposable chain.
type level struct {
	balance
	next   *level
	group  []int32   // by state, its state in next
	merged []int32   // by edge, its edge in next, or -1 within a group
	mass   []float64 // by group
	solved []float64
}

func multilevel(ctx context.Context, b *balance) ([]float64, error) {
	if err := multilevelCost.afford(len(b.exit), len(b.in.to)); err != nil {
		return nil, err
	}
	x := uniform(len(b.exit))
	top := &level{balance: *b}
	improve := func(x []float64) { top.cycle(ctx, x, 0) }
	// Groups follow the flows, which are only known roughly at first.
	for range 4 {
		b.smooth(x)
		top.next = nil
		for range 3 {
			improve(x)
		}
	}
	return b.iterate(ctx, x, 60, improve)
}

// cycle improves x.
func (l *level) cycle(ctx context.Context, x []float64, depth int) {
	if len(x) <= coarsest {
		// The only error is the context's, which the iteration sees too.
		if pi, err := eliminate(ctx, l.in.reversed(), l.in, maxWork); err == nil {
			copy(x, pi)
			normalise(x)
		}
		return
	}
	l.sweep(x, false)
	if l.next == nil {
		l.coarsen(x)
	}
	l.restrict(x)
	// Going down twice from every other level makes up for the crudeness of groups, at a cost that stays linear.
	for range 1 + depth%2 {
		l.next.cycle(ctx, l.solved, depth+1)
	}
	for i, g := range l.group {
		x[i] = max(x[i]/l.mass[g]*l.solved[g], floor)
	}
	l.sweep(x, true)
}

// pair groups each state with one that feeds it strongly, and returns the members of each group: at least two.
func (l *level) pair(x []float64) (groups [][]int32) {
	l.group = slices.Repeat([]int32{-1}, len(x))
	for i := range int32(len(x)) {
		if l.group[i] >= 0 {
			continue
		}
		sources, rates := l.in.edges(i)
		strongest, free := sources[0], int32(-1)
		var strongestFlow, freeFlow float64
		for e, from := range sources {
			flow := x[from] * rates[e]
			if flow > strongestFlow {
				strongest, strongestFlow = from, flow
			}
			if l.group[from] < 0 && flow >= freeFlow {
				free, freeFlow = from, flow
			}
		}
		if free >= 0 && freeFlow >= strongestFlow/4 {
			strongest = free
			l.group[free] = int32(len(groups))
			groups = append(groups, []int32{free})
		}
		l.group[i] = l.group[strongest]
		groups[l.group[i]] = append(groups[l.group[i]], i)
	}
	return groups
}

// coarsen builds the next level, all but its rates.
func (l *level) coarsen(x []float64) {
	groups := l.pair(x)
	in := newChain(len(groups))
	l.merged = slices.Repeat([]int32{-1}, len(l.in.to))
	latest := slices.Repeat([]int{-1}, len(groups)) // the latest edge from each group
	for g, members := range groups {
		for _, i := range members {
			for e := l.in.start[i]; e < l.in.start[i+1]; e++ {
				from := l.group[l.in.to[e]]
				if int(from) == g {
					continue
				}
				if latest[from] < in.start[g] {
					latest[from] = len(in.to)
					in.add(from, 0)
				}
				l.merged[e] = int32(latest[from])
			}
		}
		in.finishState()
	}
	l.next = &level{balance: balance{in, make([]float64, len(groups))}}
	l.mass, l.solved = make([]float64, len(groups)), make([]float64, len(groups))
}

// restrict gives the next level the rates and the first guess that x implies.
func (l *level) restrict(x []float64) {
	next := l.next
	clear(l.mass)
	clear(next.in.rate)
	clear(next.exit)
	for i, g := range l.group {
		l.mass[g] += x[i]
	}
	for e, merged := range l.merged {
		if merged >= 0 {
			next.in.rate[merged] += x[l.in.to[e]] * l.in.rate[e]
		}
	}
	for e, from := range next.in.to {
		next.in.rate[e] /= l.mass[from]
		next.exit[from] += next.in.rate[e]
	}
	copy(l.solved, l.mass)
}
