package fire

import "github.com/spnsim/spnsim/internal/calendar"

// cachedWords is about as much state as stays in a core's own cache beside a calendar and a history.
const cachedWords = 1 << 16

// How far prefetch follows a cascade: its hops, and a region's sends and cache lines.
const fetchedHops, fetchedSends, fetchedLines = 3, 3, 3

// prefetch reads the regions that some upcoming steps are likely to reach. A step by itself meets its cache misses
// one after the other; here those of many steps overlap.
func (m *Machine) prefetch(upcoming []calendar.Entry) {
	reached := m.reached[:0]
	for i := range upcoming[:min(len(upcoming), 256)] {
		e := &upcoming[i]
		r := e.At
		if !m.isClock(r) {
			r = int32(m.words[r+timerOwner] >> 32)
		}
		if sh := m.shapeOf(r); sh.station {
			reached = append(reached, m.targets(r, sh.departure(m.identity(e.Time, e.Tie)))...)
		} else {
			reached = append(reached, r)
		}
	}
	for hop, first := 0, 0; hop <= fetchedHops && first < len(reached); hop++ {
		end, sum := len(reached), int64(0)
		for _, r := range reached[first:end] {
			if r >= 0 {
				sum += m.words[r] + m.words[r+headWords]
			}
		}
		for i := first; i < end && m.program.general; i++ {
			if r := reached[i]; r >= 0 && !m.IsStation(r) {
				sh := m.shapeOf(r)
				sum += m.words[r+min(sh.words-1, 8)] + m.words[r+min(sh.words, 8*fetchedLines)-1]
				if hop < fetchedHops && (hop == 0 || sh.immediateRoot != none) {
					at := 2 * int(r+headWords+sh.places)
					reached = append(reached, m.halves[at:at+int(min(sh.sends, fetchedSends))]...)
				}
			}
		}
		m.fetched, first = m.fetched+sum, end
	}
	m.reached = reached
}
