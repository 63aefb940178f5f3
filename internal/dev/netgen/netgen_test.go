package netgen

import (
	"slices"
	"strings"
	"testing"

	"github.com/spnsim/spnsim/internal/dev/testcases"
	"github.com/spnsim/spnsim/internal/net/naive"
	"github.com/spnsim/spnsim/partition"
	"github.com/spnsim/spnsim/petri"
)

func TestNetsAreWorthTesting(t *testing.T) {
	const nets = 100
	for name, options := range map[string]Options{
		"everything": {},
		"Markovian":  {Markovian: true},
		"all ties":   {Without: Rates | Distributions},
	} {
		var lively, split, crossing int
		for seed := range uint64(nets) {
			net := testcases.Net(t, Random(seed, options))
			firings, err := naive.Simulate(net, seed, *net.Run.Until, 50_000)
			if err != nil {
				t.Fatalf("%s, seed %d: %v", name, seed, err)
			}
			regions, marking, crosses := partition.Split(net), naive.Initial(net), false
			for _, firing := range firings {
				if marking, err = naive.Fire(net, marking, firing.Transition, nil); err != nil || slices.Max(marking) > 40 {
					t.Fatalf("%s, seed %d: reached %v (%v)", name, seed, marking, err)
				}
				crosses = crosses || sendsInZeroTime(net, regions, firing.Transition)
			}
			if len(firings) >= 200 {
				lively++
			}
			if regions.Count >= 3 && regions.Count <= 20 {
				split++
			}
			if crosses {
				crossing++
			}
		}
		t.Logf("%s: of %d nets, %d fire 200 times, %d have 3 to 20 regions, and %d send messages from immediates",
			name, nets, lively, split, crossing)
		if lively < nets*90/100 || split < nets*90/100 || crossing < nets*65/100 {
			t.Errorf("%s: too few", name)
		}
	}
}

func sendsInZeroTime(net *petri.Net, regions *partition.Regions, t int32) bool {
	return net.RuleOf(t).Timing == petri.Immediate && slices.ContainsFunc(net.ArcsOf(t), func(arc petri.Arc) bool {
		return regions.OfPlace[arc.Place] != regions.OfTransition[t]
	})
}

func TestFeaturesAppearUnlessLeftOut(t *testing.T) {
	for feature, signs := range map[Feature][]string{
		Immediates: {"immediate"}, ZeroTimeLoops: {"weight: 0.5,"}, Priorities: {"priority:"}, Inhibitors: {"inhibit:"},
		ReadArcs: {"read:"}, Resets: {"reset:"}, Capacities: {"capacity:"}, Guards: {"guard:"}, MarkingArcs: {"min(P"},
		MarkingTimings: {"rate: 1 + P", "weight: 1 + P", "delay: 0.5 + P"}, Servers: {"servers: 2", "servers: infinite"},
		Rates: {"rate:"}, FixedDelays: {"delay: 1,"}, AgeMemory: {"memory:"}, Sources: {"Open"}, Leaks: {"Lost", "deadlock"},
		Distributions: {"exponential", "uniform", "triangular", "erlang", "gamma", "weibull", "lognormal", "'normal", "pareto", "empirical"},
		Measures:      {"mean(P", "prob(", "throughput(", "count("}, FinalMeasures: {"final(", "first("},
	} {
		var with, without strings.Builder
		for seed := range uint64(60) {
			with.WriteString(Random(seed, Options{}))
			without.WriteString(Random(seed, Options{Without: feature}))
		}
		for _, sign := range signs {
			if !strings.Contains(with.String(), sign) || strings.Contains(without.String(), sign) {
				t.Errorf("%q does not follow its feature", sign)
			}
		}
	}
}

func TestASeedGivesOneNet(t *testing.T) {
	first, again, other := Random(7, Options{}), Random(7, Options{}), Random(8, Options{})
	if first != again || strings.Replace(other, "random8", "random7", 1) == first {
		t.Error("the net does not follow the seed")
	}
}
