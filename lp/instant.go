package lp

// instant is the time at which GVT stands, and the firings that were committed when it got there.
type instant struct {
	time     float64
	before   uint64
	reported bool
}

// An instant is long once it has this many firings, and a share of all so far that makes it cheap to run them all again.
const longInstant, longInstantShare = 10_000, 32

// watchInstant tells the sink of an instant that may never end. A loop in zero time that crosses between LPs
// would take far longer to reach its limit than it does in one.
func (c *Coordinator) watchInstant() error {
	in, now := &c.instant, c.verdict.GVT.Time
	if now != in.time {
		*in = instant{time: now, before: c.totals.Firings}
	}
	if in.reported || now > c.verdict.Horizon || c.sink.LongInstant == nil || c.totals.Firings-in.before < max(longInstant, c.totals.Firings/longInstantShare) {
		return nil
	}
	in.reported = true
	return c.sink.LongInstant(now)
}
