package fire

import (
	"math"
	"slices"

	"github.com/spnsim/spnsim/internal/net/expr"
	"github.com/spnsim/spnsim/petri"
)

// draft is a group while its shape is built.
type draft struct {
	group
	priority int64
	factors  []*expr.Expr
	shares   []float64 // the constant factor of each member
	hub      *draft    // its gate, or nil
}

func (c *compiler) buildGroups(sh *shape, region int32) {
	var drafts []*draft
	byKey := map[string]*draft{}
	for i, t := range c.transitionsOf(region) {
		d := c.draftOf(region, t)
		d.members = []int32{int32(i)}
		key := d.key()
		if twin := byKey[key]; twin != nil && d.timer == nil && d.capacities == nil {
			twin.members, twin.shares = append(twin.members, int32(i)), append(twin.shares, d.shares[0])
			continue
		}
		if d.capacities == nil {
			byKey[key] = d
		}
		drafts = append(drafts, d)
	}
	dependants := make([]int32, sh.places)
	for _, d := range drafts {
		for _, place := range d.reads() {
			dependants[place]++
		}
	}
	sh.readers = make([][]int32, sh.places)
	for i, d := range drafts {
		d.splitGate(dependants)
		d.splitClaims(dependants)
		d.finish()
		for _, place := range d.reads() {
			sh.readers[place] = append(sh.readers[place], int32(i))
		}
	}
	buildTrees(sh, drafts)
	buildSupplies(sh, drafts)
	sh.words += int32(len(sh.nodes))
	for _, d := range drafts {
		if d.timer != nil {
			d.timer.words = sh.words
			sh.words += timerWordsFor(d.servers)
		}
		sh.groups = append(sh.groups, d.group)
	}
}

func (c *compiler) draftOf(region, t int32) *draft {
	rule := c.Net.RuleOf(t)
	d := &draft{group: group{timing: rule.Timing, servers: servers(c.Net, t), guard: c.localise(rule.Guard), leaf: none, gate: none}, shares: []float64{1}}
	for _, onPlace := range byPlace(c.effectsOf(region, t)) {
		d.addConditions(onPlace, c.Net.Places[c.Net.ArcsOf(t)[onPlace[0].arc].Place].Capacity)
	}
	if d.servers == 1 {
		d.takes = nil
	}
	switch rule.Timing {
	case petri.Immediate:
		d.priority = rule.Priority
		d.addFactors(c.localise(rule.Weight))
	case petri.Rate:
		d.addFactors(c.localise(rule.Rate))
	case petri.Delay:
		d.timer = c.timerRuleOf(rule)
	}
	return d
}

// servers returns how many servers of a transition can ever be busy, as far as its kind tells.
func servers(net *petri.Net, t int32) int64 {
	if arcs := net.ArcsOf(t); len(arcs) == 0 || arcs[0].Kind != petri.In || net.RuleOf(t).Timing == petri.Immediate {
		return 1
	}
	return net.RuleOf(t).Servers
}

func (c *compiler) timerRuleOf(rule *petri.Rule) *timerRule {
	t := &timerRule{law: rule.Delay.Law, age: rule.Age, rank: c.rank(rule.Priority), weight: rule.Weight.Value}
	for _, arg := range rule.Delay.Args {
		t.args, t.exprs = append(t.args, arg.Value), append(t.exprs, c.localise(arg))
	}
	if slices.ContainsFunc(t.exprs, func(e *expr.Expr) bool { return e.Op != expr.Const }) {
		t.args = nil
	} else {
		t.exprs = nil
	}
	return t
}

// addConditions adds what a transition's arcs on one place ask of it.
func (d *draft) addConditions(effects []effect, limit int64) {
	b := bound{place: effects[0].place, most: petri.Infinite}
	for _, e := range effects {
		switch {
		case e.kind == petri.Reset || e.kind == petri.Out:
		case e.expr != nil:
			d.variable = append(d.variable, e)
		case e.kind == petri.Inhibit:
			b.most = e.weight - 1
		default:
			b.least = max(b.least, e.weight)
			if e.kind == petri.In {
				d.takes = append(d.takes, change{e.place, e.weight})
			}
		}
	}
	if limit != petri.Infinite && effects[len(effects)-1].kind == petri.Out {
		if gain, fixed := fixedGain(effects); !fixed {
			d.capacities = append(d.capacities, capacity{b.place, limit, effects})
		} else if gain > 0 {
			b.most = min(b.most, limit-gain)
		}
	}
	if b.least > 0 || b.most != petri.Infinite {
		d.bounds = append(d.bounds, b)
	}
}

// addFactors takes a product apart, so that transitions that differ only by a constant share a group.
func (d *draft) addFactors(e *expr.Expr) {
	usable := func(share float64) bool { return share > 0x1p-500 && share < 0x1p500 }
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

func (d *draft) key() string {
	key := appendInts(nil, int64(d.timing), d.priority, d.servers, int64(len(d.bounds)), int64(len(d.takes)), int64(len(d.variable)))
	for _, b := range d.bounds {
		key = appendInts(key, int64(b.place), b.least, b.most)
	}
	for _, take := range d.takes {
		key = appendInts(key, int64(take.place), take.tokens)
	}
	for _, e := range d.variable {
		key = e.expr.AppendKey(appendInts(key, int64(e.kind), int64(e.place)))
	}
	key = d.guard.AppendKey(key)
	for _, factor := range d.factors {
		key = factor.AppendKey(key)
	}
	return string(key)
}

// reads returns the places that the group's value depends on.
func (d *draft) reads() (places []int32) {
	add := func(place int32) { places = append(places, place) }
	for _, b := range d.bounds {
		add(b.place)
	}
	for _, take := range d.takes {
		add(take.place)
	}
	for _, e := range d.variable {
		add(e.place)
		e.expr.Vars(add)
	}
	for _, limit := range d.capacities {
		add(limit.place)
		for _, e := range limit.effects {
			e.expr.Vars(add)
		}
	}
	d.guard.Vars(add)
	for _, factor := range d.factors {
		factor.Vars(add)
	}
	slices.Sort(places)
	return slices.Compact(places)
}

func (d *draft) finish() {
	for _, share := range d.shares {
		d.value += share
	}
	d.upTo, d.factor = thresholds(d.shares), joined(expr.Mul, d.factors)
}

// thresholds cuts the range of a uint64 in proportion to the shares.
func thresholds(shares []float64) []uint64 {
	total, sum := 0.0, 0.0
	for _, share := range shares {
		total += share
	}
	var upTo []uint64
	for i := 0; i+1 < len(shares); i++ {
		sum += shares[i]
		upTo = append(upTo, uint64(min(sum/total*0x1p64, math.Nextafter(0x1p64, 0))))
	}
	return upTo
}

// choose returns the index of the share in which random bits fall.
func choose(upTo []uint64, bits uint64) (index int) {
	for len(upTo) > 8 {
		half := len(upTo) / 2
		if bits < upTo[half] {
			upTo = upTo[:half]
		} else {
			upTo, index = upTo[half+1:], index+half+1
		}
	}
	for _, threshold := range upTo {
		index += int(flag(bits >= threshold))
	}
	return index
}
