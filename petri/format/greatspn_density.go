package format

import (
	"math"
	"slices"
	"strings"

	"github.com/spnsim/spnsim/internal/support/phrase"
)

// setDensity gives a general transition the distribution whose density is text.
func (g *greatSPN) setDensity(t *transition, text string) error {
	if err := t.refuseExternal("delay", text); err != nil {
		return err
	}
	density, err := g.parse(text)
	if err == nil {
		if law := lawOf(density); law != nil && !law.contains(isDensity) {
			t.setFixedDelay(law.String())
			return nil
		}
	}
	if err == nil && !density.contains(isDensity) {
		return t.fault("its delay "+phrase.Quote(text)+" is a free-form density, since that is what GreatSPN takes a general delay for",
			"if a fixed delay is meant, write it as I[d]")
	}
	cause := "its delay " + phrase.Quote(text) + " is a free-form density, which spnsim cannot draw from"
	if err != nil && !strings.Contains(err.Error(), `"x"`) {
		cause += " (" + err.Error() + ")"
	}
	return t.fault(cause, "use I[d], Uniform[a,b], Triangular[a,b], Erlang[rate,phases] or Pareto[scale,shape]")
}

// lawOf returns the distribution that has the given density, or nil.
func lawOf(density *term) *term {
	args := density.args
	switch density.op {
	case "I":
		return args[0]
	case "Uniform":
		return apply("uniform", args...)
	case "Triangular":
		return apply("triangular", args[0], apply("/", apply("+", args...), numberTerm(2)), args[1])
	case "Erlang":
		return apply("erlang", args[1], apply("/", args[1], args[0]))
	case "Pareto": // GreatSPN gives the scale first
		return apply("pareto", args[1], args[0])
	}
	if height, shape := scaled(density); shape.op == "R" {
		from, ok := shape.args[0].literal()
		to, ok2 := shape.args[1].literal()
		if ok && ok2 && math.Abs(height*(to-from)-1) < 1e-12 {
			return apply("uniform", shape.args...)
		}
		return nil
	}
	return mixtureOf(density)
}

// scaled splits a product into its plain number and the rest.
func scaled(t *term) (float64, *term) {
	if t.op == "*" {
		for i, arg := range t.args {
			if factor, ok := arg.literal(); ok {
				return factor, t.args[1-i]
			}
		}
	}
	return 1, t
}

// mixtureOf turns a sum of impulses, such as 0.3*I[3]+0.7*I[5], into equally likely values, where that is exact.
func mixtureOf(density *term) *term {
	const mostValues = 100
	var parts []*term
	for ; density.op == "+" && len(parts) < mostValues; density = density.args[0] {
		parts = append(parts, density.args[1])
	}
	parts = append(parts, density)
	slices.Reverse(parts)
	for size := 1.0; size <= mostValues; size++ {
		var values []*term
		exact := true
		for _, part := range parts {
			share, impulse := scaled(part)
			if impulse.op != "I" || len(impulse.args[0].args) > 0 || !(share >= 0 && share <= 1) {
				return nil
			}
			copies := math.Round(share * size)
			exact = exact && math.Abs(copies-share*size) < 1e-12
			values = append(values, slices.Repeat(impulse.args, int(copies))...)
		}
		if exact && len(values) == int(size) {
			return apply("empirical", values...)
		}
	}
	return nil
}
