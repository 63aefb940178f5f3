package calendar

import (
	"math"
	"slices"

	"github.com/spnsim/spnsim/internal/support/slice"
)

// Entry is a time in a Wheel. It is valid for as long as words[At] holds its Time and words[At+1] its Tie,
// so changing a time costs nothing but adding the new one.
type Entry struct {
	Time Time
	Tie  uint64 // orders equal times, lowest first
	At   int32
}

func (e *Entry) before(o *Entry) bool { return e.Time < o.Time || e.Time == o.Time && e.Tie < o.Tie }

func (e *Entry) valid(words []int64) bool {
	return Time(words[e.At]) == e.Time && uint64(words[e.At+1]) == e.Tie
}

// Wheel is a lazy bucket calendar. An entry is appended to the bucket of its time, and a bucket is sorted only when its turn comes;
// what is cancelled or rolled back before then is never sorted at all. Entries for the current bucket, or earlier, join it or a heap.
// When times are spread too unevenly for buckets, it is that heap which does the work, at a logarithmic cost.
type Wheel struct {
	_ [64]byte // keeps what other cores read off its cache lines

	// Sorted is the current bucket, and Next the first of its entries that may be valid.
	Sorted []Entry
	Next   int
	// Upcoming, unless nil, is shown each bucket when its turn comes, to fetch into the cache what its steps will need.
	Upcoming func([]Entry)

	late        []Entry // a binary heap
	lateTime    Time    // no entry in it is earlier
	buckets     buckets // the last holds all that lie beyond the others
	count       float64 // of the others
	current     int     // the bucket that is in Sorted
	next        float64 // the one after it
	origin      float64
	scale       float64 // buckets per unit of time
	untilResize int     // additions until the buckets are resized
	spare       []Entry
	_           [64]byte
}

const (
	// A bucket aims at this many entries: enough to overlap their cache misses, and few beside all that are pending.
	mostPerBucket, shareOfPending = 48, 16
	// The buckets span this many times the pending entries.
	turnsPerResize = 6
	samples        = 64
	// Fewer entries than this tell too little of their rate to fit buckets to, and all go to the heap.
	fewestInBuckets = 16
	// Larger buckets are sorted by comparisons alone.
	mostDistributed = 255
	// A late entry goes to the heap if more sorted ones than this would have to move for it.
	mostShifted = 64
)

// NewWheel returns an empty wheel.
func NewWheel() *Wheel {
	return &Wheel{buckets: buckets{ends: []int32{0}}, current: -1, late: make([]Entry, 0, 16)}
}

// Add enters a time below Never.
func (w *Wheel) Add(time Time, tie uint64, at int32) {
	w.untilResize--
	bucket := (math.Float64frombits(time) - w.origin) * w.scale
	if bucket < w.next {
		w.addLate(Entry{time, tie, at})
		return
	}
	if bucket > w.count {
		bucket = w.count
	}
	w.buckets.add(int(bucket), time, at)
}

// Quick returns the earliest entry if that takes no work, or else nil. It inlines.
func (w *Wheel) Quick(words []int64) *Entry {
	for ; w.Next < len(w.Sorted); w.Next++ {
		if e := &w.Sorted[w.Next]; e.Time >= w.lateTime {
			break
		} else if e.valid(words) {
			return e
		}
	}
	return nil
}

var noEntry = Entry{Time: Never}

// Min returns the earliest valid entry, whose Time is Never if there is none. It is good until the wheel's next call.
func (w *Wheel) Min(words []int64) *Entry {
	for {
		for w.Next < len(w.Sorted) && !w.Sorted[w.Next].valid(words) {
			w.Next++
		}
		for len(w.late) > 0 && !w.late[0].valid(words) {
			w.popLate()
		}
		w.lateTime = Never
		if len(w.late) > 0 {
			w.lateTime = w.late[0].Time
		}
		switch sorted := w.Next < len(w.Sorted); {
		case w.untilResize < 0:
			w.resize(words)
		case len(w.late) > 0 && (!sorted || w.late[0].before(&w.Sorted[w.Next])):
			return &w.late[0]
		case sorted:
			return &w.Sorted[w.Next]
		case w.next < w.count:
			w.advance(words)
		case w.buckets.ends[int(w.count)] != 0:
			w.resize(words)
		default:
			return &noEntry
		}
	}
}

// Pending returns the valid entries, in no order. They are good until the wheel's next call.
func (w *Wheel) Pending(words []int64) []Entry {
	w.resize(words)
	return w.spare
}

// advance makes the next bucket that holds anything the current one.
func (w *Wheel) advance(words []int64) {
	for w.current++; w.buckets.ends[w.current] == 0 && w.current+1 < int(w.count); {
		w.current++
	}
	bucket := w.buckets.drain(w.current, w.spare[:0], words)
	w.spare, w.next = bucket, float64(w.current+1)
	w.Sorted, w.Next = slices.Grow(w.Sorted[:0], len(bucket))[:len(bucket)], 0
	if len(bucket) <= mostDistributed {
		w.distribute(bucket)
	} else {
		copy(w.Sorted, bucket)
		slices.SortFunc(w.Sorted, compare)
	}
	if w.Upcoming != nil {
		w.Upcoming(w.Sorted)
	}
}

func compare(a, b Entry) int {
	switch {
	case a.before(&b):
		return -1
	case b.before(&a):
		return 1
	}
	return 0
}

// appendValid appends the valid entries to kept.
func appendValid(kept, entries []Entry, words []int64) []Entry {
	for i := range entries {
		if entries[i].valid(words) {
			kept = append(kept, entries[i])
		}
	}
	return kept
}

// distribute sorts a bucket into Sorted: by counting over fine bins, which leaves an insertion sort little to do.
func (w *Wheel) distribute(bucket []Entry) {
	var starts, binOf [mostDistributed + 1]uint8 // a uint8 indexes them without a bounds check
	bins := min(2*len(bucket), mostDistributed)
	sorted := w.Sorted
	origin, scale := w.origin, w.scale
	first, width := float64(w.current), float64(bins)
	for i := range bucket {
		bin := uint8(min(int((float64((math.Float64frombits(bucket[i].Time)-origin)*scale)-first)*width), bins-1))
		binOf[uint8(i)] = bin
		starts[bin]++
	}
	sum := uint8(0)
	for bin, count := range starts[:bins] {
		starts[bin], sum = sum, sum+count
	}
	for i := range bucket {
		start := &starts[binOf[uint8(i)]]
		sorted[*start] = bucket[i]
		*start++
	}
	for i := 1; i < len(sorted); i++ {
		if sorted[i].Time > sorted[i-1].Time {
			continue
		}
		e, j := sorted[i], i
		for ; j > 0 && e.before(&sorted[j-1]); j-- {
			sorted[j] = sorted[j-1]
		}
		sorted[j] = e
	}
}

// resize drops the entries that are no longer valid, and fits new buckets to the others. It leaves those in spare.
func (w *Wheel) resize(words []int64) {
	room := len(w.Sorted) + len(w.late) + len(w.buckets.items) - chunk*len(w.buckets.free)
	all := appendValid(appendValid(slice.Extend(w.spare[:0], room)[:0], w.Sorted[w.Next:], words), w.late, words)
	for i := w.current + 1; i < len(w.buckets.ends); i++ {
		all = w.buckets.drain(i, all, words)
	}
	all = withoutCopies(all, words)
	w.spare = all
	w.Sorted, w.Next = w.Sorted[:0], 0
	w.late = w.late[:0]
	perBucket := max(min(len(all)/shareOfPending, mostPerBucket), 4)
	count := turnsPerResize*len(all)/perBucket + 64
	w.buckets.ends = append(w.buckets.ends[:0], make([]int32, count+1)...)
	w.count = float64(count)
	w.current, w.next = -1, 0
	w.fit(all, perBucket)
	if len(all) < fewestInBuckets {
		w.scale = 0
		w.current, w.next = count-1, w.count // every entry is late
	}
	for _, e := range all {
		w.Add(e.Time, e.Tie, e.At)
	}
	w.untilResize = 2*turnsPerResize*len(all) + 2048
}

// withoutCopies keeps one entry for each time. A rollback that restores a time adds an entry, and makes the old one valid again too.
func withoutCopies(entries []Entry, words []int64) []Entry {
	kept := entries[:0]
	for _, e := range entries {
		if Time(words[e.At]) == e.Time {
			kept = append(kept, e)
			words[e.At] = int64(Never) // so that its copies fail the test
		}
	}
	for _, e := range kept {
		words[e.At] = int64(e.Time)
	}
	return kept
}

// fit sets the buckets' width from how densely the earliest entries lie, which is the rate at which they will be taken.
func (w *Wheel) fit(all []Entry, perBucket int) {
	if len(all) == 0 {
		return
	}
	var buffer [samples]Time
	sample := buffer[:min(samples, len(all))]
	earliest := Never
	for i := range sample {
		sample[i] = all[i*len(all)/len(sample)].Time
	}
	for i := range all {
		earliest = min(earliest, all[i].Time)
	}
	slices.Sort(sample)
	rank := len(sample) / 4
	for rank+1 < len(sample) && sample[rank] == earliest {
		rank++
	}
	w.origin = math.Float64frombits(earliest)
	entries := float64(len(all)) * float64(rank+1) / float64(len(sample))
	w.scale = entries / float64(perBucket) / (math.Float64frombits(sample[rank]) - w.origin)
	if w.scale > math.MaxFloat64 {
		w.scale = math.MaxFloat64 // nearly all tie, and share the first bucket
	}
}

// addLate puts an entry among the sorted ones if it belongs near their front, where those already taken have left room.
// Once a resize is due it does not, or Quick could serve for ever while cancelled entries pile up in the buckets.
func (w *Wheel) addLate(e Entry) {
	ahead := w.Sorted[w.Next:]
	if w.Next == 0 || w.untilResize < 0 || len(ahead) > mostShifted && ahead[mostShifted].Time <= e.Time {
		w.pushLate(e)
		return
	}
	w.Next--
	ahead = w.Sorted[w.Next:]
	for ; len(ahead) > 1 && ahead[1].before(&e); ahead = ahead[1:] {
		ahead[0] = ahead[1]
	}
	ahead[0] = e
}

func (w *Wheel) pushLate(e Entry) {
	w.late, w.lateTime = append(w.late, e), min(w.lateTime, e.Time)
	heap := w.late
	i := len(heap) - 1
	for ; i > 0 && e.before(&heap[(i-1)/2]); i = (i - 1) / 2 {
		heap[i] = heap[(i-1)/2]
	}
	heap[i] = e
}

func (w *Wheel) popLate() {
	heap := w.late
	n := len(heap) - 1
	w.late = heap[:n]
	last := heap[n]
	i := 0
	for child := 1; child < n; child = 2*i + 1 {
		if child+1 < n && heap[child+1].before(&heap[child]) {
			child++
		}
		if !heap[child].before(&last) {
			break
		}
		heap[i] = heap[child]
		i = child
	}
	heap[i] = last
}
