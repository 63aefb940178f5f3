package page

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"

	"github.com/spnsim/spnsim"
	"github.com/spnsim/spnsim/arima"
	"github.com/spnsim/spnsim/internal/support/slice"
)

const (
	shownMessages = 48
	lags          = 20
)

// kept is a copy of a record, with one of its channels.
type kept struct {
	now       sample
	firings   uint64
	progress  spnsim.Progress
	work      spnsim.Work
	history   []sample
	events    []event
	channels  []string
	channel   string
	messages  []message
	latest    *spnsim.Result
	estimates []estimate
	ended     bool
	failure   error
	notes     []string
}

func (e ends) String() string { return fmt.Sprintf("LP %d → LP %d", e.from, e.to) }

// copy takes the first channel unless it has the one named.
func (r *record) copy(channel string) kept {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	k := kept{
		now: r.now, firings: r.firings, progress: r.progress, work: r.work, history: slices.Clone(r.history.items), events: r.events.list(),
		latest: r.latest, estimates: slices.Clone(r.estimates.items), ended: r.ended, failure: r.failure, notes: r.notes,
	}
	all := slices.SortedFunc(maps.Keys(r.channels), func(a, b ends) int { return cmp.Or(a.from-b.from, a.to-b.to) })
	k.channels = slice.Map(all, ends.String)
	if len(all) > 0 {
		chosen := max(slices.Index(k.channels, channel), 0)
		k.channel = k.channels[chosen]
		k.messages = r.channels[all[chosen]].list()
	}
	return k
}

// result returns nil unless the run has ended well.
func (k *kept) result() *spnsim.Result {
	if !k.ended || k.failure != nil {
		return nil
	}
	return k.latest
}

type historyView struct {
	Clock     numbers   `json:"clock"`
	GVT       numbers   `json:"gvt"`
	Rollbacks numbers   `json:"rollbacks"` // so far
	Times     []numbers `json:"times"`     // by LP
}

func viewHistory(samples []sample, lps int) historyView {
	v := historyView{
		Clock: column(samples, func(s sample) float64 { return s.clock }), GVT: column(samples, func(s sample) float64 { return s.gvt }),
		Rollbacks: column(samples, func(s sample) float64 { return float64(s.rollbacks) }),
	}
	for lp := range lps {
		v.Times = append(v.Times, column(samples, func(s sample) float64 { return s.times[lp] }))
	}
	return v
}

type eventsView struct {
	Clock     numbers `json:"clock"`
	LP        numbers `json:"lp"`
	Before    numbers `json:"before"`
	Timestamp numbers `json:"timestamp"`
	Straggler []bool  `json:"straggler"`
}

func viewEvents(events []event) eventsView {
	return eventsView{
		Clock:     column(events, func(e event) float64 { return e.clock }),
		LP:        column(events, func(e event) float64 { return float64(e.lp) }),
		Before:    column(events, func(e event) float64 { return e.before }),
		Timestamp: column(events, func(e event) float64 { return e.timestamp }),
		Straggler: slice.Map(events, func(e event) bool { return e.straggler }),
	}
}

type channelView struct {
	Name       string  `json:"name"`
	Seq        numbers `json:"seq"`
	Delta      numbers `json:"delta"`
	Forecast   numbers `json:"forecast"`
	Confidence numbers `json:"confidence"`
	Blocking   numbers `json:"blocking"`
	Straggler  []bool  `json:"straggler"`
	N          int     `json:"n"` // the messages behind ACF and PACF
	ACF        numbers `json:"acf"`
	PACF       numbers `json:"pacf"`
}

// viewChannel shows the last messages that were heard without a gap.
func viewChannel(name string, messages []message) *channelView {
	if len(messages) == 0 {
		return nil
	}
	first := len(messages) - 1
	for first > 0 && messages[first-1].seq == messages[first].seq-1 {
		first--
	}
	deltas := column(messages[first:], func(m message) float64 { return m.delta })
	shown := messages[max(first, len(messages)-shownMessages):]
	v := &channelView{
		Name: name, N: len(deltas), Seq: column(shown, func(m message) float64 { return float64(m.seq) }),
		Delta:      deltas[len(deltas)-len(shown):],
		Forecast:   column(shown, func(m message) float64 { return m.forecast }),
		Confidence: column(shown, func(m message) float64 { return m.confidence }),
		Blocking:   column(shown, func(m message) float64 { return m.blocking }),
		Straggler:  slice.Map(shown, func(m message) bool { return m.straggler }),
	}
	if v.N > lags {
		v.ACF = arima.ACF(deltas, lags)
		v.PACF = arima.PACF(deltas, lags)
	}
	return v
}

type trendView struct {
	Name  string  `json:"name"`
	At    numbers `json:"at"`
	Value numbers `json:"value"`
	Low   numbers `json:"low"`
	High  numbers `json:"high"`
}

func viewTrend(estimates []estimate, index int) *trendView {
	measures := slice.Map(estimates, func(e estimate) spnsim.Measure { return e.measures[index] })
	return &trendView{
		Name: measures[0].Name, At: column(estimates, func(e estimate) float64 { return e.at }),
		Value: column(measures, func(m spnsim.Measure) float64 { return m.Value }),
		Low:   column(measures, func(m spnsim.Measure) float64 { return m.Low }),
		High:  column(measures, func(m spnsim.Measure) float64 { return m.High }),
	}
}

func column[Row any](rows []Row, cell func(Row) float64) numbers { return slice.Map(rows, cell) }

// number and numbers are for charts: JSON has null for what is not finite, and no more digits than a close-up can show.
type (
	number  float64
	numbers []float64
)

func appendNumber(text []byte, x float64) []byte {
	if math.IsNaN(x) || math.IsInf(x, 0) {
		return append(text, "null"...)
	}
	return strconv.AppendFloat(text, x, 'g', 12, 64)
}

func (n number) MarshalJSON() ([]byte, error) { return appendNumber(nil, float64(n)), nil }

func (n numbers) MarshalJSON() ([]byte, error) {
	text := append(make([]byte, 0, 2+14*len(n)), '[')
	for i, x := range n {
		if i > 0 {
			text = append(text, ',')
		}
		text = appendNumber(text, x)
	}
	return append(text, ']'), nil
}
