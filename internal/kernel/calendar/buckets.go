package calendar

import "github.com/spnsim/spnsim/internal/support/slice"

// item is an Entry without its tie, which is read from the words when its bucket's turn comes.
type item struct {
	time Time
	at   int32
	next int32 // in the first item of a chunk: the end of the bucket's chunk before, or 0
}

const (
	chunk       = 8         // items
	withinChunk = chunk - 1 // the low bits of an index; clearing them gives the start of its chunk
)

// buckets holds unordered lists of items in chunks. The chunk freed last is used first, so an append rarely misses the cache.
type buckets struct {
	ends  []int32 // by bucket: the index after its last item, or 0
	items []item
	free  []int32
}

func (b *buckets) add(bucket int, time Time, at int32) {
	end := b.ends[bucket]
	if end%chunk == 0 {
		end = b.link(end)
	}
	n := &b.items[end]
	n.time, n.at, b.ends[bucket] = time, at, end+1
}

// link returns the start of a new chunk that follows the one which ends here.
func (b *buckets) link(end int32) (start int32) {
	if n := len(b.free); n > 0 {
		start, b.free = b.free[n-1], b.free[:n-1]
	} else {
		start, b.items = int32(len(b.items)), slice.Extend(b.items, chunk)
	}
	b.items[start].next = end
	return start
}

// drain empties a bucket, and appends the valid entries.
func (b *buckets) drain(bucket int, entries []Entry, words []int64) []Entry {
	first := len(entries)
	for end := b.ends[bucket]; end != 0; {
		start := (end - 1) &^ withinChunk
		for _, n := range b.items[start:end] {
			entries = append(entries, Entry{Time: n.time, At: n.at})
		}
		end, b.free = b.items[start].next, append(b.free, start)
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
