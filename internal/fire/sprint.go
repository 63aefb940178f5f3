package fire

import (
	"math"

	"github.com/spnsim/spnsim/internal/calendar"
	"github.com/spnsim/spnsim/internal/random"
	"github.com/spnsim/spnsim/petri"
)

// A move with more sends than this, or a station with more moves, does not fit in a Step.
const mostSprintSends, mostSprintMoves = 16, 1 << 16

// Sprint takes departures whose sends all reach stations of this LP, each with its arrivals: what Depart and Arrive do, in one loop
// and with no message built. None of those arrivals can cause another, so their order does not matter.
// It stops at any other alarm, at the time before, after a number of firings, or when Logging at as many steps.
// It returns the steps that it took and the time of the last; the caller must know that no message comes earlier.
func (m *Machine) Sprint(before calendar.Time, budget int) (steps, firings int, last float64) {
	if m.chained > 0 || m.Ledger.Tracing && !m.Logging {
		return 0, 0, 0
	}
	words, logged := m.words, 0
	if m.Logging {
		logged = m.History.reserve(budget + mostSprintSends)
	}
	for ; budget > 0; budget-- {
		var now calendar.Time
		var r int32
		if m.wheel == nil {
			root := &m.tree.Nodes[1]
			now, r = root.Time, int32(root.ID>>32)
		} else if e := m.wheel.Quick(words); e != nil {
			now, r = e.Time, e.At
		} else {
			now, r = m.Next()
		}
		region := regionAt(words, r)
		if now >= before || uint64(region.first) > math.MaxInt32 || !m.shapes[region.shape].station {
			break
		}
		sh, root := &m.shapes[region.shape], m.identity(now, uint64(region.first))
		move := &sh.moves[0]
		if len(sh.upTo) > 0 {
			move = &sh.moves[choose(sh.upTo, random.Mix(root+winnerDraw))]
		}
		if !move.direct {
			break
		}
		if m.wheel != nil && m.wheel.Next < len(m.wheel.Sorted) && m.wheel.Sorted[m.wheel.Next].At == r {
			m.wheel.Next++
		}
		last = math.Float64frombits(now)
		source := int32(region.first) + move.index
		if class := m.class(source, move); m.Logging {
			m.History.write(logged+steps, r, region, last, SprintDeparture, uint64(source)<<32|uint64(uint32(class)))
			budget -= len(move.sends)
		} else {
			m.Ledger.sum(now, source)
			m.Ledger.note(last, class, 1)
		}
		busy := sh.servers
		for i := r + headWords; i < r+headWords+sh.places; i++ {
			words[i]--
			busy = min(busy, words[i])
		}
		// The first turn winds the station that fired, and each later one the station that a send reached.
		for sent, at, id, was := 0, r, root, int64(-1); ; sent++ {
			if busy != was {
				bits := random.Mix(id + waitDraw)
				x, ok := random.QuickExp(bits)
				if !ok {
					x = random.Exp(bits)
				}
				due := math.Float64bits(last + x*(sh.wait/float64(busy)))
				if due <= now+1 {
					due, budget = now+1, 0
					m.setChain(region, 1)
				}
				if region.due = due; m.wheel == nil {
					leaf := uint64(at)<<32 | uint64(region.slot)
					if tied := m.tree.TrySet(leaf, calendar.Distinct(due, leaf)); tied > 1 {
						m.tree.BreakTie(tied)
					}
				} else if due < never {
					m.wheel.Add(calendar.Entry{Time: due, Tie: uint64(region.first), At: at})
				}
			}
			if steps++; sent == len(move.sends) {
				break
			}
			s := &move.sends[sent]
			at, id = m.halves[2*int(r)+int(move.targets)+sent], s.id(root)
			region = regionAt(words, at)
			sh = &m.shapes[region.shape]
			if m.Logging {
				step := m.History.write(logged+steps, at, region, last, SprintArrival, region.due)
				step.sender, step.move, step.send = r, uint16(move.index), uint8(sent)
			}
			most := int64(0)
			if sh.places == 1 {
				most = words[at+headWords] + s.tokens
				was, busy, words[at+headWords] = min(sh.servers, most-s.tokens), min(sh.servers, most), most
			} else {
				was, busy, most = m.give(at, sh, s)
			}
			if most > petri.MaxTokens {
				budget = 0
				m.failSprint(r, last, move, sent)
			}
		}
		firings++
	}
	if m.Logging {
		m.History.Steps = m.History.Steps[:logged+steps]
	}
	return steps, firings, last
}

// give adds a send's tokens to a station. It returns the busy servers before and after, and the most tokens in a place that it fed.
func (m *Machine) give(r int32, sh *shape, s *send) (was, busy, most int64) {
	tokens := m.tokens(r, sh)
	was = sh.busy(tokens)
	for _, gift := range m.inlets[s.inlet].gifts {
		tokens[gift.place] += gift.tokens
		most = max(most, tokens[gift.place])
	}
	return was, sh.busy(tokens), most
}

func (m *Machine) failSprint(sender int32, time float64, move *Move, send int) {
	var msg Message
	m.recall(&msg, sender, time, move, send)
	for _, gift := range m.inlets[msg.Inlet].gifts {
		if m.words[msg.Region+headWords+gift.place] > petri.MaxTokens {
			m.failOverflow(&msg.Key, msg.Source, gift.place)
		}
	}
}
