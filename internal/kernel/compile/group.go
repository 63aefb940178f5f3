package compile

import (
	"slices"

	"github.com/spnsim/spnsim/internal/kernel/random"
	"github.com/spnsim/spnsim/internal/net/expr"
	"github.com/spnsim/spnsim/petri"
)

// Group is a set of transitions that are enabled together and keep their proportions, so that one test serves them all.
// Each delay transition is a group by itself.
type Group struct {
	Timing petri.Timing

	// What enables it, and how many servers it then keeps busy.
	Bounds     []Bound
	Takes      []Change // the constant in arcs, which set the degree
	Claims     []Claim  // those from crowded places, which are not among Takes
	Guard      *expr.Expr
	Variable   []Effect // the arcs whose weights read the marking
	Capacities []Capacity
	Servers    int64

	// Its rate or weight for each busy server is Value times Factor.
	Value  float64
	Factor *expr.Expr // or nil

	Members []int32       // moves
	Shares  random.Shares // of the members
	Leaf    int32         // its node; None for a delay transition without a gate
	Gate    int32         // the node that tests what it asks of crowded places, or None
	Timer   *Timer        // nil unless it is a delay transition

	inline struct { // see inlineShortLists
		bounds  [2]Bound
		members [2]int32
	}
}

// Bound holds while Least <= tokens <= Most. It stands for all constant in, read and inhibit arcs, and most capacities.
type Bound struct {
	Place       int32
	Least, Most int64
}

// Capacity is one whose test depends on the marking in more than its own place's count.
type Capacity struct {
	Place   int32
	Limit   int64
	Effects []Effect // the transition's arcs on the place
}

// Timer is how a delay transition draws its timers, and where it keeps them.
type Timer struct {
	Law    petri.Law
	Args   []float64    // if all are constant
	Exprs  []*expr.Expr // otherwise
	Age    bool
	Rank   uint64 // of its priority, in the high bits
	Weight float64
	List   int32 // where its words lie in the block
}

// draft is a group while its shape is built.
type draft struct {
	Group
	priority int64
	factors  []*expr.Expr
	shares   []float64 // the constant factor of each member
	gate     *draft    // or nil
}

func (c *compiler) buildGroups(sh *Shape, region int32) {
	drafts := c.draftGroups(region)
	dependants := make([]int32, sh.Places)
	for _, d := range drafts {
		for _, place := range d.reads() {
			dependants[place]++
		}
	}
	crowded := func(place int32) bool { return dependants[place] > crowd }
	for i, d := range drafts {
		d.splitGate(crowded)
		d.splitClaims(crowded)
		d.finish()
		for _, place := range d.reads() {
			sh.Readers[place] = append(sh.Readers[place], int32(i))
		}
	}
	sh.buildTrees(drafts)
	sh.buildSupplies(drafts)
	sh.Words += int32(len(sh.Nodes))
	for _, d := range drafts {
		if d.Timer != nil {
			d.Timer.List = sh.Words
			sh.Words += timerWordsFor(d.Servers)
			sh.timers++
		}
		sh.Groups = append(sh.Groups, d.Group)
	}
}

// draftGroups gives each transition a group, unless an earlier one has the same conditions and factors.
func (c *compiler) draftGroups(region int32) (drafts []*draft) {
	byKey := map[string]*draft{}
	for i, t := range c.transitionsOf(region) {
		d := c.draftOf(region, t)
		if d.Timer == nil && d.Capacities == nil {
			key := d.key()
			if twin := byKey[key]; twin != nil {
				twin.Members = append(twin.Members, int32(i))
				twin.shares = append(twin.shares, d.shares[0])
				continue
			}
			byKey[key] = d
		}
		d.Members = []int32{int32(i)}
		drafts = append(drafts, d)
	}
	return drafts
}

func (c *compiler) draftOf(region, t int32) *draft {
	rule := c.Net.RuleOf(t)
	d := &draft{
		Group:  Group{Timing: rule.Timing, Servers: Servers(c.Net, t), Guard: c.localise(rule.Guard), Leaf: None, Gate: None},
		shares: []float64{1},
	}
	for _, onPlace := range byPlace(c.effectsOf(region, t)) {
		place := c.Net.ArcsOf(t)[onPlace[0].Arc].Place
		d.addConditions(onPlace, c.Net.Places[place].Capacity)
	}
	if d.Servers == 1 {
		d.Takes = nil // the bounds tell all
	}
	switch rule.Timing {
	case petri.Immediate:
		d.priority = rule.Priority
		d.addFactors(c.localise(rule.Weight))
	case petri.Rate:
		d.addFactors(c.localise(rule.Rate))
	case petri.Delay:
		d.Timer = c.timerOf(rule)
	}
	return d
}

func (c *compiler) timerOf(rule *petri.Rule) *Timer {
	timer := &Timer{Law: rule.Delay.Law, Age: rule.Age, Rank: c.rank(rule.Priority), Weight: rule.Weight.Value}
	constant := !slices.ContainsFunc(rule.Delay.Args, func(e *expr.Expr) bool { return e.Op != expr.Const })
	for _, arg := range rule.Delay.Args {
		if constant {
			timer.Args = append(timer.Args, arg.Value)
		} else {
			timer.Exprs = append(timer.Exprs, c.localise(arg))
		}
	}
	return timer
}

// addConditions adds what a transition's arcs on one place ask of it.
func (d *draft) addConditions(effects []Effect, capacity int64) {
	b := Bound{Place: effects[0].Place, Most: petri.Infinite}
	for _, e := range effects {
		switch {
		case e.Kind == petri.Reset || e.Kind == petri.Out:
		case e.Expr != nil:
			d.Variable = append(d.Variable, e)
		case e.Kind == petri.Inhibit:
			b.Most = e.Weight - 1
		case e.Kind == petri.Read:
			b.Least = max(b.Least, e.Weight)
		case e.Kind == petri.In:
			b.Least = max(b.Least, e.Weight)
			d.Takes = append(d.Takes, Change{e.Place, e.Weight})
		}
	}
	if capacity != petri.Infinite && effects[len(effects)-1].Kind == petri.Out {
		if gain, fixed := fixedGain(effects); !fixed {
			d.Capacities = append(d.Capacities, Capacity{b.Place, capacity, effects})
		} else if gain > 0 {
			b.Most = min(b.Most, capacity-gain)
		}
	}
	if b.Least > 0 || b.Most != petri.Infinite {
		d.Bounds = append(d.Bounds, b)
	}
}

// addFactors takes a product apart, so that transitions that differ only by a constant share a group.
func (d *draft) addFactors(e *expr.Expr) {
	usable := func(share float64) bool { return share > leastShare && share < greatestShare }
	switch {
	case e.Op == expr.Const && usable(d.shares[0]*e.Value):
		d.shares[0] *= e.Value
	case e.Op == expr.Div && e.Args[1].Op == expr.Const && usable(d.shares[0]/e.Args[1].Value):
		d.shares[0] /= e.Args[1].Value
		d.addFactors(e.Args[0])
	case e.Op == expr.Mul:
		for _, arg := range e.Args {
			d.addFactors(arg)
		}
	default:
		d.factors = append(d.factors, e)
	}
}

// key is equal for drafts that may be one group.
func (d *draft) key() string {
	key := appendInts(nil, int64(d.Timing), d.priority, d.Servers, int64(len(d.Bounds)), int64(len(d.Takes)), int64(len(d.Variable)))
	for _, b := range d.Bounds {
		key = appendInts(key, int64(b.Place), b.Least, b.Most)
	}
	for _, take := range d.Takes {
		key = appendInts(key, int64(take.Place), take.Tokens)
	}
	for _, e := range d.Variable {
		key = e.Expr.AppendKey(appendInts(key, int64(e.Kind), int64(e.Place)))
	}
	key = d.Guard.AppendKey(key)
	for _, factor := range d.factors {
		key = factor.AppendKey(key)
	}
	return string(key)
}

// reads returns the places that the group's value depends on.
func (d *draft) reads() (places []int32) {
	add := func(place int32) { places = append(places, place) }
	for _, b := range d.Bounds {
		add(b.Place)
	}
	for _, take := range d.Takes {
		add(take.Place)
	}
	for _, e := range d.Variable {
		add(e.Place)
		e.Expr.Vars(add)
	}
	for _, capacity := range d.Capacities {
		add(capacity.Place)
		for _, e := range capacity.Effects {
			e.Expr.Vars(add)
		}
	}
	d.Guard.Vars(add)
	for _, factor := range d.factors {
		factor.Vars(add)
	}
	slices.Sort(places)
	return slices.Compact(places)
}

func (d *draft) finish() {
	for _, share := range d.shares {
		d.Value += share
	}
	d.Shares = random.NewShares(d.shares)
	d.Factor = joined(expr.Mul, d.factors)
}

func joined(op expr.Op, args []*expr.Expr) *expr.Expr {
	switch len(args) {
	case 0:
		return nil
	case 1:
		return args[0]
	}
	return &expr.Expr{Op: op, Args: slices.Clip(args)}
}
