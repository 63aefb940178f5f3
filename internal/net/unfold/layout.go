package unfold

import (
	"slices"
	"sort"
	"strconv"
	"strings"

	"github.com/spnsim/spnsim/internal/net/expr"
	"github.com/spnsim/spnsim/internal/net/source"
)

// layout numbers the members of one family, in the order of their indices.
type layout struct {
	*family
	first, size int32
	// A family that fills a box is numbered by arithmetic.
	low, extent []int64
	// Any other lists each member's indices, and its entry if there are several.
	indices []int64
	entryOf []int32
}

// Numbering names and finds the places, or the transitions, of a net without storing a name for each.
type Numbering struct {
	*catalogue
	layouts []layout // one for each family
}

func (l *layout) isBox() bool { return l.low != nil || l.arity == 0 }

func (l *layout) row(i int32) []int64 { return l.indices[int(i)*l.arity:][:l.arity] }

// find returns the number of the member with these indices.
func (l *layout) find(indices []int64) (int32, bool) {
	if !l.isBox() {
		i, found := sort.Find(int(l.size), func(i int) int { return slices.Compare(indices, l.row(int32(i))) })
		return l.first + int32(i), found
	}
	offset := int64(0)
	for d, index := range indices {
		if index < l.low[d] || index-l.low[d] >= l.extent[d] {
			return 0, false
		}
		offset = offset*l.extent[d] + index - l.low[d]
	}
	return l.first + int32(offset), true
}

// member stores the indices of the family's i-th member.
func (l *layout) member(i int32, indices []int64) {
	if !l.isBox() {
		copy(indices, l.row(i))
		return
	}
	for d := l.arity - 1; d >= 0; d-- {
		extent := int32(l.extent[d])
		indices[d] = l.low[d] + int64(i%extent)
		i /= extent
	}
}

func (l *layout) entry(i int32) *entry {
	if l.entryOf == nil {
		return l.entries[0]
	}
	return l.entries[l.entryOf[i]]
}

// memberName returns a name such as Q[3,0].
func memberName(name string, indices []int64) string {
	if len(indices) == 0 {
		return name
	}
	text := append(make([]byte, 0, 64), name...)
	separator := byte('[')
	for _, index := range indices {
		text = strconv.AppendInt(append(text, separator), index, 10)
		separator = ','
	}
	return string(append(text, ']'))
}

func (n *Numbering) layoutOf(number int32) *layout {
	return &n.layouts[sort.Search(len(n.layouts), func(i int) bool { return n.layouts[i].first+n.layouts[i].size > number })]
}

// Name returns the name of a member, such as Q[3,0].
func (n *Numbering) Name(number int32) string {
	l := n.layoutOf(number)
	indices := slices.Grow(make([]int64, 0, 4), l.arity)[:l.arity]
	l.member(number-l.first, indices)
	return memberName(l.name, indices)
}

// Position returns where the entry that declares a member stands.
func (n *Numbering) Position(number int32) source.Position {
	l := n.layoutOf(number)
	return l.entry(number - l.first).key.position(0)
}

// Find returns the member that has a name.
func (n *Numbering) Find(name string) (int32, bool) {
	if n.catalogue == nil {
		return 0, false
	}
	name = expr.Normalise(name)
	if n.isPlain(name) {
		return n.layouts[n.index[name]].first, true
	}
	return n.lookupMember(name)
}

func (n *Numbering) lookupMember(name string) (int32, bool) {
	bracket := strings.LastIndexByte(name, '[')
	if bracket < 0 || !strings.HasSuffix(name, "]") {
		return 0, false
	}
	var indices []int64
	for text := range strings.SplitSeq(name[bracket+1:len(name)-1], ",") {
		index, err := strconv.ParseInt(strings.TrimSpace(text), 10, 64)
		if err != nil {
			return 0, false
		}
		indices = append(indices, index)
	}
	i, ok := n.index[name[:bracket]]
	if !ok || n.families[i].arity != len(indices) {
		return 0, false
	}
	return n.layouts[i].find(indices)
}
