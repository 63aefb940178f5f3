package page

import (
	"context"
	"sync"
	"sync/atomic"
	"time"
)

const (
	defaultSlowdown = 30
	maxSlowdown     = 1e6
	longestWait     = time.Second            // between two events, so that a slow run never looks hung
	shortestWait    = 10 * time.Millisecond  // shorter ones add up, and are taken together
	mostCatchUp     = 200 * time.Millisecond // that a run may make up for after it fell behind
)

// pace is what the user has asked of a session's runs. It never changes, but is replaced.
type pace struct {
	paused   bool
	slowdown float64 // wall seconds for one of the run's own; 0 for full speed
	steps    int     // granted so far
	replaced chan struct{}
}

func (p *pace) full() bool { return !p.paused && p.slowdown == 0 }

// throttle holds the pace, for runs to read without a lock.
type throttle struct {
	mutex sync.Mutex
	atomic.Pointer[pace]
}

func newThrottle() *throttle {
	t := &throttle{}
	t.Store(&pace{slowdown: defaultSlowdown, replaced: make(chan struct{})})
	return t
}

func (t *throttle) change(edit func(*pace)) {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	old := t.Load()
	next := *old
	next.replaced = make(chan struct{})
	edit(&next)
	t.Store(&next)
	close(old.replaced)
}

// pacer holds one run to a throttle.
type pacer struct {
	throttle *throttle
	seen     *pace
	steps    int
	clock    float64
	due      time.Time
	held     time.Duration // for how long it has made the run wait
}

// pass returns when the event at this reading of the run's clock may be shown.
func (p *pacer) pass(ctx context.Context, clock float64) {
	asked, advance := p.throttle.Load(), clock-p.clock
	p.clock = clock
	if asked.full() {
		p.steps = asked.steps
		return
	}
	began := time.Now()
	defer func() { p.held += time.Since(began) }()
	if asked != p.seen || began.Sub(p.due) > mostCatchUp {
		p.seen, p.due = asked, began
	}
	p.due = p.due.Add(time.Duration(min(advance*asked.slowdown, longestWait.Seconds()) * float64(time.Second)))
	for ; ctx.Err() == nil; asked = p.throttle.Load() {
		var due <-chan time.Time
		switch wait := time.Until(p.due); {
		case asked.paused && p.steps < asked.steps:
			p.steps++
			return
		case asked.paused:
		case asked != p.seen || wait < shortestWait:
			p.steps = asked.steps
			return
		default:
			due = time.After(wait)
		}
		select {
		case <-due:
		case <-asked.replaced:
		case <-ctx.Done():
		}
	}
}
