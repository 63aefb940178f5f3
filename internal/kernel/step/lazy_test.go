package step

import (
	"math"
	"reflect"
	"testing"

	"github.com/spnsim/spnsim/internal/kernel/calendar"
	"github.com/spnsim/spnsim/internal/kernel/compile"
	"github.com/spnsim/spnsim/internal/kernel/wire"
)

// After every rollbackPeriod timed firings, the last rollbackSize are undone with their cascades, and then run again.
const rollbackPeriod, rollbackSize = 128, 16

// mostPosts is more than the messages that are ever pending at once in these nets.
const mostPosts = 8

// A post has the words of a timer, up to its slot in the tree.
const postWords = compile.TimerSlot + 1

// scheme is how a rig saves state and passes messages. The zero value is the kernel's way.
type scheme struct {
	copying   bool // copy a region after each of its steps, in place of saving what is about to change
	ungrouped bool // put each message through the calendar
}

// rig drives one stepper step by step, with rollbacks. Its nets have no transition with several timers.
type rig struct {
	scheme
	*Stepper
	taken  []rigStep
	copies []*regionCopy // by region, the latest
	free   *regionCopy
	queue  wire.Queue

	posts     [mostPosts]wire.Message // those in the calendar
	posted    int
	firstPost int32 // the alarm of posts[0]
}

type rigStep struct {
	region int32
	timed  bool
	after  *regionCopy
}

// regionCopy cannot live on a stack, since a region's latest must stay however old it is.
type regionCopy struct {
	words []int64
	older *regionCopy
}

func newRig(tb testing.TB, name string, s scheme) *rig {
	tb.Helper()
	r := &rig{scheme: s, Stepper: begin(compiled(tb, name), 1, nil).Stepper}
	r.firstPost = r.Grow(mostPosts * postWords)
	for post := range int32(mostPosts) {
		r.initTimer(r.firstPost+postWords*post, 0)
	}
	r.Logging = !s.copying
	if s.copying {
		r.copies = make([]*regionCopy, len(r.Words)/int(compile.HeadWords))
		for _, region := range r.part.Regions {
			r.copyRegion(region)
		}
	}
	return r
}

func (r *rig) block(region int32) []int64 { return r.Words[region:][:r.shapeOf(region).Words] }

func (r *rig) copyRegion(region int32) *regionCopy {
	c := r.free
	if c == nil {
		c = &regionCopy{}
	}
	latest := &r.copies[region/compile.HeadWords]
	r.free, c.older, *latest = c.older, *latest, c
	c.words = append(c.words[:0], r.block(region)...)
	return c
}

func (r *rig) release(c *regionCopy) { c.older, r.free = r.free, c }

// restoreRegion drops a region's latest copy, and goes back to the one before.
func (r *rig) restoreRegion(region int32) {
	latest := &r.copies[region/compile.HeadWords]
	older := (*latest).older
	r.release(*latest)
	*latest = older
	restoreAlarm := func(at int32) {
		if due := older.words[at]; due != r.Words[region+at] {
			r.ScheduleTimer(region+at, calendar.Time(due), uint64(older.words[at+compile.TimerTie]))
		}
	}
	restoreAlarm(0)
	groups := r.shapeOf(region).Groups
	for i := range groups {
		if timer := groups[i].Timer; timer != nil {
			restoreAlarm(timer.List + compile.OnlyTimer)
		}
	}
	copy(r.block(region), older.words)
}

func (r *rig) noteStep(timed bool) {
	step := rigStep{region: r.key.Region, timed: timed}
	if r.copying {
		step.after = r.copyRegion(step.region)
	}
	r.taken = append(r.taken, step)
}

// takeInstant takes a timed firing and its cascade.
func (r *rig) takeInstant() {
	_, alarm := r.Next()
	r.Expire(alarm)
	r.noteStep(true)
	r.finishInstant()
}

func (r *rig) finishInstant() {
	var msg wire.Message
	for len(r.Out)+len(r.queue)+r.posted > 0 {
		if r.ungrouped {
			r.nextPosted(&msg)
		} else {
			r.nextGrouped(&msg)
		}
		r.Out = r.Out[:0]
		r.Deliver(&msg)
		r.noteStep(false)
	}
}

// nextGrouped keeps the messages of an instant in a queue of their own, as the engines do.
func (r *rig) nextGrouped(next *wire.Message) {
	if len(r.Out) == 1 && len(r.queue) == 0 {
		*next = r.Out[0]
		return
	}
	for i := range r.Out {
		r.queue.Push(&r.Out[i])
	}
	*next = r.queue[0]
	r.queue.Pop()
}

// nextPosted gives each message an alarm, and asks the calendar which is next. Posts are no state, so they are not logged.
func (r *rig) nextPosted(next *wire.Message) {
	r.Logging = false
	post := int32(0)
	for _, msg := range r.Out {
		for r.Due(r.firstPost+postWords*post) < never {
			post++
		}
		r.posts[post] = msg
		r.ScheduleTimer(r.firstPost+postWords*post, math.Float64bits(msg.Time), uint64(msg.Hops)<<32|msg.ID>>32)
	}
	_, alarm := r.Next()
	*next = r.posts[(alarm-r.firstPost)/postWords]
	r.posted += len(r.Out) - 1
	r.Schedule(alarm, never)
	r.Logging = true
}

// undo takes back the last timed firing and its cascade.
func (r *rig) undo() {
	for timed := false; !timed; r.Out = r.Out[:0] {
		step := r.taken[len(r.taken)-1]
		r.taken = r.taken[:len(r.taken)-1]
		timed = step.timed
		if r.copying {
			r.restoreRegion(step.region)
		} else {
			r.History.Undo(step.region)
		}
	}
}

// collect commits the history, and frees what was saved for it.
func (r *rig) collect() {
	if r.copying {
		for _, step := range r.taken {
			r.release(step.after.older)
		}
		r.Ledger.Take()
	} else {
		r.History.Commit(&wire.End, false, func(st *Step, outcomes []Outcome) { r.Ledger.Enter(&st.Key, outcomes) })
	}
	r.taken = r.taken[:0]
}

// run commits a number of timed firings, a multiple of the period.
func (r *rig) run(firings, undone int) {
	for range firings / rollbackPeriod {
		for range rollbackPeriod + undone {
			r.takeInstant()
		}
		for range undone {
			r.undo()
		}
		r.collect()
	}
}

func TestPlainSchemesReachTheSameState(t *testing.T) {
	const firings = 100 * rollbackPeriod
	for _, net := range []string{"torus n=16", "torus n=40", "stations n=100"} {
		forwards := newRig(t, net, scheme{})
		forwards.run(firings, 0)
		for _, s := range []scheme{{}, {copying: true}, {ungrouped: true}} {
			r := newRig(t, net, s)
			if r.run(firings, rollbackSize); r.Fault != nil || !reflect.DeepEqual(saved(r.Stepper), saved(forwards.Stepper)) {
				t.Errorf("%s under %+v with rollbacks ends in another state (fault: %v)", net, s, r.Fault)
			}
		}
	}
}

func BenchmarkStateSaving(b *testing.B) {
	firings := 1 << 19
	if testing.Short() {
		firings >>= 4
	}
	for _, net := range []string{"torus n=16", "torus n=64", "torus n=256", "stations n=2000"} {
		for _, variant := range []struct {
			name string
			scheme
		}{{"kernel", scheme{}}, {"copying", scheme{copying: true}}, {"ungrouped", scheme{ungrouped: true}}} {
			b.Run(net+"/"+variant.name, func(b *testing.B) {
				r := newRig(b, net, variant.scheme)
				r.run(firings/4, rollbackSize)
				for b.Loop() {
					r.run(firings, rollbackSize)
				}
				b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*firings), "ns/firing")
			})
		}
	}
}
