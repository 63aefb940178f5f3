package measure

import (
	"encoding/binary"
	"math"
	"slices"

	"github.com/spnsim/spnsim/internal/net/expr"
	"github.com/spnsim/spnsim/internal/support/slice"
	"github.com/spnsim/spnsim/petri"
)

const (
	tableSize = 64
	longSum   = 8 // from this many operands, a sum, "and" or "or" inside a term is kept up to date piece by piece
)

// splitter breaks expressions over places into gauges and terms, and shares equal gauges.
type splitter struct {
	*Layout
	ofPlace []int32 // one more than the gauge of a single place
	ofSet   map[string]int32
	tables  map[string][]float64
}

func newSplitter(l *Layout) *splitter {
	return &splitter{Layout: l, ofPlace: make([]int32, len(l.net.Places)), ofSet: map[string]int32{}, tables: map[string][]float64{}}
}

func (s *splitter) split(p petri.Probe) probe {
	out := probe{kind: p.Kind}
	switch p.Kind {
	case petri.Mean:
		var sum linear
		sum.add(p.Expr, 1)
		out.offset = sum.constant
		for _, group := range sum.groups() {
			g := s.gaugeOf(group.places)
			s.gauges[g].timed = true
			out.gauges = append(out.gauges, part{g, group.coefficient})
		}
		for _, rest := range sum.rest {
			out.terms = append(out.terms, part{s.addTerm(s.overGauges(rest.expr, true), none), rest.coefficient})
		}
	case petri.Final:
		out.final = s.overGauges(p.Expr, false)
	case petri.First:
		t := s.addTerm(s.overGauges(p.Expr, true), none)
		s.terms[t].latch = true
		out.terms = []part{{t, 1}}
	}
	return out
}

func (s *splitter) addGauge(places []int32) int32 {
	g := gauge{places: places}
	for _, p := range places {
		g.initial += s.net.Places[p].Tokens
	}
	s.gauges = append(s.gauges, g)
	return int32(len(s.gauges) - 1)
}

func (s *splitter) gaugeOfPlace(p int32) int32 {
	if s.ofPlace[p] == 0 {
		s.ofPlace[p] = s.addGauge([]int32{p}) + 1
	}
	return s.ofPlace[p] - 1
}

// gaugeOf returns the gauge of a total in which a place may be named more than once.
func (s *splitter) gaugeOf(places []int32) int32 {
	if len(places) == 1 {
		return s.gaugeOfPlace(places[0])
	}
	places = slices.Sorted(slices.Values(places))
	key := make([]byte, 0, 4*len(places))
	for _, p := range places {
		key = binary.LittleEndian.AppendUint32(key, uint32(p))
	}
	g, known := s.ofSet[string(key)]
	if !known {
		g = s.addGauge(places)
		s.ofSet[string(key)] = g
	}
	return g
}

func (s *splitter) watch(g int32) {
	s.gauges[g].timed, s.gauges[g].watched = true, true
	s.watched = true
}

// overGauges rewrites e to read gauges. With tallies, it counts long lists of conditions in gauges too.
func (s *splitter) overGauges(e *expr.Expr, tallies bool) *expr.Expr {
	if e.Op == expr.Const {
		return e
	}
	if places, ok := appendTotal(nil, e); ok {
		return &expr.Expr{Op: expr.Var, Index: s.gaugeOf(places)}
	}
	if tallies && (e.Op == expr.And || e.Op == expr.Or || e.Op == expr.Add) {
		switch operands := appendOperands(nil, e, e.Op); {
		case len(operands) < longSum:
		case e.Op == expr.And:
			return &expr.Expr{Op: expr.Equal, Args: []*expr.Expr{s.tally(operands), expr.Number(float64(len(operands)))}}
		case e.Op == expr.Or:
			return &expr.Expr{Op: expr.Greater, Args: []*expr.Expr{s.tally(operands), expr.Number(0)}}
		case !slices.ContainsFunc(operands, func(operand *expr.Expr) bool { return !isCondition(operand) }):
			return s.tally(operands)
		}
	}
	return &expr.Expr{Op: e.Op, Args: slice.Map(e.Args, func(arg *expr.Expr) *expr.Expr { return s.overGauges(arg, tallies) })}
}

// appendOperands flattens the nested uses of an operation.
func appendOperands(operands []*expr.Expr, e *expr.Expr, op expr.Op) []*expr.Expr {
	if e.Op != op {
		return append(operands, e)
	}
	for _, arg := range e.Args {
		operands = appendOperands(operands, arg, op)
	}
	return operands
}

// appendTotal appends the places of e, if it is a plain sum of places.
func appendTotal(places []int32, e *expr.Expr) (_ []int32, ok bool) {
	switch e.Op {
	case expr.Var:
		return append(places, e.Index), true
	case expr.Total:
		return append(places, e.Indices...), true
	case expr.Add:
		for _, arg := range e.Args {
			places, ok = appendTotal(places, arg)
			if !ok {
				break
			}
		}
	}
	return places, ok
}

func isCondition(e *expr.Expr) bool {
	switch e.Op {
	case expr.Less, expr.LessEq, expr.Greater, expr.GreaterEq, expr.Equal, expr.NotEqual, expr.And, expr.Or, expr.Not, expr.Xor:
		return true
	}
	return e.Op == expr.Const && (e.Value == 0 || e.Value == 1)
}

// tally returns a gauge that counts the conditions that hold.
func (s *splitter) tally(conditions []*expr.Expr) *expr.Expr {
	g := s.addGauge(nil)
	s.gauges[g].moves = true
	s.tallies = true
	for _, condition := range conditions {
		s.addTerm(s.overGauges(condition, false), g)
	}
	return &expr.Expr{Op: expr.Var, Index: g}
}

func (s *splitter) addTerm(e *expr.Expr, feeds int32) int32 {
	index := int32(len(s.terms))
	t := term{expr: e, feeds: feeds}
	read := 0
	e.Vars(func(g int32) {
		if readers := s.gauges[g].readers; len(readers) == 0 || readers[len(readers)-1] != index {
			s.gauges[g].readers = append(readers, index)
			s.watch(g)
			t.gauge = g
			read++
		}
	})
	if read == 1 {
		t.table = s.tabulate(e.Renumber(func(int32) int32 { return 0 }))
	}
	s.terms = append(s.terms, t)
	s.watched = true
	return index
}

func (s *splitter) tabulate(e *expr.Expr) []float64 {
	key := string(e.AppendKey(nil))
	if s.tables[key] == nil {
		table := make([]float64, tableSize)
		for count := range table {
			table[count] = expr.Eval(e, []int64{int64(count)})
		}
		s.tables[key] = table
	}
	return s.tables[key]
}

// linear is a constant, plus multiples of places, plus multiples of whatever else.
type linear struct {
	constant float64
	places   []part
	rest     []multiple
}

type multiple struct {
	expr        *expr.Expr
	coefficient float64
}

func (sum *linear) add(e *expr.Expr, coefficient float64) {
	switch e.Op {
	case expr.Const:
		sum.constant += float64(coefficient * e.Value)
	case expr.Var, expr.Total:
		e.Vars(func(p int32) { sum.places = append(sum.places, part{p, coefficient}) })
	case expr.Neg:
		sum.add(e.Args[0], -coefficient)
	case expr.Add, expr.Sub:
		for i, arg := range e.Args {
			if i == 1 && e.Op == expr.Sub {
				coefficient = -coefficient
			}
			sum.add(arg, coefficient)
		}
	default:
		if inner, scaled := scale(e, coefficient); inner != nil && !math.IsNaN(scaled) && !math.IsInf(scaled, 0) {
			sum.add(inner, scaled)
		} else {
			sum.rest = append(sum.rest, multiple{e, coefficient})
		}
	}
}

// scale takes a constant factor or divisor out of e, and returns nil if there is none.
func scale(e *expr.Expr, coefficient float64) (*expr.Expr, float64) {
	if len(e.Args) == 2 {
		switch left, right := e.Args[0], e.Args[1]; {
		case e.Op == expr.Mul && left.Op == expr.Const:
			return right, coefficient * left.Value
		case e.Op == expr.Mul && right.Op == expr.Const:
			return left, coefficient * right.Value
		case e.Op == expr.Div && right.Op == expr.Const:
			return left, coefficient / right.Value
		}
	}
	return nil, 0
}

type group struct {
	coefficient float64
	places      []int32
}

// groups gathers the places by coefficient, in order of first mention.
func (sum *linear) groups() []group {
	var groups []group
	at := map[float64]int{}
	for _, p := range sum.places {
		i, known := at[p.coefficient]
		if !known {
			i = len(groups)
			at[p.coefficient] = i
			groups = append(groups, group{coefficient: p.coefficient})
		}
		groups[i].places = append(groups[i].places, p.index)
	}
	return groups
}
