package calendar

import "github.com/spnsim/spnsim/internal/support/slice"

// note is an Entry without its tie, which is read from the words when its bucket's turn comes.
type note struct {
	time Time
	at   int32
	next int32 // in the first note of a chunk: the end of the bucket's chunk before, or 0
}

const chunk = 8

// buckets holds unordered lists of notes in chunks. The chunk freed last is used first, so an append rarely misses the cache.
type buckets struct {
	ends  []int32 // by bucket: the index after its last note, or 0
	notes []note
	free  []int32
}

func (b *buckets) add(bucket int, time Time, at int32) {
	end := b.ends[bucket]
	if end%chunk == 0 {
		end = b.link(end)
	}
	n := &b.notes[end]
	n.time, n.at, b.ends[bucket] = time, at, end+1
}

// link returns the start of a new chunk that follows the one which ends here.
func (b *buckets) link(end int32) (start int32) {
	if n := len(b.free); n > 0 {
		start, b.free = b.free[n-1], b.free[:n-1]
	} else {
		start, b.notes = int32(len(b.notes)), slice.Extend(b.notes, chunk)
	}
	b.notes[start].next = end
	return start
}

// drain empties a bucket, and appends the entries that stand.
func (b *buckets) drain(bucket int, entries []Entry, words []int64) []Entry {
	first := len(entries)
	for end := b.ends[bucket]; end != 0; {
		start := (end - 1) &^ (chunk - 1)
		for _, n := range b.notes[start:end] {
			entries = append(entries, Entry{Time: n.time, At: n.at})
		}
		end, b.free = b.notes[start].next, append(b.free, start)
	}
	b.ends[bucket] = 0
	// Without a branch on what they load, the cache misses of this loop overlap.
	kept := first
	for i := first; i < len(entries); i++ {
		time, at := entries[i].Time, entries[i].At
		entries[kept] = Entry{time, uint64(words[at+1]), at}
		if Time(words[at]) == time {
			kept++
		}
	}
	return entries[:kept]
}
