package unfold

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spnsim/spnsim/internal/net/expr"
)

// bounds returns the ends of a Range, or twice the value of a subscript.
func (b *binder) bounds(s *expr.Syntax) (low, high int64) {
	if s.Form == expr.Range {
		return b.index(s.Args[0]), b.index(s.Args[1])
	}
	low = b.index(s)
	return low, low
}

// iterate calls visit for each choice of indices that passes the condition with which ranges ends.
// It leaves them in their slots, and in indices unless that is nil. Each choice costs steps, beside those of the ranges.
func (b *binder) iterate(ranges []*expr.Syntax, indices []int64, steps int64, visit func()) {
	s := ranges[0]
	if len(ranges) == 1 {
		if b.constant(s) != 0 {
			visit()
		}
		return
	}
	low, high := b.bounds(s)
	each := int64(ranges[1].Size)
	if len(ranges) == 2 {
		each += steps
	}
	b.spend(min(max(high-low+1, 0), b.model.limits.MaxElements+1) * each)
	for i := low; i <= high; i++ {
		if s.Form == expr.Range {
			b.setSlot(s.Ref, i)
		}
		if indices == nil {
			b.iterate(ranges[1:], nil, steps, visit)
		} else {
			indices[0] = i
			b.iterate(ranges[1:], indices[1:], steps, visit)
		}
	}
}

func (b *binder) setSlot(slot int32, index int64) {
	for int(slot) >= len(b.slots) {
		b.slots = append(b.slots, 0)
	}
	b.slots[slot] = float64(index)
}

// survey sizes a family, and counts it against the limits before anything is allocated for it.
func (b *binder) survey(f *family, weight func(*entry) int) layout {
	l := layout{family: f}
	for _, e := range f.entries {
		b.formula = &e.key
		size := 1.0
		if len(f.entries) == 1 && isBox(e) {
			for _, s := range e.subscripts() {
				low, high := b.bounds(s)
				l.low = append(l.low, low)
				l.extent = append(l.extent, max(high-low+1, 0))
				size = min(size*float64(max(high-low+1, 0)), 1e100)
			}
		} else {
			size = 0
			b.iterate(e.key.Args, nil, int64(memberCost*f.arity), func() { size++ })
		}
		b.count(size * float64(weight(e)))
		l.size += int32(size)
	}
	return l
}

// isBox reports whether an entry has no condition, and no range that depends on another.
func isBox(e *entry) bool {
	if e.key.Syntax == nil {
		return true
	}
	condition := e.key.Args[len(e.key.Args)-1]
	return condition.Form == expr.Literal && condition.Value != 0 && !readsIndex(e.key.Syntax)
}

func readsIndex(s *expr.Syntax) bool {
	return s.Form == expr.IndexRef || slices.ContainsFunc(s.Args, readsIndex)
}

// list records the members of a family that is not a box.
func (b *binder) list(l *layout) {
	if l.isBox() {
		return
	}
	steps := b.steps
	defer func() { b.steps = steps }()
	b.steps = 0 // survey has paid for this
	l.indices = make([]int64, 0, int(l.size)*l.arity)
	indices := make([]int64, l.arity)
	for i, e := range l.entries {
		b.formula = &e.key
		b.iterate(e.key.Args, indices, 0, func() {
			l.indices = append(l.indices, indices...)
			if len(l.entries) > 1 {
				l.entryOf = append(l.entryOf, int32(i))
			}
		})
	}
	if len(l.entries) > 1 {
		l.sort()
	}
}

// sort merges the members of several entries, and refuses one that two of them declare.
func (l *layout) sort() {
	order := make([]int32, l.size)
	for i := range order {
		order[i] = int32(i)
	}
	slices.SortFunc(order, func(i, j int32) int {
		if c := slices.Compare(l.row(i), l.row(j)); c != 0 {
			return c
		}
		return int(i - j)
	})
	indices := make([]int64, 0, len(l.indices))
	entryOf := make([]int32, 0, l.size)
	for n, i := range order {
		if n > 0 && slices.Equal(l.row(i), l.row(order[n-1])) {
			l.entry(i).key.fail(0, fmt.Sprintf("%s is declared twice, first on line %d",
				memberName(l.name, l.row(i)), l.entry(order[n-1]).line()),
				"make the ranges of the two entries disjoint")
		}
		indices = append(indices, l.row(i)...)
		entryOf = append(entryOf, l.entryOf[i])
	}
	l.indices = indices
	l.entryOf = entryOf
}

// number surveys the families of a catalogue, and returns how many members they have.
func (b *binder) number(c *catalogue, weight func(*entry) int) (Numbering, int32) {
	n := Numbering{c, make([]layout, len(c.families))}
	total := int32(0)
	for i := range c.families {
		n.layouts[i] = b.survey(&c.families[i], weight)
		n.layouts[i].first = total
		total += n.layouts[i].size
	}
	return n, total
}

// complete lists the members that arithmetic cannot find, and refuses a name in backticks that spells one of them.
func (b *binder) complete(n *Numbering) {
	for i := range n.layouts {
		b.list(&n.layouts[i])
	}
	for _, f := range n.families {
		if twin, ok := n.lookupMember(f.name); ok && f.arity == 0 && n.Name(twin) == f.name {
			f.entries[0].key.fail(0, fmt.Sprintf("%s is declared twice, also on line %d", f.name, n.Position(twin).Line),
				"rename one of them")
		}
	}
}

// members calls visit for each member of a family in order, with its indices in their slots.
func (b *binder) members(l *layout, visit func(e *entry)) {
	b.memberOf = l.family
	b.member = slices.Grow(b.member[:0], l.arity)[:l.arity]
	for i := range l.size {
		l.member(i, b.member)
		e := l.entry(i)
		for d, s := range e.subscripts() {
			if s.Form == expr.Range {
				b.setSlot(s.Ref, b.member[d])
			}
		}
		visit(e)
	}
	b.memberOf = nil
}

func hasStar(s *expr.Syntax) bool {
	return slices.ContainsFunc(s.Args, func(subscript *expr.Syntax) bool { return subscript.Form == expr.Star })
}

// subscripts evaluates those of a reference into a slice that lasts until the next call. A star gives 0.
func (b *binder) subscripts(s *expr.Syntax) []int64 {
	b.scratch = b.scratch[:0]
	for _, subscript := range s.Args {
		index := int64(0)
		if subscript.Form != expr.Star {
			index = b.index(subscript)
		}
		b.scratch = append(b.scratch, index)
	}
	return b.scratch
}

func (b *binder) layoutOf(s *expr.Syntax) *layout {
	if s.Form == expr.TransitionRef {
		return &b.net.transitions.layouts[s.Ref]
	}
	return &b.net.places.layouts[s.Ref]
}

// one returns the member that a reference without stars names.
func (b *binder) one(s *expr.Syntax) int32 {
	l := b.layoutOf(s)
	indices := b.subscripts(s)
	number, ok := l.find(indices)
	if !ok {
		b.missing(s, l, indices)
	}
	return number
}

// all appends the members that a reference names, at a cost in steps for each that a star brings.
func (b *binder) all(numbers []int32, s *expr.Syntax, cost int64) []int32 {
	if !hasStar(s) {
		return append(numbers, b.one(s))
	}
	l := b.layoutOf(s)
	indices := b.subscripts(s)
	if !l.isBox() {
		return b.allListed(numbers, s, l, indices, cost)
	}
	if l.size == 0 {
		return numbers
	}
	matches := int64(1)
	for d, subscript := range s.Args {
		if subscript.Form == expr.Star {
			indices[d] = l.low[d]
			matches *= l.extent[d]
		}
	}
	if _, ok := l.find(indices); !ok {
		b.missing(s, l, indices)
	}
	b.spend(matches * cost)
	numbers = slices.Grow(numbers, int(matches))
	for range matches {
		number, _ := l.find(indices)
		numbers = append(numbers, number)
		for d := l.arity - 1; d >= 0; d-- {
			if s.Args[d].Form != expr.Star {
				continue
			}
			indices[d]++
			if indices[d] < l.low[d]+l.extent[d] {
				break
			}
			indices[d] = l.low[d]
		}
	}
	return numbers
}

// allListed searches a family that is not a box. No match is no error there, as in a triangle's empty first row.
func (b *binder) allListed(numbers []int32, s *expr.Syntax, l *layout, indices []int64, cost int64) []int32 {
	fixed := slices.IndexFunc(s.Args, func(subscript *expr.Syntax) bool { return subscript.Form == expr.Star })
	start, _ := l.find(indices[:fixed])
rows:
	for i := start - l.first; i < l.size && slices.Equal(l.row(i)[:fixed], indices[:fixed]); i++ {
		b.spend(1)
		for d, index := range l.row(i) {
			if s.Args[d].Form != expr.Star && index != indices[d] {
				continue rows
			}
		}
		b.spend(cost)
		numbers = append(numbers, l.first+i)
	}
	return numbers
}

func (b *binder) missing(s *expr.Syntax, l *layout, indices []int64) {
	written := make([]string, l.arity)
	declared := make([]string, l.arity)
	for d, index := range indices {
		written[d] = fmt.Sprint(index)
		if s.Args[d].Form == expr.Star {
			written[d] = "*"
		}
		if l.isBox() {
			declared[d] = fmt.Sprintf("%d..%d", l.low[d], l.low[d]+l.extent[d]-1)
		}
	}
	remedy := fmt.Sprintf("see the ranges of %s on line %d", l.name, l.entries[0].line())
	if l.isBox() {
		remedy = fmt.Sprintf("keep within %s[%s]", l.name, strings.Join(declared, ", "))
	}
	b.fail(s, fmt.Sprintf("there is no %s[%s]", l.name, strings.Join(written, ",")), remedy)
}
