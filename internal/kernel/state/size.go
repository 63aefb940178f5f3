package state

import (
	"sync/atomic"

	"github.com/spnsim/spnsim/internal/support/slice"
)

// size tells other goroutines how large the words are. It is read and written atomically.
type size struct{ first, length, capacity int64 }

func (s *State) publishSize() {
	atomic.StoreInt64(&s.size.length, int64(len(s.Words)))
	atomic.StoreInt64(&s.size.capacity, int64(cap(s.Words)))
}

// Grown returns the words that were added since Reset. Any goroutine may call it.
func (s *State) Grown() int64 { return atomic.LoadInt64(&s.size.length) - s.size.first }

// CostOfGrowing returns the bytes that would be allocated for so many more words. Any goroutine may call it.
func (s *State) CostOfGrowing(words int64) int64 {
	words += atomic.LoadInt64(&s.size.length)
	if words <= atomic.LoadInt64(&s.size.capacity) {
		return 0
	}
	const bytesPerWord = 8
	return 2 * bytesPerWord * words
}

// Reserve makes room for so many more words.
func (s *State) Reserve(words int) {
	slice.Reserve(&s.Words, words)
	s.setWords(s.Words)
}
