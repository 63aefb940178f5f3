package expr

import (
	"errors"
	"math"
	"strings"
	"testing"
	"unicode/utf8"
)

// arithmetic binds a syntax tree that has no names.
func arithmetic(s *Syntax) *Expr {
	if s.Form == Literal {
		return Number(s.Value)
	}
	e := &Expr{Op: s.Op}
	for _, arg := range s.Args {
		e.Args = append(e.Args, arithmetic(arg))
	}
	return e
}

var values = map[string]float64{
	"1 + 2 * 3": 7, "10 - 3 - 2": 5, "10 - 3 + 2": 9, "7 / 2": 3.5, "8 / 2 / 2": 2, "2 * -3": -6, "+4": 4,
	"-2^2": -4, "2^3^2": 512, "2^-1": 0.5, "-1 % 4": 3, "5 % -3": -1, "5.5 % 2": 1.5, "-1e10 % 3": 2,
	"010": 10, "1e-3": 0.001, "1E+2": 100, ".5 + 5.": 5.5, "1_000": 1000, "1\u00a0+\n1": 2,
	"1 < 2": 1, "2 <= 1": 0, "1 + 1 == 2": 1, "(1 < 2) < 3": 1, "3 != 3": 0,
	"1 or 0 and 0": 1, "2 && 3": 1, "0 || 0": 0, "NOT 1 > 2": 1, "!0 AND 1": 1, "2 * !0": 2,
}

func TestPrecedenceAndNumbers(t *testing.T) {
	for text, want := range values {
		if s, err := Parse(text); err != nil {
			t.Errorf("%s: %v", text, err)
		} else if got := Eval[int64](arithmetic(s), nil); got != want {
			t.Errorf("%s = %v, want %v", text, got, want)
		}
	}
}

func TestSyntaxErrors(t *testing.T) {
	for _, c := range []struct {
		text   string
		offset int
		says   string
	}{
		{"", 0, "ends where a value"},
		{"2 *", 3, "ends where a value"},
		{"(1", 2, "ends where )"},
		{"1 < P < 3", 6, "cannot be chained"},
		{"P = 1", 2, "compare with =="},
		{"2 ** 3", 2, "power with ^"},
		{"0,5", 1, "decimals with a point"},
		{"2P", 0, "is not a number"},
		{"0x1p4", 0, "is not a number"},
		{"1e999", 0, "too large"},
		{"`a b", 0, "never closed"},
		{"a b", 2, "backticks"},
		{"Q[]", 2, "where a value"},
		{"sum(i for i in 3)", 16, "where .."},
		{strings.Repeat("(", 1e5), MaxDepth, "limit of 500"},
		{strings.Repeat("-", 1e5), MaxDepth, "limit of 500"},
		{strings.Repeat("!", 1e5), MaxDepth, "limit of 500"},
		{strings.Repeat("2^", 1e5), 2 * MaxDepth, "limit of 500"},
		{strings.Repeat("2*", 1e5), 2 * MaxDepth, "limit of 500"},
	} {
		_, err := Parse(c.text)
		var fault *SyntaxError
		if !errors.As(err, &fault) || fault.Offset != c.offset || !strings.Contains(err.Error(), c.says) {
			t.Errorf("%.20q: got %#v, want offset %d and %q", c.text, err, c.offset, c.says)
		}
	}
}

func TestALongSumIsFlat(t *testing.T) {
	s, err := Parse("0" + strings.Repeat("+2-1", 5000))
	if err != nil || Eval[int64](arithmetic(s), nil) != 5000 {
		t.Errorf("got error %v, or the wrong sum", err)
	}
}

func TestEvalReadsVariablesLazily(t *testing.T) {
	outside := &Expr{Op: Var, Index: 99}
	e := &Expr{Op: If, Args: []*Expr{
		{Op: And, Args: []*Expr{{Op: Var, Index: 0}, outside}}, outside, {Op: Total, Indices: []int32{1, 2}},
	}}
	if got := Eval(e, []int64{0, 3, 4}); got != 7 {
		t.Errorf("got %v, want 7", got)
	}
	if got := Combine(Mod, 1, 0); !math.IsNaN(got) {
		t.Errorf("1 %% 0 = %v", got)
	}
}

func FuzzParse(f *testing.F) {
	for text := range values {
		f.Add(text)
	}
	for _, text := range []string{"sum(#Q[i, *] for i in 0..n-1 if i != 2)", "erlang(k=2, mean=`a``b`)", "[0, j in 1..n if j]", "P, Q[1]", "and"} {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		subscripts := func(text string) (*Syntax, error) { return ParseSubscripts(text, 0) }
		for _, parse := range []func(string) (*Syntax, error){Parse, ParseList, subscripts} {
			var fault *SyntaxError
			if _, err := parse(text); err != nil && (!errors.As(err, &fault) || fault.Offset > len(text) || fault.Remedy == "") {
				t.Errorf("got %#v", err)
			}
		}
		if s, err := Parse(Quote(text)); utf8.ValidString(text) && (err != nil || s.Form != Named || s.Name != Normalise(text)) {
			t.Errorf("the name %s reads back as %+v, %v", Quote(text), s, err)
		}
	})
}
