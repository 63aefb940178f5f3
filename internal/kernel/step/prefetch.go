package step

import (
	"github.com/spnsim/spnsim/internal/kernel/calendar"
	"github.com/spnsim/spnsim/internal/kernel/compile"
)

// cachedWords is about as much state as stays in a core's own cache beside a calendar and a history.
const cachedWords = 1 << 16

const (
	// A cascade mostly stays among the cache lines around its root, since blocks are laid out along the sends.
	lineWords               = 8
	linesBefore, linesAfter = 5, 6
	mostPrefetched          = 256
)

// prefetch reads the words that some upcoming steps are likely to reach. A step by itself meets its cache misses
// one after the other; here those of many steps overlap.
func (s *Stepper) prefetch(upcoming []calendar.Entry) {
	if len(s.Words) > cachedWords { // which timers may come to fill at any time
		s.readAhead(upcoming[:min(len(upcoming), mostPrefetched)])
	}
}

func (s *Stepper) readAhead(upcoming []calendar.Entry) {
	var buffer [2 * mostPrefetched]int32
	reached := buffer[:0]
	var sum int64
	for _, e := range upcoming {
		switch alarm := e.At; {
		case int(alarm) >= len(s.part.Image): // one of a transition's many timers, which will be unlinked
			reached = append(reached, s.link(alarm+compile.TimerPrev)+compile.TimerNext, s.link(alarm+compile.TimerNext)+compile.TimerPrev)
		case compile.IsClockTie(e.Tie) && s.shapeOf(alarm).Station:
			move := winner(s.shapeOf(alarm), s.alarmID(e.Time, e.Tie))
			reached = append(reached, max(s.Halves[2*int(alarm)+int(move.Targets)], 0))
		default:
			end := min(int(alarm)+linesAfter*lineWords, len(s.Words))
			for word := max(int(alarm)-linesBefore*lineWords, 0); word < end; word += lineWords {
				sum += s.Words[word]
			}
		}
	}
	for _, word := range reached {
		sum += s.Words[word]
	}
	s.prefetched += sum
}
