package compile

import (
	"slices"

	"github.com/spnsim/spnsim/internal/kernel/random"
	"github.com/spnsim/spnsim/petri"
)

// Constant rates and weights between these can be summed, inverted and multiplied by a count without overflow.
const leastShare, greatestShare = 0x1p-500, 0x1p500

func (c *compiler) findStations() {
	c.isStation = make([]bool, c.regions.Count)
	c.isQuiet = make([]bool, c.regions.Count)
	c.stationRate = make([]float64, c.regions.Count)
	for region := range int32(c.regions.Count) {
		c.stationRate[region], c.isStation[region] = c.rateIfStation(region)
		c.isQuiet[region] = c.isStation[region] && (!c.sendsEarly || !c.feedsOtherLP(region))
	}
}

// rateIfStation tests what Shape.Station asks.
func (c *compiler) rateIfStation(region int32) (total float64, isStation bool) {
	transitions := c.transitionsOf(region)
	for _, t := range transitions {
		rule := c.Net.RuleOf(t)
		if rule.Timing != petri.Rate || rule.Guard != nil || rule.Servers != c.Net.RuleOf(transitions[0]).Servers {
			return 0, false
		}
		rate, constant := rule.Rate.Constant()
		if !constant || rate < leastShare || rate > greatestShare || !c.onlyPassesTokensOn(region, t) {
			return 0, false
		}
		total += rate
	}
	return total, true
}

// onlyPassesTokensOn reports whether a transition's arcs take one token from each place of its region, and give constant numbers to others.
func (c *compiler) onlyPassesTokensOn(region, t int32) bool {
	taken := int32(0)
	for _, arc := range c.Net.ArcsOf(t) {
		switch {
		case arc.Kind == petri.In && arc.Weight == 1:
			taken++
		case arc.Kind != petri.Out || arc.Expr != nil || c.regions.OfPlace[arc.Place] == region:
			return false
		}
	}
	return taken == c.placeCount(region)
}

func (c *compiler) feedsOtherLP(region int32) bool {
	leaves := func(arc petri.Arc) bool { return c.lpOf[c.regions.OfPlace[arc.Place]] != c.lpOf[region] }
	return slices.ContainsFunc(c.transitionsOf(region), func(t int32) bool { return slices.ContainsFunc(c.Net.ArcsOf(t), leaves) })
}

func (c *compiler) service(station int32) Service {
	service := Service{Wait: 1 / c.stationRate[station]}
	if transitions := c.transitionsOf(station); len(transitions) > 0 {
		service.Servers = Servers(c.Net, transitions[0])
	}
	return service
}

func (c *compiler) buildStation(sh *Shape, region int32) {
	var rates []float64
	for _, t := range c.transitionsOf(region) {
		rates = append(rates, c.Net.RuleOf(t).Rate.Value)
	}
	sh.Shares = random.NewShares(rates)
	sh.Service = c.service(region)
}
