package petri

import (
	"errors"
	"reflect"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/spnsim/spnsim/internal/support/option"
)

// In these files, § marks where the error must point.
var faultyFiles = map[string]string{
	"§":                                              "holds no net",
	"§- a":                                           "holds no net",
	"§plaecs: {}":                                    `did you mean "places"?`,
	"§parameters: {}":                                `did you mean "params"?`,
	"places: {}\n§Places: {}":                        "given twice",
	"colours: {}\nversion: §2":                       "version 2 of the format",
	"version: §one":                                  "not a version",
	"name: §[a]":                                     "must be text",
	"places: §[A, B]":                                "must be a mapping, not a list",
	"places: {A: §1.5}":                              "whole number, not 1.5",
	"places: {A: §-1}":                               "at least 0",
	"places: {A: §9007199254740993}":                 "at most 2^53",
	"places: {A: §0 / 0}":                            "0 / 0",
	"places: {A: 1,§000}":                            "thousands",
	"places: {A: 1, B: §A}":                          "cannot read the place",
	"places: {A: {§token: 1}}":                       `did you mean "tokens"?`,
	"places: {A: {tokens: §3, capacity: 2}}":         "more than the capacity of 2",
	"places: {A: 1, \"§`A`\": 2}":                    "declared twice",
	"places: {A[1]: 1, \"§`A[1]`\": 2}":              "declared twice",
	"places: {A: 1, §A[1]: 2}":                       "1 index here and no index on line 1",
	"places:\n  Q[i in 0..3]:\n  §Q[2]: 1":           "Q[2] is declared twice, first on line 2",
	"places:\n  Q[1§..3]:":                           "write it as i in 1..3",
	"places:\n  Q[§i]:":                              "write a range as",
	"places:\n  Q[i in 0..§1.5]:":                    "whole number",
	"places:\n  Q[i in 0..1, §i in 0..1]:":           "in use already",
	"places:\n  i:\n  Q[§i in 0..1]:":                "named like a place",
	"places:\n  Q[i in 0..3]: §i / 2":                "in Q[1], an initial marking must be a whole number, not 0.5",
	"places:\n  é: 1\n  §B: #é":                      "as a comment",
	"places: {n: 1}\nparams: {§n: 1}":                "named like a place",
	"params: {a: §b, b: a + 1}":                      "a -> b -> a",
	"params: {§a[1]: 1}":                             "cannot have indices",
	"params:\n  §a:":                                 "needs a value",
	"params: {a: 0,§5}":                              "decimals with a point",
	"params:\n  a: 0§,5":                             "decimals with a point",
	"params: {a: §sqrt(-1)}":                         "not a number",
	"params: {d: uniform(1, 2), e: 2 * §d}":          "is a distribution",
	"params: {speed: 1}\nscenarios: {s: {§sped: 2}}": `did you mean "speed"?`,
	"run: {until: §-1}":                              "at least 0",
	"run: {until: 5, warmup: §5}":                    "below until",
	"run: {replications: §0}":                        "at least 1",
	"run: {seed: §-1}":                               "at least 0",
	"partition: §{a: 1}":                             "must be a list",
	"places: {A: 1}\npartition: [[A], §[]]":          "no place or transition",
	"places: {Queue: 1}\npartition: [[§Qeue]]":       `did you mean "Queue"?`,
	"places: {A: 1}\ntransitions: {A: {rate: 1}}\npartition: [[§A]]": "both a place and a transition",
	"places: {7: 1}\nmeasures: {m: mean(§7)}":                        "backticks",
	"places: {deadlock: 1}\nmeasures: {m: first(§deadlock)}":         "both a keyword and a place",
	"# note\r\n# note\r\nplaces:\r\n  A: §x\r\n":                     "no param or index",

	"params:\n  a: exponential(mean§: 2)": "with =",
	"params: {a: 50%§}":                   "as 0.5",
	"params: {a: 2 §min}":                 "no unit",
	"params: {a: §pow(2, 3)}":             "with ^",
	"places:\n  Q[i in 0§...2]:":          "two dots",
	"places:\n  Q[i §= 0..2]:":            "i in 1..3",
	"places:\n  Q[i in 0§:2]:":            "i in 1..3",
	"measures: {a: §b, b: 1}":             "is a measure",
	"measures: {a: §avg(1)}":              "write mean",

	"places:\n  §Q[i in 1..1e9]:":                               "--max-elements",
	"places:\n  §Q[i in 1..1e15, j in 1..1e15]:":                "--max-elements",
	"places:\n  §Q[i in 1..1e15, j in 1..0 if i]:":              "--max-elements",
	"places:\n  §Q[i in 1..1e5, j in 1..1e5 if i == -j]:":       "--max-elements",
	"params: {a: §sum(sum(1 for j in 1..1e5) for i in 1..1e5)}": "--max-elements",
	"measures:\n  §m[i in 1..1e5]: 1":                           "--max-elements",
}

const faultyPrefix = somePlaces + "transitions:\n  U[i in 1..2]: {rate: 1}\n"

var faultyTransitions = map[string]string{
	"T: {rate: 1, out: §U[1]}":                "is a transition, not a place",
	"T: {rate: 1, in: A[0§..2]}":              "all with *",
	"T: {rate: 1, guard: §time > 5}":          "read the clock",
	"T: {rate: §uniform(1, 2)}":               "give it as the delay",
	"T: {rate: 1, §type: timed}":              "priority, weight",
	"T:\n    rate: 1\n    in: A§: 2":          "{P: 2}",
	"§T: {in: A}":                             "neither a rate nor a delay",
	"T: {rate: 1, delay: §1}":                 "both a rate and a delay",
	"T: {rate: §-1}":                          "at least 0, not -1",
	"T: {rate: §1 / 0}":                       "finite",
	"T: {rate: §.inf}":                        "cannot be infinite",
	"T: {rate: §immediate}":                   "write delay: immediate",
	"T: {rate: §exponential(rate=1)}":         "is a distribution",
	"T: {rate: §mean(A)}":                     "belongs in a measure",
	"T: {rate: 2 * §a}":                       `did you mean "A"?`,
	"T: {rate: \"2 * §#n\"}":                  "a param, not a place",
	"T: {rate: §n[1]}":                        "not a family",
	"T: {rate: §U[1]}":                        "is a transition",
	"T: {rate: §ln(2)}":                       "log is the natural",
	"T: {rate: §abs(1, 2)}":                   "given 2 arguments, and takes 1",
	"T: {rate: §max(Q[*])}":                   "or one with a range",
	"T: {rate: §max(i for i in 1..0)}":        "empty range",
	"T: {rate: Q[§A]}":                        "an index cannot read the place",
	"T: {rate: Q[§1 / 2]}":                    "whole number",
	"T: {delay: §imediate}":                   `did you mean "immediate"?`,
	"T: {delay: §-2}":                         "the delay is -2",
	"T: {delay: §exponential(8)}":             "rate or the mean",
	"T: {delay: §exp(mean=8)}":                "not a distribution",
	"T: {delay: §exponential(rate=0)}":        "above 0",
	"T: {delay: exponential(§lambda=1)}":      "no argument",
	"T: {delay: §unifrom(1, 2)}":              `did you mean "uniform"?`,
	"T: {delay: §uniform(2, 1)}":              "at least its min, 2",
	"T: {delay: §uniform(-1, A)}":             "the min of uniform is -1",
	"T: {delay: §uniform(1)}":                 "not given its max",
	"T: {delay: uniform(1, 2, §3)}":           "too many",
	"T: {delay: uniform(1, §min=2)}":          "its min twice",
	"T: {delay: §triangular(0, 3, 2)}":        "at least its mode",
	"T: {delay: §erlang(1.5, 1)}":             "whole number",
	"T: {delay: §normal(-1, 0)}":              "when its sd is 0",
	"T: {delay: §empirical()}":                "no values",
	"T: {delay: 1 + §uniform(1, 2)}":          "is a distribution",
	"T: {delay: if(A, §uniform(1, 2), 1)}":    "is a distribution",
	"T: {delay: 1, weight: §A}":               "constant above 0",
	"T: {rate: 1, weight: §0}":                "constant above 0",
	"T: {delay: 1, weight: §1e-305}":          "at least 1e-300",
	"T: {delay: 0, weight: §-1}":              "at least 0",
	"T: {rate: 1, servers: §0}":               "at least 1",
	"T: {rate: 1, servers: §A}":               "cannot read the place",
	"T: {rate: 1, priority: §0.5}":            "whole number",
	"T: {rate: 1, memory: §resume}":           "enabling or age",
	"T: {rate: 1, guard: 1 < A §< 3}":         "cannot be chained",
	"T: {rate: 1, guard: §! A}":               "write not",
	"T: {rate: 1, in: A, §B}":                 "write a list as [P, Q]",
	"T: {rate: 1, in: A, §read}":              "write a list as [P, Q]",
	"T: {rate: 1, §input: A}":                 `did you mean "in"?`,
	"T: {rate: 1, in: [A, §Z]}":               `no place "Z"`,
	"T: {rate: 1, in: 2 §A}":                  "weights as {P: 2}",
	"T: {rate: 1, in: A §+ B}":                "weights as {P: 2}",
	"T: {rate: 1, in: §Q}":                    "all as Q[*]",
	"T: {rate: 1, in: §G[2, *]}":              "no G[2,*]; keep within G[0..1, 0..1]",
	"T: {rate: 1, in: {A: §0.5}}":             "whole number",
	"T: {rate: 1, reset: {A: §1}}":            "has no weight",
	"T[i in 0..2]: {rate: 1, out: §Q[i + 1]}": "in T[2], there is no Q[3]",
	"T:\n    rate: 1\n    §guard: #A > 0":     "leaves this value empty",
	"T:\n    rate: 2 *§ #A":                   "cuts this value short",
	"T:\n    rate: §2 *\n      3 * #A":        "cuts this value short",
	"T:\n    rate: 1\n    in: A,§ #B":         "cuts this value short",
	"T:\n    rate: 1\n    §in: #A":            "leaves this value empty",
	"T:\n    rate: 1\n    in:\n      §A: #A":  "leaves this value empty",
	"T: {rate: 1, in: [A, §#B]}":              "start of a comment",
	"T: {rate: 2 * §#A, in: A}":               "start of a comment",
}

var faultyMeasures = map[string]string{
	"m: §A":                       "how to observe",
	"m: mean(§mean(A))":           "cannot be used within mean",
	"m: throughput(§A)":           "a place, not a transition",
	"m: throughput(§U[1] + U[2])": "names of transitions",
	"m: count(§U[3])":             "keep within U[1..2]",
	"m: prob(§deadlock)":          "first(deadlock)",
	"m: 1\n  k: 2 * §m":           "is a measure",
	"m[1]: 1\n  §m[i in 1..2]: 2": "declared twice",
}

func checkFault(t *testing.T, marked, says string) {
	t.Helper()
	before, after, _ := strings.Cut(marked, "§")
	lastLine := before[strings.LastIndexByte(before, '\n')+1:]
	want := Position{File: "net.yaml", Line: 1 + strings.Count(before, "\n"), Column: 1 + utf8.RuneCountInString(lastLine)}
	_, err := tryLoad(before+after, Binding{}, Limits{MaxElements: 1_000_000})
	var fault *Error
	if !errors.As(err, &fault) || fault.Position != want || fault.Remedy == "" || !strings.Contains(worded(err), says) {
		t.Errorf("%s\n got %v\nwant %v and %q", marked, err, want, says)
	}
}

func TestErrorsPointAtTheFault(t *testing.T) {
	for text, says := range faultyFiles {
		checkFault(t, text, says)
	}
	for text, says := range faultyTransitions {
		checkFault(t, faultyPrefix+"  "+text, says)
	}
	for text, says := range faultyMeasures {
		checkFault(t, faultyPrefix+"measures:\n  "+text, says)
	}
}

func TestErrorsInABinding(t *testing.T) {
	for want, binding := range map[string]Binding{
		`net.yaml: there is no scenario "Big"; did you mean "big"?`:         {Scenario: "Big"},
		`--set "a": this gives no param a value`:                            {Set: []string{"a"}},
		`--set "latr=1": there is no param "latr"; did you mean "later"?`:   {Set: []string{"latr=1"}},
		`--set "a=1+": the expression ends`:                                 {Set: []string{"a=1+"}},
		`--set "a=P": a param cannot read the place "P"`:                    {Set: []string{"a=P"}},
		`net.yaml:6:13: an initial marking must be a whole number, not 0.5`: {Set: []string{"b=0.5"}},
		`--measure "prob(P == 1)": this measure needs a name`:               {Measures: []string{"prob(P == 1)"}},
		`--measure "x=mean(Q[2])": there is no Q[2]`:                        {Measures: []string{"x=mean(Q[2])"}},
	} {
		if _, err := tryLoad(configurable, binding, Limits{}); err == nil || !strings.HasPrefix(worded(err), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestAProgramIsToldOfOptionsNotFlags(t *testing.T) {
	_, err := tryLoad("params: {a: 1}", Binding{Set: []string{"a=sum(i for i in 1..99)"}}, Limits{MaxElements: 10})
	const middle = `"a=sum(i for i in 1..99)": expanding this takes more than the limit of 10 steps; check its ranges, or raise the limit with `
	if err == nil || err.Error() != "Options.Set = "+middle+"Limits.MaxElements" || worded(err) != "--set "+middle+"--max-elements" {
		t.Errorf("got %v", err)
	}
	if reflect.TypeOf(err) != reflect.TypeFor[*Error]() {
		t.Errorf("the error is a %T, which a caller cannot assert to be an *Error", err)
	}
}

func TestLimitsAreExact(t *testing.T) {
	const text = "places: {P[i in 1..8]: 0}\ntransitions: {T: {rate: 1, in: P[1]}}"
	size := int64(len(text))
	for limits, want := range map[Limits]string{
		{MaxFileSize: size, MaxElements: 10}:     "",
		{MaxFileSize: size - 1, MaxElements: 10}: "--max-file-size",
		{MaxFileSize: size, MaxElements: 9}:      "--max-elements",
	} {
		if _, err := tryLoad(text, Binding{}, limits); (err == nil) != (want == "") || err != nil && !strings.Contains(worded(err), want) {
			t.Errorf("%+v: got %v, want %q", limits, err, want)
		}
	}
}

// Any file gives a sound net, or an error with a remedy.
func FuzzLoad(f *testing.F) {
	f.Add(torus)
	f.Add(configurable)
	for text := range faultyFiles {
		f.Add(strings.Replace(text, "§", "", 1))
	}
	for text := range faultyTransitions {
		f.Add(faultyPrefix + "  " + strings.Replace(text, "§", "", 1))
	}
	f.Fuzz(func(t *testing.T, text string) {
		net, err := tryLoad(text, Binding{}, Limits{MaxElements: 10_000})
		if fault := (*Error)(nil); err != nil {
			if !errors.As(err, &fault) || fault.Remedy == "" {
				t.Errorf("got %#v", err)
			}
			return
		}
		for p := range int32(len(net.Places)) {
			if found, ok := net.FindPlace(net.PlaceName(p)); !ok || found != p {
				t.Errorf("place %d, %s, is found as %d, %v", p, net.PlaceName(p), found, ok)
			}
		}
		for tr := range int32(len(net.Transitions)) {
			for i, arc := range net.ArcsOf(tr) {
				if int(arc.Place) >= len(net.Places) || arc.Weight < 0 || i > 0 && !precedes(net.ArcsOf(tr)[i-1], arc) {
					t.Errorf("%s has the arcs %+v", net.TransitionName(tr), net.ArcsOf(tr))
				}
			}
		}
	})
}

func precedes(x, y Arc) bool { return x.Kind < y.Kind || x.Kind == y.Kind && x.Place < y.Place }

// worded returns an error as the command says it.
func worded(err error) string { return option.TextOf(err).In(option.Flags) }
