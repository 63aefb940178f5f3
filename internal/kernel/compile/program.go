package compile

import (
	"slices"

	"github.com/spnsim/spnsim/petri"
)

// None stands for no place, node, arc or transition.
const None = -1

// Program is a net compiled for one assignment of regions to LPs.
// It numbers transitions region by region, whatever the assignment.
type Program struct {
	Net    *petri.Net
	Limits Limits
	Parts  []Part // by LP
	Shapes []Shape
	Queues []*Queue // by shape
	Inlets []Inlet

	Transitions []int32 // the net's index of each

	Classes    int
	PlaceClass []Class // by the net's index
	// TransitionClass is nil unless there are so many classes that regions could not share shapes if moves held them.
	TransitionClass []Class

	// Lookahead is the least time between the step that sends a message to another LP and the message's timestamp.
	Lookahead float64
	// Early says that some message leaves before its firing.
	Early bool
	// Choices says that some queue has several hops, and Joins that some hop leads to a station with several places.
	Choices, Joins bool
	// RankBits is how many of the high bits of a timer's tie hold the rank of its priority.
	RankBits uint

	places     []int32 // the net's index of each place, region by region
	firstPlace []int32 // by region of the net, into places
}

// Limits end a run that would otherwise never end, or fill the memory.
type Limits struct {
	Chain  int64 // firings in one causal chain in which no time passes
	Timers int64 // timers of one transition
	// Tree ends no run: an LP with more clocks and timers than this keeps them in a wheel. 0 means the usual number.
	Tree int32
}

// usualTreeLimit was measured on the torus, where a wheel is the faster from about here on.
const usualTreeLimit = 1024

// PlacesOf returns the net's index of each place of one of the net's regions.
func (p *Program) PlacesOf(region int32) []int32 {
	return p.places[p.firstPlace[region]:p.firstPlace[region+1]]
}

// PlacesAt is PlacesOf for the region whose block starts at word r of a part. It is slow, and meant for errors.
func (p *Program) PlacesAt(part *Part, r int32) []int32 {
	i, _ := slices.BinarySearch(part.Regions, r)
	return p.PlacesOf(part.Origins[i])
}

// Class is one of commit.Classes. If the time of its records matters, its bits are inverted, which makes it negative.
type Class int32
