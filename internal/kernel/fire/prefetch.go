package fire

import "github.com/spnsim/spnsim/internal/kernel/calendar"

// cachedWords is about as much state as stays in a core's own cache beside a calendar and a history.
const cachedWords = 1 << 16

// A cascade mostly stays among the blocks around its root, since blocks are laid out along the sends.
const (
	lineWords               = 8
	linesBefore, linesAfter = 5, 6
	mostFetched             = 256
)

// prefetch reads the regions that some upcoming steps are likely to reach. A step by itself meets its cache misses
// one after the other; here those of many steps overlap.
func (m *Machine) prefetch(upcoming []calendar.Entry) {
	if len(m.words) > cachedWords { // which timers may come to fill at any time
		m.fetch(upcoming)
	}
}

func (m *Machine) fetch(upcoming []calendar.Entry) {
	var buffer [2 * mostFetched]int32
	words, reached, sum := m.words, buffer[:0], int64(0)
	for i := range upcoming[:min(len(upcoming), mostFetched)] {
		e := &upcoming[i]
		if r := e.At; int(r) >= len(m.part.image) { // one of a transition's many timers, which will be unlinked
			reached = append(reached, m.link(r+timerPrev)+timerNext, m.link(r+timerNext)+timerPrev)
		} else if !m.IsDeparture(r) {
			for at := max(int(r)-linesBefore*lineWords, 0); at < min(int(r)+linesAfter*lineWords, len(words)); at += lineWords {
				sum += words[at]
			}
		} else if move := m.shapeOf(r).departure(m.identity(e.Time, e.Tie)); len(move.sends) > 0 {
			reached = append(reached, max(m.halves[2*int(r)+int(move.targets)], 0))
		}
	}
	for _, r := range reached {
		sum += words[r]
	}
	m.fetched += sum
}
