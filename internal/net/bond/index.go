package bond

import "github.com/spnsim/spnsim/internal/support/slice"

// Index lists values by key in two flat arrays, such as the transitions that touch each place.
type Index struct {
	start, values []int32
}

// NewIndex gathers the pairs that produce adds, for keys below n. It calls produce twice: to count, and to fill.
func NewIndex(n int, produce func(add func(key, value int32))) Index {
	start, values := slice.Group(n, produce)
	return Index{start, values}
}

// At returns the values of a key, in the order in which they were added.
func (x Index) At(key int32) []int32 { return x.values[x.start[key]:x.start[key+1]] }

// Forest is disjoint sets of numbers, each named by its lowest member.
type Forest []int32

// NewForest returns the numbers below n, each in a set of its own.
func NewForest(n int) Forest {
	f := make(Forest, n)
	for i := range f {
		f[i] = int32(i)
	}
	return f
}

// Root returns the lowest member of the set of x.
func (f Forest) Root(x int32) int32 {
	for f[x] != x {
		f[x] = f[f[x]]
		x = f[x]
	}
	return x
}

// Join unites the sets of x and y, and reports whether they were apart.
func (f Forest) Join(x, y int32) bool {
	x, y = f.Root(x), f.Root(y)
	f[max(x, y)] = min(x, y)
	return x != y
}
