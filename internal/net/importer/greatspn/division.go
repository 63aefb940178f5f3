package greatspn

import (
	"errors"

	"github.com/spnsim/spnsim/internal/net/term"
)

// maxSignedDivisions bounds the growth of truncated, which writes such a quotient three times.
const maxSignedDivisions = 4

// truncated returns t with GreatSPN's integer divisions made explicit. integer says whether t stands where an integer is due.
func truncated(t *term.Term, integer bool) (*term.Term, error) {
	out, _, nesting := truncate(t, integer)
	if nesting > maxSignedDivisions {
		return nil, errors.New("it nests too many integer divisions of differences")
	}
	return out, nil
}

// truncate also returns whether t may be negative, and how deep the divisions of such terms nest in it.
func truncate(t *term.Term, integer bool) (out *term.Term, signed bool, nesting int) {
	if len(t.Args) == 0 {
		return t, false, 0
	}
	rounds := t.Op == "floor" || t.Op == "ceil" || t.Op == "round"
	integer = (integer || t.IsComparison()) && t.Whole && !rounds
	out = &term.Term{Op: t.Op, Whole: t.Whole}
	signed = t.Op == "-" || t.Op == term.Negate
	for _, arg := range t.Args {
		below, argSigned, argNesting := truncate(arg, integer)
		out.Args = append(out.Args, below)
		signed = signed || argSigned
		nesting = max(nesting, argNesting)
	}
	switch {
	case t.Op != "/" || !integer:
		return out, signed, nesting
	case signed: // towards 0
		negative := term.Apply("<", out, term.Number(0))
		return term.Apply("if", negative, term.Apply("ceil", out), term.Apply("floor", out)), true, nesting + 1
	}
	return term.Apply("floor", out), false, nesting
}
