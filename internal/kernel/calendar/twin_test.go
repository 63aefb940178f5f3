package calendar

import (
	"math"
	"math/rand/v2"
	"testing"
)

// subject is a calendar of numbered alarms, used as the kernel uses it.
type subject interface {
	set(alarm int, time Time, tie uint64)
	earliest() (Time, int)
}

// twin finds the earliest alarm by looking at them all.
type twin struct {
	times []Time
	ties  []uint64
}

func newTwin(alarms int) *twin {
	w := &twin{make([]Time, alarms), make([]uint64, alarms)}
	for alarm := range alarms {
		w.times[alarm] = Never
	}
	return w
}

func (w *twin) set(alarm int, time Time, tie uint64) { w.times[alarm], w.ties[alarm] = time, tie }

func (w *twin) earliest() (Time, int) {
	best := 0
	for alarm, time := range w.times {
		if time < w.times[best] || time == w.times[best] && w.ties[alarm] < w.ties[best] {
			best = alarm
		}
	}
	return w.times[best], best
}

// growingTree makes room for an alarm only when it is first set.
type growingTree struct{ Tree }

func newGrowingTree() *growingTree {
	t := &growingTree{}
	t.Grow(0)
	return t
}

func (t *growingTree) set(alarm int, time Time, tie uint64) {
	t.Grow(alarm + 1)
	t.Ties[alarm] = tie
	t.Set(uint64(alarm)<<32|uint64(alarm), time)
}

func (t *growingTree) earliest() (Time, int) {
	time, id := t.Min()
	return min(time, Never), int(id >> 32)
}

// wordWheel is a wheel with the words that its entries stand on.
type wordWheel struct {
	*Wheel
	words []int64
}

func newWordWheel(alarms int) *wordWheel {
	w := &wordWheel{NewWheel(), make([]int64, 2*alarms)}
	for alarm := range alarms {
		w.words[2*alarm] = int64(Never)
	}
	return w
}

func (w *wordWheel) set(alarm int, time Time, tie uint64) {
	w.words[2*alarm], w.words[2*alarm+1] = int64(time), int64(tie)
	if time < Never {
		w.Add(time, tie, int32(2*alarm))
	}
}

func (w *wordWheel) earliest() (Time, int) {
	e := w.Quick(w.words)
	if e == nil {
		e = w.Min(w.words)
	}
	return e.Time, int(e.At / 2)
}

// room is how many entries the wheel has memory for.
func (w *wordWheel) room() int {
	return cap(w.Sorted) + cap(w.late) + cap(w.spare) + cap(w.buckets.items)
}

var delays = map[string]func(*rand.Rand) float64{
	"exponential": (*rand.Rand).ExpFloat64,
	"all tied":    func(*rand.Rand) float64 { return 1 },
	"few values":  func(r *rand.Rand) float64 { return float64(r.IntN(4)) },
	"nine orders": func(r *rand.Rand) float64 { return math.Pow(10, 9*r.Float64()-6) },
	"two humps":   func(r *rand.Rand) float64 { return r.Float64() + 1e9*float64(r.IntN(50)/49) },
	"denormal":    func(r *rand.Rand) float64 { return math.Float64frombits(r.Uint64N(100)) },
	"huge":        func(r *rand.Rand) float64 { return r.Float64() * 1e305 },
	"any number":  func(r *rand.Rand) float64 { return math.Float64frombits(r.Uint64N(Never)) },
}

// trial makes the same changes to a calendar and to its twin, and can take them back.
type trial struct {
	subject subject
	twin    *twin
	random  *rand.Rand
	now     float64
	log     []change
}

type change struct {
	alarm int
	time  Time
	tie   uint64
	now   float64
}

func (t *trial) set(alarm int, time Time) {
	t.log = append(t.log, change{alarm, t.twin.times[alarm], t.twin.ties[alarm], t.now})
	tie := t.random.Uint64()<<32 | uint64(alarm)
	t.subject.set(alarm, time, tie)
	t.twin.set(alarm, time, tie)
}

func (t *trial) rollBack(changes int) {
	for ; changes > 0 && len(t.log) > 0; changes-- {
		c := t.log[len(t.log)-1]
		t.log, t.now = t.log[:len(t.log)-1], c.now
		t.subject.set(c.alarm, c.time, c.tie)
		t.twin.set(c.alarm, c.time, c.tie)
	}
}

func (t *trial) check(tb testing.TB) (Time, int) {
	tb.Helper()
	time, alarm := t.subject.earliest()
	if want, wantAlarm := t.twin.earliest(); time != want || time < Never && alarm != wantAlarm {
		tb.Fatalf("the earliest is alarm %d at %v, want %d at %v", alarm, Float(time), wantAlarm, Float(want))
	}
	return time, alarm
}

func (t *trial) run(tb testing.TB, delay func(*rand.Rand) float64, operations int) {
	tb.Helper()
	due := func() Time { return math.Float64bits(t.now + delay(t.random)) }
	for alarm := range t.twin.times {
		t.set(alarm, due())
	}
	for range operations {
		time, first := t.check(tb)
		switch dice, other := t.random.IntN(1000), t.random.IntN(len(t.twin.times)); {
		case dice < 600 && time < Never:
			t.now = Float(time)
			t.set(first, due())
		case dice < 850:
			t.set(other, due())
		case dice < 980:
			t.set(other, Never)
		case dice < 999:
			t.rollBack(t.random.IntN(20))
		default:
			t.rollBack(t.random.IntN(600))
		}
	}
	for time, first := t.check(tb); time < Never; time, first = t.check(tb) {
		t.set(first, Never)
	}
}

func TestCalendarsAgreeWithTheirTwin(t *testing.T) {
	for name, delay := range delays {
		t.Run(name, func(t *testing.T) {
			for _, alarms := range []int{1, 2, 3, 13, 64, 300, 1500} {
				for _, s := range []subject{newGrowingTree(), newWordWheel(alarms)} {
					trial := trial{subject: s, twin: newTwin(alarms), random: rand.New(rand.NewPCG(1, uint64(alarms)))}
					trial.run(t, delay, 12_000)
				}
			}
		})
	}
}

func TestWheelForgetsCancelledEntries(t *testing.T) {
	const alarms, changes = 200, 300_000
	for name, change := range map[string]func(w *wordWheel, alarm, step int){
		"timeouts that are put off": func(w *wordWheel, alarm, step int) { w.set(alarm, math.Float64bits(1e9+float64(step)), 0) },
		"cancellations that are rolled back": func(w *wordWheel, alarm, _ int) {
			w.set(alarm, Never, 0)
			w.set(alarm, math.Float64bits(1e9+float64(alarm)), 0)
		},
	} {
		t.Run(name, func(t *testing.T) {
			w := newWordWheel(alarms)
			for step := range changes {
				w.set(0, math.Float64bits(float64(step)), 0)
				change(w, 1+step%(alarms-1), step)
				if _, first := w.earliest(); first != 0 {
					t.Fatalf("alarm %d comes first at step %d", first, step)
				}
			}
			if room := w.room(); room > changes/10 {
				t.Errorf("%d alarms take the room of %d entries", alarms, room)
			}
			if pending := len(w.Pending(w.words)); pending != alarms {
				t.Errorf("%d alarms are pending, want %d", pending, alarms)
			}
		})
	}
}

// The slow alarms make the buckets wide, and the first few leave room for the fast one among the sorted entries.
func TestWheelForgetsCancelledEntriesWithinOneBucket(t *testing.T) {
	const alarms, early, changes = 200, 5, 300_000
	w := newWordWheel(alarms)
	for alarm := range alarms {
		time := float64(alarm)
		if alarm >= early {
			time *= 1e9
		}
		w.set(alarm, math.Float64bits(time), 0)
	}
	for step := range changes {
		now, first := w.earliest()
		if first != 0 {
			w.set(first, Never, 0)
			continue
		}
		w.set(0, math.Float64bits(Float(now)+1), 0)
		w.set(alarms-1, math.Float64bits(1e12+float64(step)), 0)
	}
	if room := w.room(); room > changes/10 {
		t.Errorf("%d alarms take the room of %d entries", alarms, room)
	}
}
