package fire

import (
	"cmp"
	"encoding/binary"
	"math"
	"math/bits"
	"slices"

	"github.com/spnsim/spnsim/internal/net/commit"
	"github.com/spnsim/spnsim/partition"
	"github.com/spnsim/spnsim/petri"
)

type compiler struct {
	*Program
	regions     *partition.Regions
	lpOf        []int32 // by region
	early       bool
	first       []int32 // by region, into transitions
	localPlace  []int32 // by place of the net
	local       []int32 // by region: where its block starts in its LP
	isStation   []bool
	stationRate []float64 // by station: its rates, summed
	quiet       []bool    // by region: a station whose steps send nothing early
	priorities  []int64   // of delay transitions, ascending
	shapeByKey  map[string]int32
	inletByKey  map[string]int32
	ruleByKey   map[string]int32
	ruleID      []int32 // by rule of the net: equal for equal rules that read no place, and 0 until known
	key         []byte
	inletKey    []byte
	sends       []plannedSend // of the region in hand
	sendsEnd    []int         // by its transitions
	outs        []int32
}

// plannedSend is a send before the region's shape is known.
type plannedSend struct {
	region, inlet int32
	arc           int32 // the marking-dependent one, or none
	part          uint64
}

// Compile prepares a net for its LPs. With early, messages to other LPs leave as soon as they are certain.
func Compile(net *petri.Net, regions *partition.Regions, lps *partition.Assignment, classes commit.Classes, limits Limits, early bool) *Program {
	c := &compiler{
		Program:    &Program{Net: net, Parts: make([]Part, lps.LPs), Lookahead: math.Inf(1), limits: limits, classes: classes},
		regions:    regions,
		lpOf:       lps.OfRegion,
		early:      early,
		shapeByKey: map[string]int32{},
		inletByKey: map[string]int32{},
		ruleByKey:  map[string]int32{},
		ruleID:     make([]int32, len(net.Rules)),
	}
	c.limits.Tree = cmp.Or(limits.Tree, mostInTree)
	c.inlets = []inlet{nudge: {variable: none}}
	c.number()
	c.rankPriorities()
	c.spreadClasses()
	c.placeAll()
	c.connect()
	c.gather()
	c.planRoutes()
	return c.Program
}

// number sorts places and transitions by region, and regions by LP.
func (c *compiler) number() {
	c.places, c.firstPlace = sortByRegion(c.regions.OfPlace, c.regions.Count)
	c.transitions, c.first = sortByRegion(c.regions.OfTransition, c.regions.Count)
	c.localPlace = make([]int32, len(c.places))
	for i, p := range c.places {
		c.localPlace[p] = int32(i) - c.firstPlace[c.regions.OfPlace[p]]
	}
	c.local, c.isStation, c.quiet = make([]int32, c.regions.Count), make([]bool, c.regions.Count), make([]bool, c.regions.Count)
	c.stationRate = make([]float64, c.regions.Count)
	sizes, words := make([]int32, len(c.Parts)), make([]int, len(c.Parts))
	for region := range int32(c.regions.Count) {
		c.isStation[region] = c.station(region)
		c.quiet[region] = c.isStation[region] && (!c.early || !c.feedsOtherLP(region))
		sizes[c.lpOf[region]]++
		words[c.lpOf[region]] += int(headWords + c.placeCount(region) + (c.first[region+1]-c.first[region]+1)/2)
	}
	for lp, size := range sizes {
		c.Parts[lp] = Part{regions: make([]int32, 0, size), origin: make([]int32, 0, size), image: make([]int64, 0, words[lp])}
	}
}

func (c *compiler) feedsOtherLP(region int32) bool {
	return slices.ContainsFunc(c.transitionsOf(region), func(t int32) bool {
		return slices.ContainsFunc(c.Net.ArcsOf(t), func(arc petri.Arc) bool { return c.lpOf[c.regions.OfPlace[arc.Place]] != c.lpOf[region] })
	})
}

// Up to this many classes, shapes hold them.
const mostClassesInShapes = 256

func (c *compiler) spreadClasses() {
	if len(c.classes.Timed) > mostClassesInShapes {
		c.classOf = make([]int32, len(c.transitions))
		for source, t := range c.transitions {
			c.classOf[source] = c.class(c.classes.Transition[t])
		}
	}
}

// shapeClass returns the class that a transition's move holds.
func (c *compiler) shapeClass(t int32) int32 {
	if c.classOf != nil {
		return 0
	}
	return c.class(c.classes.Transition[t])
}

func sortByRegion(regionOf []int32, regions int) (sorted, first []int32) {
	first = make([]int32, regions+2)
	for _, region := range regionOf {
		first[region+2]++
	}
	for i := 2; i < len(first); i++ {
		first[i] += first[i-1]
	}
	sorted = make([]int32, len(regionOf))
	for i, region := range regionOf {
		sorted[first[region+1]] = int32(i)
		first[region+1]++
	}
	return sorted, first[:regions+1]
}

func (c *compiler) transitionsOf(region int32) []int32 {
	return c.transitions[c.first[region]:c.first[region+1]]
}

func (c *compiler) placeCount(region int32) int32 {
	return c.firstPlace[region+1] - c.firstPlace[region]
}

func (c *compiler) station(region int32) bool {
	transitions := c.transitionsOf(region)
	for _, t := range transitions {
		rule := c.Net.RuleOf(t)
		if rule.Timing != petri.Rate || rule.Guard != nil || rule.Servers != c.Net.RuleOf(transitions[0]).Servers {
			return false
		}
		rate, constant := rule.Rate.Constant()
		if c.stationRate[region] += rate; !constant || rate < 0x1p-500 || rate > 0x1p500 {
			return false
		}
		taken := int32(0)
		for _, arc := range c.Net.ArcsOf(t) {
			if arc.Kind == petri.In && arc.Weight == 1 {
				taken++
			} else if arc.Kind != petri.Out || arc.Expr != nil || c.regions.OfPlace[arc.Place] == region {
				return false
			}
		}
		if taken != c.placeCount(region) {
			return false
		}
	}
	return true
}

func (c *compiler) rankPriorities() {
	for i := range c.Net.Rules {
		if rule := &c.Net.Rules[i]; rule.Timing == petri.Delay {
			c.priorities = append(c.priorities, rule.Priority)
		}
	}
	slices.Sort(c.priorities)
	c.priorities = slices.Compact(c.priorities)
	c.rankBits = uint(max(1, bits.Len(uint(len(c.priorities)))))
}

// rank puts higher priorities first. Rank 0 is left to rate clocks, which tie with probability 0.
func (c *compiler) rank(priority int64) uint64 {
	i, _ := slices.BinarySearch(c.priorities, priority)
	return uint64(len(c.priorities)-i) << (64 - c.rankBits)
}

// placeAll lays out the regions in the net's order, except that one which is no station is followed by those that it feeds.
func (c *compiler) placeAll() {
	placed := make([]bool, c.regions.Count)
	var stack []int32
	for root := range int32(c.regions.Count) {
		for stack = append(stack, root); len(stack) > 0; {
			region := stack[len(stack)-1]
			if stack = stack[:len(stack)-1]; placed[region] {
				continue
			}
			placed[region] = true
			c.place(region)
			for i := len(c.sends) - 1; i >= 0 && !c.isStation[region]; i-- {
				if to := c.sends[i].region; !placed[to] {
					stack = append(stack, to)
				}
			}
		}
	}
}

// place adds a region to its LP's part.
func (c *compiler) place(region int32) {
	c.planSends(region)
	c.shapeKey(region)
	index, known := c.shapeByKey[string(c.key)]
	if !known {
		index = int32(len(c.shapes))
		c.shapeByKey[string(c.key)] = index
		c.shapes = append(c.shapes, c.buildShape(region))
	}
	sh, part := &c.shapes[index], &c.Parts[c.lpOf[region]]
	r := int32(len(part.image))
	c.local[region], part.regions, part.origin = r, append(part.regions, r), append(part.origin, region)
	part.image = append(part.image, make([]int64, sh.words)...)
	*regionAt(part.image, r) = Region{due: never, first: int64(c.first[region]), shape: index, slot: part.clocks}
	// Until connect, a target is a region of the net.
	targets := halves(part.image)[2*int(r+headWords+sh.places):]
	for i, send := range c.sends {
		targets[i] = send.region
	}
	if sh.hasClock() {
		part.clocks, part.alarms = part.clocks+1, part.alarms+1
	}
	for i := range sh.groups {
		part.alarms += int32(flag(sh.groups[i].timer != nil && sh.groups[i].servers == 1))
	}
}

// class packs whether a class is timed into its sign, which saves the ledger a look-up.
func (p *Program) class(class int32) int32 {
	if class != 0 && p.classes.Timed[class] {
		return ^class
	}
	return class
}

// connect points each send at its region's block, and lists each part's channels.
func (c *compiler) connect() {
	for lp := range c.Parts {
		part := &c.Parts[lp]
		for _, r := range part.regions {
			sh := &c.shapes[regionAt(part.image, r).shape]
			targets := halves(part.image)[2*int(r+headWords+sh.places):][:sh.sends]
			for i, region := range targets {
				if targets[i] = c.local[region]; int(c.lpOf[region]) != lp {
					part.remotes = append(part.remotes, Remote{Output: c.lpOf[region], Region: c.local[region]})
					targets[i] = ^int32(len(part.remotes) - 1)
				}
			}
		}
		for _, remote := range part.remotes {
			part.Outputs = append(part.Outputs, int(remote.Output))
		}
		slices.Sort(part.Outputs)
		part.Outputs = slices.Clone(slices.Compact(part.Outputs))
		for i := range part.remotes {
			output, _ := slices.BinarySearch(part.Outputs, int(part.remotes[i].Output))
			part.remotes[i].Output = int32(output)
		}
		for _, to := range part.Outputs {
			c.Parts[to].Inputs = append(c.Parts[to].Inputs, lp)
		}
	}
}

func (c *compiler) sendsOf(move int) []plannedSend {
	return c.sends[c.sendsEnd[move]:c.sendsEnd[move+1]]
}

// planSends groups the output arcs that leave a region by transition and by the region that they reach.
func (c *compiler) planSends(region int32) {
	c.sends, c.sendsEnd = c.sends[:0], append(c.sendsEnd[:0], 0)
	for _, t := range c.transitionsOf(region) {
		arcs := c.Net.ArcsOf(t)
		target := func(arc int32) int32 { return c.regions.OfPlace[arcs[arc].Place] }
		c.outs = c.outs[:0]
		for i := range int32(len(arcs)) {
			if arcs[i].Kind == petri.Out && target(i) != region {
				c.outs = append(c.outs, i)
			}
		}
		if len(c.outs) > 1 {
			slices.SortStableFunc(c.outs, func(a, b int32) int { return cmp.Compare(target(a), target(b)) })
		}
		for outs := c.outs; len(outs) > 0; {
			n := 1
			for n < len(outs) && target(outs[n]) == target(outs[0]) {
				n++
			}
			c.planMessage(target(outs[0]), arcs, outs[:n])
			outs = outs[n:]
		}
		c.sendsEnd = append(c.sendsEnd, len(c.sends))
	}
}

func (c *compiler) planMessage(region int32, arcs []petri.Arc, outs []int32) {
	last := plannedSend{region: region, arc: none}
	for _, i := range outs {
		if arcs[i].Expr == nil {
			continue
		}
		if last.arc != none {
			last.inlet = c.inlet(arcs, nil, last.arc)
			c.sends = append(c.sends, last)
			last.part++
		}
		last.arc = i
	}
	last.inlet = c.inlet(arcs, outs, last.arc)
	c.sends = append(c.sends, last)
}

// inlet returns the one that gives the constant arcs among outs, and the marking-dependent arc. Without outs it is partial.
func (c *compiler) inlet(arcs []petri.Arc, outs []int32, arc int32) int32 {
	variable := int32(none)
	if arc != none {
		variable = c.localPlace[arcs[arc].Place]
	}
	c.inletKey = appendInts(c.inletKey[:0], int64(variable))
	for _, i := range outs {
		c.inletKey = appendInts(c.inletKey, int64(c.localPlace[arcs[i].Place]), arcs[i].Weight)
	}
	if index, known := c.inletByKey[string(c.inletKey)]; known {
		return index
	}
	in := inlet{variable: variable, partial: outs == nil}
	for _, i := range outs {
		place := c.localPlace[arcs[i].Place]
		in.touched = append(in.touched, place)
		if arcs[i].Expr == nil {
			in.gifts = append(in.gifts, change{place, arcs[i].Weight})
		}
	}
	c.inletByKey[string(c.inletKey)] = int32(len(c.inlets))
	c.inlets = append(c.inlets, in)
	return int32(len(c.inlets) - 1)
}

func appendInts(key []byte, values ...int64) []byte {
	for _, v := range values {
		key = binary.AppendVarint(key, v)
	}
	return key
}

func flag(set bool) int64 {
	if set {
		return 1
	}
	return 0
}
