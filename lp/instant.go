package lp

// cascade is the timed firing at whose consequences GVT stands, and the firings that were committed when it got there.
type cascade struct {
	time     float64
	tie      uint64
	before   uint64
	reported bool
}

const (
	// A cascade is long once a chain in it has this many firings, or it has this many and a few for each transition.
	longCascade, longCascadePerTransition = 10_000, 4
	// It must also hold a share of all firings so far that makes it cheap to run them all again.
	longCascadeShare = 32
)

// watchInstant tells the sink of an instant that may never end. A loop in zero time that crosses between LPs
// would take far longer to reach its limit than it does in one.
func (c *Coordinator) watchInstant() error {
	in, gvt := &c.cascade, &c.verdict.GVT
	if gvt.Time != in.time || gvt.Tie != in.tie {
		*in = cascade{time: gvt.Time, tie: gvt.Tie, before: c.totals.Firings}
	}
	firings := c.totals.Firings - in.before
	long := gvt.Hops >= longCascade || firings >= uint64(longCascade+longCascadePerTransition*len(c.program.Net.Transitions))
	cheap := firings >= c.totals.Firings/longCascadeShare
	if !long || !cheap || in.reported || gvt.Time > c.verdict.Horizon || c.sink.LongInstant == nil {
		return nil
	}
	in.reported = true
	return c.sink.LongInstant(gvt.Time)
}
