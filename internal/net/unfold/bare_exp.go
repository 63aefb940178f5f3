package unfold

import (
	"cmp"

	"github.com/spnsim/spnsim/internal/net/expr"
	"github.com/spnsim/spnsim/internal/net/source"
)

// BareExp is a call of exp that times a transition, and looks like other tools' exponential distribution.
// The bound net keeps only its value, so it is noted while the net is bound.
type BareExp struct {
	Transition int32 // the first member of its entry that it times
	At         source.Position
	entry      *entry
}

// BareExps returns at most one for each entry under transitions.
func (n *Net) BareExps() []BareExp { return n.bareExps }

// expCall is a call of exp within a formula. The zero value is none.
type expCall struct {
	formula *formula
	call    *expr.Syntax
}

// noteBareExp looks at the timing of the transition that is being bound.
func (b *binder) noteBareExp(e *entry) {
	noted := b.net.bareExps
	if len(noted) > 0 && noted[len(noted)-1].entry == e {
		return
	}
	t := e.transition
	f := cmp.Or(t.delay, t.rate)
	b.formula = f
	found := b.findExp(f.Syntax)
	// Rates are often powers of e, as in exp(-energy / heat). Only exp(2) is surely not one.
	if found.call == nil || f == t.rate && found.call.Args[0].Form != expr.Literal {
		return
	}
	at := found.formula.position(found.call.Offset)
	b.net.bareExps = append(noted, BareExp{int32(len(b.net.Transitions)), at, e})
}

// findExp returns the call of exp that s is, or is plain arithmetic on. It follows params, and the branches that if can take.
func (b *binder) findExp(s *expr.Syntax) expCall {
	if s.Form == expr.ParamRef {
		return b.expOfParam[s.Ref]
	}
	if s.Form != expr.Operation {
		return expCall{}
	}
	switch s.Op {
	case expr.Exp:
		if b.mayBeRate(s.Args[0]) {
			return expCall{b.formula, s}
		}
	case expr.If:
		return b.findExpInBranches(s)
	case expr.Add, expr.Mul, expr.Min, expr.Max:
		return b.findPlainExp(s.Args)
	case expr.Div:
		return b.findPlainExp(s.Args[:1])
	}
	return expCall{}
}

// mayBeRate reports whether s could be the rate or the mean of an exponential distribution, which are above 0.
func (b *binder) mayBeRate(s *expr.Syntax) bool {
	if v := b.operand(s); v.expr == nil {
		return v.number > 0
	}
	for s.Form == expr.Operation && (s.Op == expr.Mul || s.Op == expr.Div) {
		s = s.Args[0]
	}
	return s.Form != expr.Operation || s.Op != expr.Neg
}

func (b *binder) findExpInBranches(s *expr.Syntax) expCall {
	condition := b.operand(s.Args[0])
	if condition.expr != nil || condition.number != 0 {
		if found := b.findExp(s.Args[1]); found.call != nil || condition.expr == nil {
			return found
		}
	}
	return b.findExp(s.Args[2])
}

// findPlainExp looks among operands for exp(x) or exp(1 / x), where x is a number or a param, as in 1 + exp(2).
// With more inside, as in 5 * exp(0.1 * wear), the arithmetic is likely a law of growth.
func (b *binder) findPlainExp(operands []*expr.Syntax) expCall {
	for _, operand := range operands {
		found := b.findExp(operand)
		if found.call == nil {
			continue
		}
		x := found.call.Args[0]
		if x.Form == expr.Operation && x.Op == expr.Div && x.Args[0].Form == expr.Literal && x.Args[0].Value == 1 {
			x = x.Args[1]
		}
		if x.Form == expr.Literal || x.Form == expr.ParamRef {
			return found
		}
	}
	return expCall{}
}
