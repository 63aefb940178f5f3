package greatspn

import (
	"math"
	"slices"
	"strings"

	"github.com/spnsim/spnsim/internal/net/importer/draft"
	"github.com/spnsim/spnsim/internal/net/source"
	"github.com/spnsim/spnsim/internal/net/term"
	"github.com/spnsim/spnsim/internal/support/phrase"
)

// setDensity gives a general transition the distribution whose density is text.
func (g *reader) setDensity(t *source.Transition, text string) {
	refuseExternal(&t.Decl, "delay", text)
	density, err := g.scope.Parse(text)
	if err == nil {
		if law := lawOf(density); law != nil && !law.Contains(isDensity) {
			draft.SetFixedDelay(t, law.String())
			return
		}
	}
	if err == nil && !density.Contains(isDensity) {
		t.Fail("its delay "+phrase.Quote(text)+" is a free-form density, since that is what GreatSPN takes a general delay for",
			"if a fixed delay is meant, write it as I[d]")
	}
	cause := "its delay " + phrase.Quote(text) + " is a free-form density, which spnsim cannot draw from"
	if err != nil && !strings.Contains(err.Error(), `"x"`) {
		cause += " (" + err.Error() + ")"
	}
	t.Fail(cause, "use I[d], Uniform[a,b], Triangular[a,b], Erlang[rate,phases] or Pareto[scale,shape]")
}

// lawOf returns the distribution that has the given density, or nil.
func lawOf(density *term.Term) *term.Term {
	args := density.Args
	switch density.Op {
	case "I":
		return args[0]
	case "Uniform":
		return term.Apply("uniform", args...)
	case "Triangular":
		return term.Apply("triangular", args[0], term.Apply("/", term.Apply("+", args...), term.Number(2)), args[1])
	case "Erlang":
		return term.Apply("erlang", args[1], term.Apply("/", args[1], args[0]))
	case "Pareto": // GreatSPN gives the scale first
		return term.Apply("pareto", args[1], args[0])
	}
	if height, shape := scaled(density); shape.Op == "R" {
		from, ok := shape.Args[0].Literal()
		to, ok2 := shape.Args[1].Literal()
		if ok && ok2 && math.Abs(float64(height*(to-from))-1) < 1e-12 {
			return term.Apply("uniform", shape.Args...)
		}
		return nil
	}
	return mixtureOf(density)
}

// scaled splits a product into its plain number and the rest.
func scaled(t *term.Term) (float64, *term.Term) {
	if t.Op == "*" {
		for i, arg := range t.Args {
			if factor, ok := arg.Literal(); ok {
				return factor, t.Args[1-i]
			}
		}
	}
	return 1, t
}

// mixtureOf turns a sum of impulses, such as 0.3*I[3]+0.7*I[5], into equally likely values, where that is exact.
func mixtureOf(density *term.Term) *term.Term {
	const mostValues = 100
	var parts []*term.Term
	for ; density.Op == "+" && len(parts) < mostValues; density = density.Args[0] {
		parts = append(parts, density.Args[1])
	}
	parts = append(parts, density)
	slices.Reverse(parts)
	for size := 1.0; size <= mostValues; size++ {
		var values []*term.Term
		exact := true
		for _, part := range parts {
			share, impulse := scaled(part)
			if impulse.Op != "I" || len(impulse.Args[0].Args) > 0 || !(share >= 0 && share <= 1) {
				return nil
			}
			copies := math.Round(share * size)
			exact = exact && math.Abs(copies-float64(share*size)) < 1e-12
			values = append(values, slices.Repeat(impulse.Args, int(copies))...)
		}
		if exact && len(values) == int(size) {
			return term.Apply("empirical", values...)
		}
	}
	return nil
}
