package compile

import (
	"cmp"
	"math"
	"math/bits"
	"slices"

	"github.com/spnsim/spnsim/internal/net/commit"
	"github.com/spnsim/spnsim/internal/support/slice"
	"github.com/spnsim/spnsim/partition"
	"github.com/spnsim/spnsim/petri"
)

// compiler is a Program under construction. Here a region is one of the net's, and not yet a block.
type compiler struct {
	*Program
	regions    *partition.Regions
	classes    commit.Classes
	sendsEarly bool
	priorities []int64 // of delay transitions, ascending

	// By region.
	lpOf            []int32
	firstTransition []int32
	blockOf         []int32
	stationRate     []float64 // the rates of a station, summed
	isStation       []bool
	isQuiet         []bool // a station that cannot send early

	localPlace []int32 // by place of the net: its index in its region

	// Equal things are built once, and found again by a key that spells them out.
	shapeByKey, inletByKey, ruleByKey map[string]int32
	ruleID                            []int32 // by rule of the net, if it reads no place; 0 until known

	// The sends of the region in hand, and where those of each move end.
	sends    []plannedSend
	sendsEnd []int

	// Buffers.
	key, inletKey []byte
	outs          []int32
}

// Net prepares a net for its LPs. With early, messages to other LPs leave as soon as they are certain.
func Net(net *petri.Net, regions *partition.Regions, lps *partition.Assignment, classes commit.Classes, limits Limits, early bool) *Program {
	limits.Tree = cmp.Or(limits.Tree, usualTreeLimit)
	c := &compiler{
		Program: &Program{
			Net:       net,
			Limits:    limits,
			Parts:     make([]Part, lps.LPs),
			Inlets:    []Inlet{NoTokens: {Variable: None}},
			Lookahead: math.Inf(1),
		},
		regions:    regions,
		lpOf:       lps.OfRegion,
		classes:    classes,
		sendsEarly: early,
		shapeByKey: map[string]int32{},
		inletByKey: map[string]int32{},
		ruleByKey:  map[string]int32{},
		ruleID:     make([]int32, len(net.Rules)),
	}
	c.number()
	c.classify()
	c.rankPriorities()
	c.findStations()
	c.placeRegions()
	for lp := range c.Parts {
		c.connect(lp)
	}
	c.inlineShortLists()
	return c.Program
}

// number sorts places and transitions by region.
func (c *compiler) number() {
	c.firstPlace, c.places = sortByRegion(c.regions.OfPlace, c.regions.Count)
	c.firstTransition, c.Transitions = sortByRegion(c.regions.OfTransition, c.regions.Count)
	c.localPlace = make([]int32, len(c.places))
	for i, p := range c.places {
		c.localPlace[p] = int32(i) - c.firstPlace[c.regions.OfPlace[p]]
	}
}

// sortByRegion returns those of region r as sorted[first[r]:first[r+1]].
func sortByRegion(regionOf []int32, regions int) (first, sorted []int32) {
	return slice.Group(regions, func(add func(region, i int32)) {
		for i, region := range regionOf {
			add(region, int32(i))
		}
	})
}

func (c *compiler) transitionsOf(region int32) []int32 {
	return c.Transitions[c.firstTransition[region]:c.firstTransition[region+1]]
}

func (c *compiler) placeCount(region int32) int32 { return int32(len(c.PlacesOf(region))) }

// Up to this many classes, moves hold them, which spares a firing a cache miss.
const mostClassesInMoves = 256

func (c *compiler) classify() {
	c.Classes = max(len(c.classes.Timed), 1)
	c.PlaceClass = slice.Map(c.classes.Place, c.class)
	if c.Classes > mostClassesInMoves {
		c.TransitionClass = slice.Map(c.Transitions, func(t int32) Class { return c.class(c.classes.Transition[t]) })
	}
}

func (c *compiler) class(class int32) Class {
	if class != 0 && c.classes.Timed[class] {
		return Class(^class)
	}
	return Class(class)
}

func (c *compiler) classInMove(t int32) Class {
	if c.TransitionClass != nil {
		return 0
	}
	return c.class(c.classes.Transition[t])
}

func (c *compiler) rankPriorities() {
	for i := range c.Net.Rules {
		if rule := &c.Net.Rules[i]; rule.Timing == petri.Delay {
			c.priorities = append(c.priorities, rule.Priority)
		}
	}
	slices.Sort(c.priorities)
	c.priorities = slices.Compact(c.priorities)
	c.RankBits = uint(max(1, bits.Len(uint(len(c.priorities)))))
}

// rank returns the high bits of a tie, which put higher priorities first. Rank 0 is left to clocks, which tie with probability 0.
func (c *compiler) rank(priority int64) uint64 {
	i, _ := slices.BinarySearch(c.priorities, priority)
	return uint64(len(c.priorities)-i) << (64 - c.RankBits)
}

// Servers returns how many servers of a transition can ever be busy, as far as its kind tells.
func Servers(net *petri.Net, t int32) int64 {
	arcs := net.ArcsOf(t)
	rule := net.RuleOf(t)
	takesTokens := len(arcs) > 0 && arcs[0].Kind == petri.In
	if !takesTokens || rule.Timing == petri.Immediate {
		return 1
	}
	return rule.Servers
}
