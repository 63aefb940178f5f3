package fire

import (
	"sync"

	"github.com/spnsim/spnsim/internal/net/commit"
	"github.com/spnsim/spnsim/internal/net/expr"
	"github.com/spnsim/spnsim/petri"
)

// Program is a net compiled for one assignment of regions to LPs. Goroutines may share it.
// It numbers transitions region by region, whatever the assignment.
type Program struct {
	Net   *petri.Net
	Parts []Part
	// Lookahead is the least time between the step that sends a message to another LP and the message's timestamp.
	Lookahead float64
	// Early says that some message leaves before its firing.
	Early bool

	limits      Limits
	classes     commit.Classes
	transitions []int32 // the net's index of each transition
	places      []int32 // the net's index of each place, region by region
	firstPlace  []int32 // by region of the net, into places
	shapes      []shape
	inlets      []inlet
	classOf     []int32   // by transition, where there are so many classes that shapes could not be shared if they held them
	released    sync.Pool // of machines
	rankBits    uint      // the high bits of a timer's tie, which hold its priority
}

// Limits end a run that would otherwise never end, or fill the memory.
type Limits struct {
	Chain  int64 // firings in one causal chain in which no time passes
	Timers int64 // timers of one transition
	// Tree ends no run: a machine with more clocks and timers than this keeps them in a wheel. 0 means mostInTree.
	Tree int32
}

// Part is the share of one LP.
type Part struct {
	Inputs  []int // the LPs that may send to this one, in ascending order
	Outputs []int // the LPs that it may send to, likewise

	image   []int64 // the blocks of its regions, with no tokens and nothing due
	regions []int32 // where each block starts
	origin  []int32 // the net's region behind each
	remotes []Remote
	routes  *routes // or nil
	clocks  int32   // which have the first slots of a tree
	alarms  int32   // its clocks, and the timers that exist from the start
}

// Regions returns the number of regions in the part.
func (p *Part) Regions() int { return len(p.regions) }

// Remote is a region of another LP.
type Remote struct {
	Output int32 // index into Part.Outputs
	Region int32
}

// shape is all that is common to regions that differ only in their neighbours, as the members of a family do.
// Its places, words and transitions count from the region's own first.
type shape struct {
	role    role
	station bool
	early   bool // of a station: its next departure is certain, and may go to another LP
	places  int32
	servers int64    // of a station, a junction or a server
	wait    float64  // of a station: the mean time to a firing with one busy server
	upTo    []uint64 // of a station or a junction: see choose
	moves   []Move
	only    Move // its first move again, which is one load nearer

	sends int32 // of all its moves
	// In words from the start of a region's block.
	values, words           int32
	rateRoot, immediateRoot int32 // nodes, or none
	groups                  []group
	nodes                   []node    // node i keeps its value in word values+i
	readers                 [][]int32 // by place: the groups (i) and the gates and supplies (^i, a node) to re-examine when it changes
}

const none = -1

// Move is what firing one transition does.
type Move struct {
	sends   []send
	local   bool  // its sends are few and stay in the LP, so Sprint can take it
	direct  bool  // and they go from a station to stations, none of which sends early
	early   bool  // sends to other LPs leave when the firing is scheduled
	index   int32 // among the transitions of its region
	targets int32 // where the targets of its sends lie, in half words from the start of the region's block
	class   int32
	changes []change
	effects []effect // in place of changes, if the effect is not fixed
	room    struct { // see gather
		changes [2]change
		sends   [1]send
	}
}

// send is one token message of a move.
type send struct {
	inlet  int32
	effect int32  // the one whose weight is the Amount, or none
	code   uint64 // sets its identity apart; the pieces of one message count up from one code
	// A direct send to a queue, a station of one place, has at hand what it gives and the queue's own. Otherwise they are 0.
	tokens, servers int64
	wait            float64
}

// inlet is what a message does to its region. A message has room for one marking-dependent amount, so a firing with
// several for one region sends a piece for each. Their keys are adjacent, and only the last makes the region react.
type inlet struct {
	gifts    []change
	variable int32 // the place that gets Message.Amount, or none
	partial  bool
	touched  []int32  // the places of all pieces
	room     struct { // see gather
		gifts   [2]change
		touched [2]int32
	}
}

type change struct {
	place  int32
	tokens int64
}

// effect is an arc of a transition as its region sees it.
type effect struct {
	kind   petri.ArcKind
	place  int32 // none for a place of another region
	arc    int32 // among the transition's arcs
	weight int64
	expr   *expr.Expr
}

// group is a set of transitions that are enabled together and keep their proportions, so that one test serves them all.
// Each delay transition is a group by itself.
type group struct {
	timing     petri.Timing
	bounds     []bound
	takes      []change // the constant in arcs, which set the degree
	claims     []claim  // those from crowded places, which are not among takes
	guard      *expr.Expr
	variable   []effect // the arcs whose weights read the marking
	capacities []capacity
	servers    int64
	value      float64    // the constant factor of the members' rates or weights, summed
	factor     *expr.Expr // the rest of it, or nil
	members    []int32
	upTo       []uint64
	leaf       int32 // its node; none for a delay transition without a gate
	gate       int32 // the node that tests what it asks of crowded places, or none
	timer      *timerRule
	room       struct { // see gather
		bounds  [2]bound
		members [2]int32
	}
}

// bound holds while least <= tokens <= most.
type bound struct {
	place       int32
	least, most int64
}

// capacity is one whose test depends on the marking in more than its own place's count.
type capacity struct {
	place   int32
	limit   int64
	effects []effect // the transition's arcs that change the place
}

// timerRule is how a delay transition draws its timers, and where it keeps them.
type timerRule struct {
	law    petri.Law
	args   []float64    // if all are constant
	exprs  []*expr.Expr // otherwise
	age    bool
	rank   uint64 // of its priority, in the high bits
	weight float64
	words  int32 // where its list lies in the region's block
}
