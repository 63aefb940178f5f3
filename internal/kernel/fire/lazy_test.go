package fire

import (
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/spnsim/spnsim/internal/dev/testcases"
	"github.com/spnsim/spnsim/internal/kernel/calendar"
	"github.com/spnsim/spnsim/internal/net/commit"
	"github.com/spnsim/spnsim/partition"
)

// After every rollbackPeriod timed firings, the last rollbackSize are undone with their cascades, and then run again.
const rollbackPeriod, rollbackSize = 128, 16

// mostPosts is more than the messages that are ever pending at once in these nets.
const mostPosts = 8

// A post has the words of a timer, up to its slot in the tree.
const postWords = timerSlot + 1

// scheme is how a rig saves state and passes messages. The zero value is the kernel's way.
type scheme struct {
	copying   bool // copy a region after each of its steps, in place of saving what is about to change
	ungrouped bool // put each message through the calendar
}

// rig drives one machine step by step, with rollbacks. Its nets have no transition with several timers.
type rig struct {
	scheme
	m       *Machine
	history []rigStep
	copies  []*regionCopy // by region, the latest
	free    *regionCopy
	cascade Queue

	posts     [mostPosts]Message // those in the calendar
	posted    int
	firstPost int32 // the alarm of posts[0]
}

type rigStep struct {
	Message
	timed    bool
	clock    Clock // of a station, before the step
	from, to int   // any other region's ops
	after    *regionCopy
}

// regionCopy cannot live on a stack, since a region's latest must stay however old it is.
type regionCopy struct {
	words []int64
	older *regionCopy
}

func newRig(tb testing.TB, name string, s scheme) *rig {
	tb.Helper()
	file, param, _ := strings.Cut(name, " ")
	net := testcases.Net(tb, string(testcases.Source(tb, file+".yaml")), param)
	regions := partition.Split(net)
	classes := commit.Classes{Transition: make([]int32, len(net.Transitions)), Place: make([]int32, len(net.Places)), Timed: []bool{false}}
	lps := &partition.Assignment{LPs: 1, OfRegion: make([]int32, regions.Count)}
	m := NewMachine(Compile(net, regions, lps, classes, Limits{Chain: 1000, Timers: 1000}, false), 0, 1)
	r := &rig{scheme: s, m: m, firstPost: int32(len(m.words))}
	m.setWords(append(m.words, slices.Repeat([]int64{int64(never)}, int(mostPosts*postWords+1))...))
	m.Begin(nil)
	for post := range int32(mostPosts) {
		m.words[r.firstPost+postWords*post+timerSlot] = int64(m.newSlot())
	}
	for len(m.Out) > 0 {
		msg := m.Out[len(m.Out)-1]
		m.Out = m.Out[:len(m.Out)-1]
		m.Deliver(&msg)
	}
	if m.Logging = !s.copying; s.copying {
		r.copies = make([]*regionCopy, len(m.words)/int(headWords))
		for _, region := range m.part.regions {
			r.copyRegion(region)
		}
	}
	return r
}

func (r *rig) block(region int32) []int64 { return r.m.words[region:][:r.m.shapeOf(region).words] }

func (r *rig) copyRegion(region int32) *regionCopy {
	c := r.free
	if c == nil {
		c = &regionCopy{}
	}
	latest := &r.copies[region/headWords]
	r.free, c.older, *latest = c.older, *latest, c
	c.words = append(c.words[:0], r.block(region)...)
	return c
}

func (r *rig) release(c *regionCopy) { c.older, r.free = r.free, c }

// restoreRegion drops a region's latest copy, and goes back to the one before.
func (r *rig) restoreRegion(region int32) {
	m, latest := r.m, &r.copies[region/headWords]
	saved := (*latest).older
	r.release(*latest)
	*latest = saved
	restoreAlarm := func(at int32) {
		if due := saved.words[at]; due != m.words[region+at] {
			m.words[region+at+timerTie] = saved.words[at+timerTie]
			m.setDue(region+at, calendar.Time(due))
		}
	}
	restoreAlarm(0)
	groups := m.shapeOf(region).groups
	for i := range groups {
		if timer := groups[i].timer; timer != nil {
			restoreAlarm(timer.words + onlyTimer)
		}
	}
	m.setChain(m.Region(region), regionAt(saved.words, 0).chain)
	copy(r.block(region), saved.words)
}

func (r *rig) open() *rigStep {
	r.history = append(r.history, rigStep{})
	return &r.history[len(r.history)-1]
}

func (r *rig) take(s *rigStep, alarm int32) {
	m := r.m
	switch station := m.IsStation(s.Region); {
	case station && s.timed:
		m.Depart(&s.Key)
	case station:
		if !r.copying {
			s.clock = m.Region(s.Region).Clock()
		}
		m.Arrive(&s.Message)
	default:
		if s.from = len(m.Log); s.timed {
			m.Expire(alarm, &s.Key)
		} else {
			m.Deliver(&s.Message)
		}
		s.to = len(m.Log)
	}
	if r.copying {
		s.after = r.copyRegion(s.Region)
	}
}

// fire takes a timed firing and its cascade.
func (r *rig) fire() {
	m, s := r.m, r.open()
	_, alarm := m.Next()
	m.KeyOf(alarm, &s.Key)
	s.timed = true
	for r.take(s, alarm); len(m.Out)+len(r.cascade)+r.posted > 0; r.take(s, 0) {
		if s = r.open(); r.ungrouped {
			r.nextPosted(&s.Message)
		} else {
			r.nextGrouped(&s.Message)
		}
		m.Out = m.Out[:0]
	}
}

// nextGrouped keeps the messages of an instant in a queue of their own, as the engines do.
func (r *rig) nextGrouped(next *Message) {
	out := r.m.Out
	if len(out) == 1 && len(r.cascade) == 0 {
		*next = out[0]
		return
	}
	for i := range out {
		r.cascade.Push(&out[i])
	}
	*next = r.cascade[0]
	r.cascade.Pop()
}

// nextPosted gives each message an alarm, and asks the calendar which is next.
func (r *rig) nextPosted(next *Message) {
	m, slot := r.m, int32(0)
	for _, msg := range m.Out {
		for m.due(r.firstPost+postWords*slot) < never {
			slot++
		}
		r.posts[slot] = msg
		m.words[r.firstPost+postWords*slot+timerTie] = int64(uint64(msg.Hops)<<32 | msg.ID>>32)
		m.setDue(r.firstPost+postWords*slot, math.Float64bits(msg.Time))
	}
	_, alarm := m.Next()
	*next, r.posted = r.posts[(alarm-r.firstPost)/postWords], r.posted+len(m.Out)-1
	m.setDue(alarm, never)
}

// undo takes back the last timed firing and its cascade.
func (r *rig) undo() {
	for m, timed := r.m, false; !timed; m.Out = m.Out[:0] {
		s := &r.history[len(r.history)-1]
		r.history, timed = r.history[:len(r.history)-1], s.timed
		switch {
		case r.copying:
			r.restoreRegion(s.Region)
		case !m.IsStation(s.Region):
			m.Undo(&s.Key, m.Log[s.from:s.to])
			m.Log = m.Log[:s.from]
		case timed:
			m.UndoDepart(&s.Key)
		default:
			m.UndoArrive(&s.Message, s.clock)
		}
	}
}

// collect commits the history, and frees what was saved for it.
func (r *rig) collect() {
	m := r.m
	for i := range r.history {
		s := &r.history[i]
		if s.timed && m.IsStation(s.Region) {
			m.RecordDeparture(&s.Key)
		}
		if r.copying {
			r.release(s.after.older)
		} else if s.to > s.from {
			m.Commit(&s.Key, m.Log[s.from:s.to])
		}
	}
	r.history, m.Log = r.history[:0], m.Log[:0]
}

// run commits a number of timed firings, a multiple of the period.
func (r *rig) run(firings, undone int) {
	for range firings / rollbackPeriod {
		for range rollbackPeriod + undone {
			r.fire()
		}
		for range undone {
			r.undo()
		}
		r.collect()
	}
}

func (r *rig) state() (state commit.State) {
	r.m.Save(&state)
	return state
}

func TestPlainSchemesReachTheSameState(t *testing.T) {
	const firings = 100 * rollbackPeriod
	for _, net := range []string{"torus n=16", "torus n=40", "stations n=100"} {
		forwards := newRig(t, net, scheme{})
		forwards.run(firings, 0)
		for _, s := range []scheme{{}, {copying: true}, {ungrouped: true}} {
			r := newRig(t, net, s)
			if r.run(firings, rollbackSize); r.m.Fault != nil || !reflect.DeepEqual(r.state(), forwards.state()) {
				t.Errorf("%s under %+v with rollbacks ends in another state (fault: %v)", net, s, r.m.Fault)
			}
		}
	}
}

func BenchmarkLazyMachine(b *testing.B) {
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
