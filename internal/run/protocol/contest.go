package protocol

import "github.com/spnsim/spnsim/lp"

// rule is a way of limiting optimism.
type rule int

const (
	optimistic rule = iota // Time Warp
	windowed               // a moving time window
	forecasted             // PADOC
	rules
)

const (
	// A period under one rule lasts so many committed steps, or the share 1/periodsKept of the run so far if that is more.
	shortestPeriod = 400
	periodsKept    = 32
	// A trial is given up once it has lost this share of a period's time.
	allowance = 0.25
	// After a lost trial the champion runs for restFactor times the loss, and the loser waits retryFactor times.
	restFactor  = 20
	retryFactor = 60
	// handicap is by how much a limit must beat Time Warp, which does not need the rounds that the contest calls.
	handicap = 1.03
	// Records fade by these factors, a challenger's at each trial and the champion's at each period.
	challengerFades = 0.5
	championFades   = 0.8
	// A rule is first tried after so many committed steps: soon if it is likely to win, and otherwise once a loss no longer matters.
	soon = 500
	late = 30_000
)

// likelyBelow is the parallelism, useful effort over elapsed time, below which a rule is likely to win:
// waiting is cheap where little overlaps.
var likelyBelow = [rules]float64{windowed: 0.6, forecasted: 0.9}

// period is what was committed in some time.
type period struct{ seconds, steps float64 }

func (s *period) add(o period)        { s.seconds, s.steps = s.seconds+o.seconds, s.steps+o.steps }
func (s *period) fade(factor float64) { s.seconds, s.steps = s.seconds*factor, s.steps*factor }
func (s *period) pace() float64       { return s.seconds / max(s.steps, 1) }

// contest picks the rule that commits steps fastest. Whether waiting pays depends on the critical path through all LPs,
// which none of them sees, so it is tried and timed. Every LP holds the same contest on the same tallies, so all change rule together.
type contest struct {
	costs          lp.Costs
	rule, champion rule

	records [rules]period
	retryAt [rules]float64
	restEnd float64
	current period
	rounds  int    // in the current period
	effort  effort // of the run, at the end of the champion's last period

	// A round tells what the round before it committed, so each interval is judged one round late.
	last     lp.Tally
	interval float64
	ranUnder rule
}

func (c *contest) inTrial() bool { return c.rule != c.champion }

// open reports whether the contest needs rounds even if there is no waste.
func (c *contest) open() bool { return c.rule != optimistic || c.champion != optimistic }

func (c *contest) judge(run lp.Tally) {
	past, under := period{c.interval, float64(run.Committed - c.last.Committed)}, c.ranUnder
	c.interval = run.Seconds - c.last.Seconds
	c.ranUnder = c.rule
	c.last = run
	c.records[under].add(past)
	if under != c.rule {
		return
	}
	c.current.add(past)
	c.rounds++
	length := max(shortestPeriod, float64(run.Committed)/periodsKept)
	finished := c.current.steps >= length && c.rounds >= 2
	pace := c.records[c.champion].pace()
	switch loss := c.current.seconds - float64(pace*c.current.steps); {
	case c.inTrial() && (finished || loss > allowance*pace*length):
		c.endTrial(loss, finished)
	case finished:
		c.challenge()
	}
}

func (c *contest) score(r rule) float64 {
	if r == optimistic {
		return c.records[r].pace()
	}
	return c.records[r].pace() * handicap
}

func (c *contest) endTrial(loss float64, finished bool) {
	now, twoPeriods := c.last.Seconds, 2*c.current.seconds
	c.retryAt[c.rule] = now + max(retryFactor*loss, twoPeriods)
	if finished && c.score(c.rule) < c.score(c.champion) {
		c.retryAt[c.champion] = now + twoPeriods
		c.champion = c.rule
	} else {
		c.restEnd = now + float64(restFactor*loss)
	}
	c.begin(c.champion)
}

// challenge ends a period of the champion's, and starts a trial if one is due.
func (c *contest) challenge() {
	total := newEffort(c.costs, c.last)
	next := c.champion
	if c.champion != optimistic || total.less(c.effort).wasteful() && c.last.Seconds >= c.restEnd {
		next = c.challenger(total)
	}
	if next != c.champion {
		c.records[next].fade(challengerFades)
	}
	c.records[c.champion].fade(championFades)
	c.effort = total
	c.begin(next)
}

// challenger returns the rule that has been due the longest, or the champion if none is.
func (c *contest) challenger(total effort) rule {
	run, next := &c.last, c.champion
	parallelism := total.useful * run.Simulating / float64(max(run.Executed, 1)) / run.Seconds
	for r := range rules {
		eligible := r == optimistic || run.Committed >= late || run.Committed >= soon && parallelism <= likelyBelow[r]
		if eligible && r != c.champion && c.retryAt[r] <= run.Seconds && (next == c.champion || c.retryAt[r] < c.retryAt[next]) {
			next = r
		}
	}
	return next
}

func (c *contest) begin(r rule) {
	c.rule = r
	c.current, c.rounds = period{}, 0
}
