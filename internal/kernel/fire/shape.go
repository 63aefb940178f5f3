package fire

import (
	"math"
	"slices"

	"github.com/spnsim/spnsim/internal/kernel/random"
	"github.com/spnsim/spnsim/internal/net/expr"
	"github.com/spnsim/spnsim/petri"
)

// shapeKey spells out, in c.key, all that buildShape reads of a region.
func (c *compiler) shapeKey(region int32) {
	key := appendInts(c.key[:0], int64(c.placeCount(region)))
	for i, t := range c.transitionsOf(region) {
		arcs, sends := c.Net.ArcsOf(t), c.sendsOf(i)
		key = appendInts(c.appendRule(key, c.Net.Transitions[t].Rule), int64(len(arcs)), int64(len(sends)),
			flag(c.crosses(region, i)), flag(c.direct(region, i)), int64(c.shapeClass(t)))
		for _, arc := range arcs {
			place := c.placeIn(region, arc.Place)
			key = c.localise(arc.Expr).AppendKey(appendInts(key, int64(arc.Kind), int64(place), arc.Weight))
			if arc.Kind == petri.Out && place != none {
				key = appendInts(key, c.Net.Places[arc.Place].Capacity)
			}
		}
		for _, send := range sends {
			servers, wait := c.queueAt(region, i, send.region)
			key = appendInts(key, int64(send.inlet), int64(send.arc), servers, int64(math.Float64bits(wait)))
		}
	}
	c.key = key
}

func (c *compiler) appendRule(key []byte, index int32) []byte {
	if id := c.ruleID[index]; id != 0 {
		return appendInts(key, int64(id))
	}
	rule, constant := &c.Net.Rules[index], true
	spelled := appendInts(nil, int64(rule.Timing), flag(rule.Age), rule.Priority, rule.Servers, int64(rule.Delay.Law))
	for _, e := range append([]*expr.Expr{rule.Rate, rule.Weight, rule.Guard}, rule.Delay.Args...) {
		spelled = c.localise(e).AppendKey(spelled)
		constant = constant && (e == nil || e.Op == expr.Const)
	}
	id := c.ruleByKey[string(spelled)]
	if id == 0 {
		id = int32(len(c.ruleByKey) + 1)
		c.ruleByKey[string(spelled)] = id
	}
	if constant {
		c.ruleID[index] = id
	}
	return appendInts(key, int64(id))
}

func (c *compiler) placeIn(region, place int32) int32 {
	if c.regions.OfPlace[place] != region {
		return none
	}
	return c.localPlace[place]
}

func (c *compiler) localise(e *expr.Expr) *expr.Expr {
	if e == nil {
		return nil
	}
	return e.Renumber(func(place int32) int32 { return c.localPlace[place] })
}

// crosses reports whether a move sends to another LP.
func (c *compiler) crosses(region int32, move int) bool {
	return slices.ContainsFunc(c.sendsOf(move), func(s plannedSend) bool { return c.lpOf[s.region] != c.lpOf[region] })
}

// direct reports whether a move goes from a station to stations of the same LP alone, none of which sends early.
func (c *compiler) direct(region int32, move int) bool {
	return c.quiet[region] && c.fitsSprint(move) &&
		!slices.ContainsFunc(c.sendsOf(move), func(s plannedSend) bool { return !c.quiet[s.region] || c.lpOf[s.region] != c.lpOf[region] })
}

func (sh *shape) hasClock() bool { return sh.station && len(sh.moves) > 0 || sh.rateRoot != none }

func (c *compiler) buildShape(region int32) shape {
	transitions := c.transitionsOf(region)
	sh := shape{station: c.isStation[region], places: c.placeCount(region), rateRoot: none, immediateRoot: none}
	sh.moves = make([]Move, len(transitions))
	for i, t := range transitions {
		sh.moves[i] = c.buildMove(region, i, t, 2*(headWords+sh.places)+sh.sends)
		sh.sends += int32(len(sh.moves[i].sends))
	}
	sh.values = headWords + sh.places + (sh.sends+1)/2
	sh.words = sh.values
	if sh.station {
		c.buildStation(&sh, region)
	} else {
		c.buildGroups(&sh, region)
	}
	c.planEarly(&sh, region)
	c.assignRole(&sh, region)
	return sh
}

// queueAt returns the servers and the wait of a queue that a direct move reaches, or else 0.
func (c *compiler) queueAt(region int32, move int, target int32) (int64, float64) {
	if c.placeCount(target) != 1 || !c.direct(region, move) {
		return 0, 0
	}
	return c.service(target)
}

// service returns a station's servers, and its mean time to a firing with one of them busy.
func (c *compiler) service(region int32) (count int64, wait float64) {
	if transitions := c.transitionsOf(region); len(transitions) > 0 {
		count = servers(c.Net, transitions[0])
	}
	return count, 1 / c.stationRate[region]
}

func (c *compiler) buildStation(sh *shape, region int32) {
	var rates []float64
	for _, t := range c.transitionsOf(region) {
		rates = append(rates, c.Net.RuleOf(t).Rate.Value)
	}
	sh.servers, sh.wait = c.service(region)
	sh.upTo = thresholds(rates)
}

func (c *compiler) buildMove(region int32, index int, t, targets int32) Move {
	move := Move{index: int32(index), targets: targets, class: c.shapeClass(t), direct: c.direct(region, index)}
	var effects []effect
	for _, e := range c.effectsOf(region, t) {
		if e.kind != petri.Read && e.kind != petri.Inhibit {
			effects = append(effects, e)
		}
	}
	for i, planned := range c.sendsOf(index) {
		s := send{inlet: planned.inlet, effect: none, code: random.Mix(uint64(targets)+uint64(i)-planned.part) + planned.part}
		if planned.arc != none {
			carried, _ := slices.BinarySearchFunc(effects, planned.arc, func(e effect, arc int32) int { return int(e.arc - arc) })
			s.effect = int32(carried)
		}
		if s.servers, s.wait = c.queueAt(region, index, planned.region); s.servers > 0 {
			s.tokens = c.inlets[s.inlet].gifts[0].tokens
		}
		move.sends = append(move.sends, s)
	}
	if !c.Net.FixedEffect(t) {
		move.effects = effects
		return move
	}
	for _, onPlace := range byPlace(effects) {
		if gain, _ := fixedGain(onPlace); gain != 0 {
			move.changes = append(move.changes, change{onPlace[0].place, gain})
		}
	}
	return move
}

func (c *compiler) effectsOf(region, t int32) []effect {
	arcs := c.Net.ArcsOf(t)
	effects := make([]effect, len(arcs))
	for i, arc := range arcs {
		effects[i] = effect{kind: arc.Kind, place: c.placeIn(region, arc.Place), arc: int32(i), weight: arc.Weight, expr: c.localise(arc.Expr)}
	}
	return effects
}

// byPlace returns the effects on each place of the region, in the order of their kinds.
func byPlace(effects []effect) (groups [][]effect) {
	local := slices.DeleteFunc(slices.Clone(effects), func(e effect) bool { return e.place == none })
	slices.SortStableFunc(local, func(a, b effect) int { return int(a.place - b.place) })
	for start, end := 0, 0; start < len(local); start = end {
		for end < len(local) && local[end].place == local[start].place {
			end++
		}
		groups = append(groups, local[start:end:end])
	}
	return groups
}

// fixedGain returns what the effects on one place add to it, if that is the same in every marking.
func fixedGain(effects []effect) (gain int64, fixed bool) {
	for _, e := range effects {
		switch {
		case e.kind == petri.Read || e.kind == petri.Inhibit:
		case e.kind == petri.Reset || e.expr != nil:
			return 0, false
		case e.kind == petri.In:
			gain -= e.weight
		default:
			gain += e.weight
		}
	}
	return gain, true
}
