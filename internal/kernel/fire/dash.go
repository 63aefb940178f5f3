package fire

import (
	"math"
	"slices"

	"github.com/spnsim/spnsim/internal/kernel/calendar"
	"github.com/spnsim/spnsim/internal/kernel/random"
	"github.com/spnsim/spnsim/internal/net/commit"
	"github.com/spnsim/spnsim/petri"
)

// dash is sprintOnce, again and again, for a machine with routes and no history. In a small net each firing waits for the one before,
// so a mispredicted branch costs more than drawing a clock that is not needed. It leaves whatever is rare to sprintOnce.
func (m *Machine) dash(rs *routes) {
	ledger := &m.Ledger
	m.sprint.recorded = len(ledger.Records)
	ledger.Records = slices.Grow(ledger.Records, m.sprint.budget)[:m.sprint.recorded+m.sprint.budget]
	for now, leaf := m.tree.Min(); m.sprint.budget > 0 && now < m.sprint.before && uint(uint32(leaf)) < uint(len(rs.queues)); {
		q := &rs.queues[uint32(leaf)]
		id, index := m.seed+q.identity+now*timeStride, int64(uint32(leaf))
		if rs.width > 1 {
			bits := random.Mix(id + winnerDraw)
			index = index*mostRoutes + flag(bits > q.above[0]) + flag(bits > q.above[1]) + flag(bits > q.above[2])
		}
		way := &rs.all[index]
		had, servers := *m.word(way.place), way.servers
		if had > petri.MaxTokens-way.gift || ledger.counts[way.counted] == 0 {
			break
		}
		if rs.joins {
			servers = fewer(servers, fewer(*m.word(way.others[0]), *m.word(way.others[1])))
		}
		x, quick := random.QuickExp(random.Mix(id + waitDraw))
		y, alsoQuick := random.QuickExp(random.Mix(id*hopStride + way.code))
		if !quick || !alsoQuick {
			x, y = slowWaits(id, way)
		}
		left, time := *m.word(q.place)-1, math.Float64frombits(now)
		due := math.Float64bits(time + float64(x*(q.wait*perServer(fewer(q.servers, left)))))
		drawn := math.Float64bits(time + float64(y*(way.wait*perServer(fewer(servers, had+way.gift)))))
		if due <= now+1 || drawn <= now+1 {
			break
		}
		*m.word(way.place) = had + way.gift
		*m.word(q.place) = left
		ledger.Digest += hash(now, way.source)
		ledger.counts[way.counted]++
		record := &ledger.Records[m.sprint.recorded]
		*record = commit.Record{Time: time, Amount: 1, Class: way.timed}
		m.sprint.recorded += int(flag(way.timed != 0))
		m.sprint.last, m.sprint.budget, m.sprint.arrivals = now, m.sprint.budget-1, m.sprint.arrivals+int(flag(way.gift != 0))

		clock := m.word(int32(way.leaf >> 32))
		drawn ^= (drawn ^ uint64(*clock)) & uint64((servers-had-1)>>63)
		*clock = int64(drawn)
		*m.word(int32(leaf >> 32)) = int64(due)
		next, tied := m.tree.TrySetTwo(
			calendar.Node{Time: calendar.Distinct(drawn, way.leaf), ID: way.leaf},
			calendar.Node{Time: calendar.Distinct(due, leaf), ID: leaf})
		if tied {
			m.tree.Set(way.leaf, drawn)
			m.tree.Set(leaf, due)
			break
		}
		now, leaf = next.Time, next.ID
	}
	ledger.Records = ledger.Records[:m.sprint.recorded]
}

// slowWaits stays out of line, to leave the registers to dash's loop.
//
//go:noinline
func slowWaits(id uint64, way *route) (departure, arrival float64) {
	return random.Exp(random.Mix(id + waitDraw)), random.Exp(random.Mix(id*hopStride + way.code))
}
