package page

import "slices"

// ring keeps the last items.
type ring[T any] struct {
	items []T
	next  int
}

func (r *ring[T]) add(item T, most int) {
	if len(r.items) < most {
		r.items = append(r.items, item)
		return
	}
	r.items[r.next] = item
	r.next++
	if r.next == most {
		r.next = 0
	}
}

// list returns a copy, oldest first.
func (r *ring[T]) list() []T { return slices.Concat(r.items[r.next:], r.items[:r.next]) }

// thinned keeps items that are spread evenly over all positions so far, which start at 0 and never go back.
type thinned[T any] struct {
	most      int
	items     []T
	positions []float64
	spacing   float64
}

func (t *thinned[T]) add(position float64, item T) {
	if n := len(t.items); n > 0 && position <= t.positions[n-1]+t.spacing {
		return
	}
	t.items, t.positions = append(t.items, item), append(t.positions, position)
	if len(t.items) < t.most {
		return
	}
	t.spacing = 2 * position / float64(t.most)
	kept := 1
	for i, at := range t.positions {
		if at > t.positions[kept-1]+t.spacing {
			t.items[kept], t.positions[kept] = t.items[i], at
			kept++
		}
	}
	t.items, t.positions = t.items[:kept], t.positions[:kept]
}
