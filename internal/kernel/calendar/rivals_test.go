package calendar

// agenda is a Time Warp calendar for stations that have at most one event pending.
// Executed events are in the simulation's history, which is the list half of the paper's hybrid.
type agenda interface {
	first() (Time, int32)
	// execute takes the first event, and schedules its station's next one unless that is Never.
	execute(station int32, next Time)
	schedule(station int32, time Time)
	// unschedule and unexecute take those back, the latest first.
	unschedule(station int32)
	unexecute(station int32, time, next Time)
}

type event struct {
	time    Time
	station int32
}

func (e event) before(o event) bool {
	return e.time < o.time || e.time == o.time && e.station < o.station
}

// sortedList is a doubly linked ring. Its last link is the head.
type sortedList []link

type link struct {
	time       Time
	prev, next int32
}

func newSortedList(stations int) agenda {
	l := make(sortedList, stations+1)
	l[stations] = link{prev: int32(stations), next: int32(stations)}
	return l
}

func (l sortedList) head() int32 { return int32(len(l) - 1) }

func (l sortedList) first() (Time, int32) {
	station := l[l.head()].next
	return l[station].time, station
}

func (l sortedList) insert(station int32, time Time, after int32) {
	l[station] = link{time, after, l[after].next}
	l[l[after].next].prev = station
	l[after].next = station
}

func (l sortedList) schedule(station int32, time Time) {
	after := l[l.head()].prev
	for (event{time, station}).before(event{l[after].time, after}) {
		after = l[after].prev
	}
	l.insert(station, time, after)
}

func (l sortedList) unschedule(station int32) {
	l[l[station].prev].next, l[l[station].next].prev = l[station].next, l[station].prev
}

func (l sortedList) execute(station int32, next Time) {
	if l.unschedule(station); next < Never {
		l.schedule(station, next)
	}
}

func (l sortedList) unexecute(station int32, time, next Time) {
	if next < Never {
		l.unschedule(station)
	}
	l.insert(station, time, l.head())
}

// plainHeap is a binary heap that knows where each station's event is, so that it needs no search to cancel one.
type plainHeap struct {
	events []event
	index  []int32
}

func newPlainHeap(stations int) *plainHeap { return &plainHeap{index: make([]int32, stations)} }

func (h *plainHeap) first() (Time, int32) { return h.events[0].time, h.events[0].station }

func (h *plainHeap) put(i int32, e event) { h.events[i], h.index[e.station] = e, i }

// settle puts an event where it belongs, starting from a hole at i.
func (h *plainHeap) settle(i int32, e event) {
	for ; i > 0 && e.before(h.events[(i-1)/2]); i = (i - 1) / 2 {
		h.put(i, h.events[(i-1)/2])
	}
	for n, child := int32(len(h.events)), 2*i+1; child < n; i, child = child, 2*child+1 {
		if child+1 < n && h.events[child+1].before(h.events[child]) {
			child++
		}
		if !h.events[child].before(e) {
			break
		}
		h.put(i, h.events[child])
	}
	h.put(i, e)
}

func (h *plainHeap) schedule(station int32, time Time) {
	h.events = append(h.events, event{})
	h.settle(int32(len(h.events)-1), event{time, station})
}

func (h *plainHeap) unschedule(station int32) {
	last := h.events[len(h.events)-1]
	if h.events = h.events[:len(h.events)-1]; last.station != station {
		h.settle(h.index[station], last)
	}
}

func (h *plainHeap) execute(station int32, next Time) {
	if next < Never {
		h.settle(0, event{next, station})
	} else {
		h.unschedule(station)
	}
}

func (h *plainHeap) unexecute(station int32, time, next Time) {
	if next < Never {
		h.settle(h.index[station], event{time, station})
	} else {
		h.schedule(station, time)
	}
}

// lazyHybrid is the paper's calendar. New events wait in a potential list, from whose end a rollback drops them.
// They all enter the heap at the crossover, when the earliest of them is the next event.
type lazyHybrid struct {
	heap      *plainHeap
	potential []potential
}

type potential struct {
	event
	earliest Time // of the list up to here
}

func (l *lazyHybrid) first() (Time, int32) {
	if n := len(l.potential); n > 0 && (len(l.heap.events) == 0 || l.potential[n-1].earliest <= l.heap.events[0].time) {
		for _, p := range l.potential {
			l.heap.schedule(p.station, p.time)
		}
		l.potential = l.potential[:0]
	}
	return l.heap.first()
}

func (l *lazyHybrid) schedule(station int32, time Time) {
	earliest := time
	if n := len(l.potential); n > 0 {
		earliest = min(time, l.potential[n-1].earliest)
	}
	l.potential = append(l.potential, potential{event{time, station}, earliest})
}

func (l *lazyHybrid) unschedule(station int32) {
	if n := len(l.potential); n > 0 {
		l.potential = l.potential[:n-1]
	} else {
		l.heap.unschedule(station)
	}
}

func (l *lazyHybrid) execute(station int32, next Time) {
	if l.heap.unschedule(station); next < Never {
		l.schedule(station, next)
	}
}

func (l *lazyHybrid) unexecute(station int32, time, next Time) {
	if next < Never {
		l.unschedule(station)
	}
	l.heap.schedule(station, time)
}

// treeAgenda and wheelAgenda do everything by setting a station's time, as the kernel does.
type treeAgenda struct{ Tree }

func newTreeAgenda(stations int) agenda {
	t := &treeAgenda{}
	t.Grow(stations)
	for station := range t.Ties {
		t.Ties[station] = uint64(station)
	}
	return t
}

func (t *treeAgenda) first() (Time, int32) {
	time, id := t.Min()
	return time, int32(id)
}

func (t *treeAgenda) schedule(station int32, time Time)     { t.Set(uint64(station), time) }
func (t *treeAgenda) unschedule(station int32)              { t.schedule(station, Never) }
func (t *treeAgenda) execute(station int32, next Time)      { t.schedule(station, next) }
func (t *treeAgenda) unexecute(station int32, time, _ Time) { t.schedule(station, time) }

type wheelAgenda struct{ wordWheel }

func (w *wheelAgenda) first() (Time, int32) {
	time, station := w.earliest()
	return time, int32(station)
}

func (w *wheelAgenda) schedule(station int32, time Time)     { w.set(int(station), time, uint64(station)) }
func (w *wheelAgenda) unschedule(station int32)              { w.schedule(station, Never) }
func (w *wheelAgenda) execute(station int32, next Time)      { w.schedule(station, next) }
func (w *wheelAgenda) unexecute(station int32, time, _ Time) { w.schedule(station, time) }
