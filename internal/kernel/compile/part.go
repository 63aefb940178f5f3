package compile

import (
	"math"
	"slices"

	"github.com/spnsim/spnsim/internal/kernel/calendar"
)

// Part is the share of one LP.
type Part struct {
	Inputs  []int // the LPs that may send to this one, in ascending order
	Outputs []int // the LPs that it may send to, likewise

	Image   []int64 // the blocks of its regions, with no tokens and nothing due
	Regions []int32 // where each block starts
	Origins []int32 // the net's region behind each
	Clocks  int32   // the slots of a calendar's tree that its heads name
	Timers  int32   // the timers that exist from the start

	remotes []Remote
}

// Remote is a region of another LP.
type Remote struct {
	Output int32 // index into Part.Outputs
	Region int32
}

// Remote tells where a negative target leads.
func (p *Part) Remote(target int32) Remote { return p.remotes[^target] }

// placeRegions lays out the blocks in the net's order, except that a region which is no station is followed by
// those that it feeds. A cascade then mostly stays among neighbouring cache lines.
func (c *compiler) placeRegions() {
	c.reserveParts()
	c.blockOf = make([]int32, c.regions.Count)
	placed := make([]bool, c.regions.Count)
	var stack []int32
	for root := range int32(c.regions.Count) {
		stack = append(stack, root)
		for len(stack) > 0 {
			region := stack[len(stack)-1]
			stack = stack[:len(stack)-1]
			if placed[region] {
				continue
			}
			placed[region] = true
			c.place(region)
			if c.isStation[region] {
				continue
			}
			for _, send := range slices.Backward(c.sends) {
				stack = append(stack, send.region)
			}
		}
	}
}

// reserveParts guesses the parts' sizes, so that a large net is not copied again and again as it grows.
func (c *compiler) reserveParts() {
	regions := make([]int, len(c.Parts))
	words := make([]int, len(c.Parts))
	for region := range int32(c.regions.Count) {
		lp := c.lpOf[region]
		regions[lp]++
		words[lp] += int(HeadWords+c.placeCount(region)) + (len(c.transitionsOf(region))+1)/2
	}
	for lp := range c.Parts {
		c.Parts[lp] = Part{
			Image:   make([]int64, 0, words[lp]),
			Regions: make([]int32, 0, regions[lp]),
			Origins: make([]int32, 0, regions[lp]),
		}
	}
}

// place appends a region's block to its LP's part.
func (c *compiler) place(region int32) {
	c.planSends(region)
	index := c.findShape(region)
	sh, part := &c.Shapes[index], &c.Parts[c.lpOf[region]]

	r := int32(len(part.Image))
	c.blockOf[region] = r
	part.Regions = append(part.Regions, r)
	part.Origins = append(part.Origins, region)
	part.Image = append(part.Image, make([]int64, sh.Words)...)
	*RegionAt(part.Image, r) = Region{Due: calendar.Never, First: int64(c.firstTransition[region]), Shape: index, Slot: part.Clocks}
	if sh.Places == 0 {
		part.Image[r+HeadWords] = math.MaxInt64 // see placeWords
	}
	if sh.HasClock() {
		part.Clocks++
	}
	part.Timers += sh.timers

	// Until connect, a target is a region of the net.
	for i := range sh.Moves {
		targets := Halves(part.Image)[2*int(r)+int(sh.Moves[i].Targets):]
		targets[0] = region // see targetCount
		for j, send := range c.sendsOf(i) {
			targets[j] = send.region
		}
	}
}

// connect points each send of a part at its target's block, and lists the part's channels.
func (c *compiler) connect(lp int) {
	part := &c.Parts[lp]
	idleSlot := part.Clocks
	for _, r := range part.Regions {
		head := RegionAt(part.Image, r)
		sh := &c.Shapes[head.Shape]
		if sh.Station && !sh.HasClock() {
			// A hop sets its target's slot whether or not anything is due there, so those without a clock share one.
			head.Slot = idleSlot
			part.Clocks = idleSlot + 1
		}
		targets := Halves(part.Image)[2*int(r+HeadWords+placeWords(sh.Places)):][:sh.targets]
		for i, region := range targets {
			targets[i] = c.blockOf[region]
			if other := c.lpOf[region]; int(other) != lp {
				targets[i] = ^int32(len(part.remotes))
				part.remotes = append(part.remotes, Remote{Output: other, Region: c.blockOf[region]})
				part.Outputs = append(part.Outputs, int(other))
			}
		}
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

// placeWords gives a region without places one word of endless tokens, so that a hop can treat a source like any queue.
func placeWords(places int32) int32 { return max(places, 1) }

// targetCount gives a move without sends its own region for a target, so that a hop can treat a sink like any move.
func targetCount(sends int) int32 { return int32(max(sends, 1)) }
