package wire

// Tally is lp.Tally.
type Tally struct {
	Seconds, Simulating                                 float64
	Committed                                           int64
	Executed, Undone, Rollbacks, Messages, Antimessages int64
}

// Add counts an LP's work in.
func (t *Tally) Add(work *Work) {
	seconds := 0.0
	for _, spent := range work.Seconds {
		seconds += spent
	}
	t.Seconds = max(t.Seconds, seconds)
	t.Committed += work.Committed
	t.Simulating += work.Seconds[Simulation]
	t.Executed += work.Executed
	t.Undone += work.Undone
	t.Rollbacks += work.Rollbacks
	t.Messages += work.Messages
	t.Antimessages += work.Antimessages
}

// Work is what an LP has done since it started.
type Work struct {
	VirtualTime                      float64
	Executed, Committed, Undone      int64 // steps
	Firings                          int64 // executed, committed or not
	Rollbacks                        int64
	Messages, Antimessages, Received int64
	Forecasting                      float64 // in steps, as its control counts it
	Seconds                          Seconds // filled in by the platform
}

// Add counts in what the same LP did before it was started again.
func (w *Work) Add(more *Work) {
	w.Executed += more.Executed
	w.Committed += more.Committed
	w.Undone += more.Undone
	w.Firings += more.Firings
	w.Rollbacks += more.Rollbacks
	w.Messages += more.Messages
	w.Antimessages += more.Antimessages
	w.Received += more.Received
	w.Forecasting += more.Forecasting
	for activity, seconds := range more.Seconds {
		w.Seconds[activity] += seconds
	}
}

// Activity is something that an LP spends time on.
type Activity uint8

// The activities.
const (
	Simulation Activity = iota
	Communication
	Rollback
	Blocking
	Forecasting
	Idling
	Activities
)

// Seconds is an LP's real or modelled time, by activity.
type Seconds [Activities]float64
