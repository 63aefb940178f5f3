package calendar

import (
	"fmt"
	"math"
	"testing"

	"github.com/spnsim/spnsim/internal/kernel/random"
)

// After every rollbackPeriod firings, the last rollbackSize are undone and then run again.
const rollbackPeriod, rollbackSize = 128, 16

var agendas = []struct {
	name    string
	new     func(stations int) agenda
	largest int // the side of the largest torus that it finishes in reasonable time
}{
	{"list", newSortedList, 64},
	{"heap", func(stations int) agenda { return newPlainHeap(stations) }, math.MaxInt},
	{"lazy_hybrid", func(stations int) agenda { return &lazyHybrid{heap: newPlainHeap(stations)} }, math.MaxInt},
	{"tree", newTreeAgenda, math.MaxInt},
	{"wheel", func(stations int) agenda { return &wheelAgenda{*newWordWheel(stations)} }, math.MaxInt},
}

// torus is the paper's model: a square of single servers whose edges meet, and half as many jobs. Its side is a power of two.
type torus struct {
	agenda  agenda
	side    int32
	queues  []int32
	history []service
	digest  uint64
}

type service struct {
	time, next Time
	from, to   int32
}

func newTorus(side int, newAgenda func(int) agenda) *torus {
	t := &torus{agenda: newAgenda(side * side), side: int32(side), queues: make([]int32, side*side)}
	for station := range t.side * t.side {
		if (station/t.side+station)%2 == 1 {
			t.queues[station] = 1
			t.agenda.schedule(station, serviceEnd(0, uint64(station)))
		}
	}
	return t
}

// serviceEnd draws from the step's identity alone, so that a step which runs again does the same.
func serviceEnd(now Time, id uint64) Time {
	return math.Float64bits(Float(now) + 10*random.Exp(random.Mix(id+random.Stride)))
}

func (t *torus) fire() {
	now, from := t.agenda.first()
	id, next := random.Mix(now+uint64(from)), Never
	if t.queues[from]--; t.queues[from] > 0 {
		next = serviceEnd(now, id)
	}
	t.agenda.execute(from, next)
	row, column := from&^(t.side-1), from&(t.side-1)
	row += [4]int32{t.side, -t.side, 0, 0}[id%4]
	column += [4]int32{0, 0, 1, -1}[id%4]
	to := row&(t.side*t.side-1) | column&(t.side-1)
	if t.queues[to]++; t.queues[to] == 1 {
		t.agenda.schedule(to, serviceEnd(now, ^id))
	}
	t.history = append(t.history, service{now, next, from, to})
}

func (t *torus) undo() {
	s := t.history[len(t.history)-1]
	t.history = t.history[:len(t.history)-1]
	if t.queues[s.to]--; t.queues[s.to] == 0 {
		t.agenda.unschedule(s.to)
	}
	t.queues[s.from]++
	t.agenda.unexecute(s.from, s.time, s.next)
}

// run commits a number of firings, a multiple of the period, and returns their digest.
func (t *torus) run(firings, undone int) uint64 {
	for range firings / rollbackPeriod {
		for range rollbackPeriod + undone {
			t.fire()
		}
		for range undone {
			t.undo()
		}
		for _, s := range t.history {
			t.digest = t.digest*random.Stride + s.time + uint64(s.from)
		}
		t.history = t.history[:0]
	}
	return t.digest
}

func TestAgendasRunTheSameTorus(t *testing.T) {
	const firings = 100 * rollbackPeriod
	for _, side := range []int{2, 8, 32} {
		want := newTorus(side, newSortedList).run(firings, 0)
		for _, a := range agendas {
			if got := newTorus(side, a.new).run(firings, rollbackSize); got != want {
				t.Errorf("%s with rollbacks, side %d: the digest is %x, want %x", a.name, side, got, want)
			}
		}
	}
}

func BenchmarkLazyCalendar(b *testing.B) {
	for _, side := range []int{4, 16, 32, 64, 256} {
		for _, a := range agendas {
			if side > a.largest {
				continue
			}
			b.Run(fmt.Sprintf("torus_n=%d/%s", side, a.name), func(b *testing.B) {
				firings := 1 << 19
				if testing.Short() || a.name == "list" {
					firings >>= 4
				}
				t := newTorus(side, a.new)
				t.run(firings/4, rollbackSize)
				for b.Loop() {
					t.run(firings, rollbackSize)
				}
				b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*firings), "ns/firing")
			})
		}
	}
}
