package conformance

import (
	"math"
	"testing"

	"github.com/spnsim/spnsim"
)

type values = map[string]float64

func parse(t *testing.T, yaml string) *spnsim.Model {
	t.Helper()
	model, err := spnsim.Parse("test.yaml", []byte(yaml), spnsim.LoadOptions{})
	if err != nil {
		t.Fatal(err)
	}
	return model
}

func run(t *testing.T, model *spnsim.Model, options spnsim.Options) *spnsim.Result {
	t.Helper()
	result, err := spnsim.Run(t.Context(), model, options)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

// These are faults that users have met in other simulators.
func TestPitfalls(t *testing.T) {
	for _, test := range []struct {
		name, net string
		want      values
	}{
		{"an arc of weight 0 from an empty place does not block", `
places: {Empty: 0, Go: 2, Done: 0}
transitions:
  fixed: {delay: 1, in: {Empty: 0, Go: 1}, out: Done}
  varying: {delay: 1, in: {Empty: 0 * Go, Done: 1}}
measures: {fixed: count(fixed), varying: count(varying), empty: final(Empty)}`,
			values{"fixed": 2, "varying": 2, "empty": 0}},
		{"a reset comes before the output", `
places: {P: 7, Go: 1}
transitions: {t: {delay: 1, in: Go, reset: P, out: {P: 2}}}
measures: {p: final(P)}`,
			values{"p": 2}},
		{"2X -> Y leaves the odd token", `
places: {X: 9, Y: 0}
transitions: {t: {rate: 5, servers: infinite, in: {X: 2}, out: Y}}
measures: {x: final(X), y: final(Y)}`,
			values{"x": 1, "y": 4}},
		{"a place named twice adds up", `
places: {A: 2, B: 0, C: 0}
transitions:
  t:
    delay: 1
    in: A, A
    out: B, B
  u: {delay: 1, in: {B: 2}, out: {C: 2}}
measures: {t: count(t), u: count(u), c: final(C)}`,
			values{"t": 1, "u": 1, "c": 2}},
		{"the higher priority always wins", `
places: {P: 0}
transitions:
  feed: {delay: 0.125, out: P}
  a: {delay: immediate, weight: 1000, in: P}
  b: {delay: immediate, priority: 2, weight: 0.001, in: P}
measures: {low: count(a), high: count(b)}`,
			values{"low": 0, "high": 800}},
		{"a place holds 300, and 3 billion, tokens", `
places: {Small: 0, Large: 0, Full: 3000000000}
transitions: {t: {delay: 1, in: {Full: 30000000}, out: {Small: 3, Large: 30000000}}}
measures: {small: final(Small), large: final(Large), full: final(Full)}`,
			values{"small": 300, "large": 3e9, "full": 0}},
		{"each token has its own fixed delay", `
places: {Source: 4, Transit: 0, Done: 0}
transitions:
  enter: {delay: 1, in: Source, out: Transit}
  cross: {delay: 10, servers: infinite, in: Transit, out: Done}
measures: {one: first(Done == 1), all: first(Done == 4), most: first(Transit == 4)}`,
			values{"one": 11, "all": 14, "most": 4}},
		{"taking all is enabled on an empty place, unless guarded", `
places: {P: 5, Q: 5}
transitions:
  bare: {delay: 10, in: {P: P}}
  guarded: {delay: 10, guard: Q > 0, in: {Q: Q}}
measures: {bare: count(bare), guarded: count(guarded), left: final(P + Q)}`,
			values{"bare": 10, "guarded": 1, "left": 0}},
	} {
		t.Run(test.name, func(t *testing.T) {
			result := run(t, parse(t, test.net), spnsim.Options{Until: new(100.0)})
			for name, want := range test.want {
				if got := result.Measure(name).Value; got != want {
					t.Errorf("%s is %v, want %v", name, got, want)
				}
			}
		})
	}
}

func TestCopiesOfASubnetAreIndependent(t *testing.T) {
	for _, timing := range []string{"rate: 1", "delay: exponential(mean=1)", "delay: uniform(0, 2)"} {
		result := run(t, parse(t, `
places:
  On[i in 1..2]: 1
  Off[i in 1..2]: 0
transitions:
  stop[i in 1..2]:
    `+timing+`
    in: On[i]
    out: Off[i]
  start[i in 1..2]:
    delay: 1
    in: Off[i]
    out: On[i]
measures:
  alike: prob(On[1] == On[2])`), spnsim.Options{Until: new(20_000.0)})
		if got := result.Measure("alike").Value; !(math.Abs(got-0.5) < 0.02) {
			t.Errorf("with %s the copies are alike %v of the time, want 0.5", timing, got)
		}
	}
}
