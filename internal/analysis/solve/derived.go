package solve

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/spnsim/spnsim/internal/net/expr"
	"github.com/spnsim/spnsim/internal/support/option"
	"github.com/spnsim/spnsim/petri"
)

// question is a derived probe in a form that can be solved. It reads the marking at the horizon in any way, but of
// first times only their order, among themselves and among some deadlines.
type question struct {
	probe     int
	value     *expr.Expr    // over reads
	reads     []petri.Probe // finals and firsts
	deadlines []float64
}

// questionsOf returns the derived probes of a net, or refuses the first that cannot be solved.
func questionsOf(net *petri.Net) (questions []*question, err error) {
	for _, i := range probesOf(net, petri.Derived) {
		q := &question{probe: i}
		numbers := map[int32]int32{}
		q.value = net.Probes[i].Expr.Renumber(func(probe int32) int32 {
			if _, seen := numbers[probe]; !seen {
				numbers[probe] = int32(len(q.reads))
				q.reads = append(q.reads, net.Probes[probe])
			}
			return numbers[probe]
		})
		var needs, remedy string
		switch {
		case q.readsAny(petri.Mean, petri.Throughput):
			needs = "the distribution of a run's own mean, prob or throughput"
		case q.readsAny(petri.Count):
			needs = "the distribution of a count"
			remedy = "count the firings in a place, up to a limit, and use final of that place; or "
		case !q.readsOnlyOrder(q.value):
			needs = "more of first(...) than whether it comes before a number or another first(...)"
			remedy = "write it as first(a) <= t or first(a) < first(b); or "
		default:
			questions = append(questions, q)
			continue
		}
		return nil, refusal(petri.Position{},
			fmt.Sprintf("%s is worked out in each run and then averaged, so it needs %s, which solve does not find", measureOf(net, i), needs),
			option.Textf("%ssimulate the net with run and %v", remedy, option.Replications))
	}
	return questions, nil
}

func (q *question) readsAny(kinds ...petri.ProbeKind) bool {
	return slices.ContainsFunc(q.reads, func(p petri.Probe) bool { return slices.Contains(kinds, p.Kind) })
}

// readsOnlyOrder reports whether each first time in e is compared with other times, and collects the deadlines.
func (q *question) readsOnlyOrder(e *expr.Expr) bool {
	if e.Op == expr.Var {
		return q.reads[e.Index].Kind == petri.Final
	}
	if e.Op.IsComparison() && q.isTime(e.Args[0]) && q.isTime(e.Args[1]) {
		q.addDeadlines(e)
		return true
	}
	return !slices.ContainsFunc(e.Args, func(arg *expr.Expr) bool { return !q.readsOnlyOrder(arg) })
}

// isTime reports whether e is a number, a first time, or the earliest or latest of such.
func (q *question) isTime(e *expr.Expr) bool {
	switch e.Op {
	case expr.Var:
		return q.reads[e.Index].Kind != petri.Final
	case expr.Min, expr.Max:
		return !slices.ContainsFunc(e.Args, func(arg *expr.Expr) bool { return !q.isTime(arg) })
	}
	return e.Op == expr.Const
}

func (q *question) addDeadlines(e *expr.Expr) {
	if time, ok := e.Constant(); ok && time > 0 && time <= math.MaxFloat64 {
		q.deadlines = append(q.deadlines, time)
	}
	for _, arg := range e.Args {
		q.addDeadlines(arg)
	}
}

// timed reports whether the question reads a first time, and so more than the marking at the horizon.
func (q *question) timed() bool { return q.readsAny(petri.First, petri.FirstDeadlock) }

// answerAtHorizon answers the questions that read only finals, given the distribution at the horizon.
func (s *solver) answerAtHorizon(distribution []float64) {
	for _, q := range s.questions {
		if q.timed() {
			continue
		}
		finals := make([]expr.Interval, len(q.reads))
		s.eachMarking(distribution, func(marking []int64, chance float64) {
			for i, probe := range q.reads {
				finals[i] = expr.Exactly(expr.Eval(probe.Expr, marking))
			}
			s.result.Probes[q.probe] += float64(chance * expr.Bound(q.value, finals).Value())
		})
	}
}

// answerOverTime answers the questions that read first times.
func (s *solver) answerOverTime(ctx context.Context) error {
	for _, q := range s.questions {
		if !q.timed() {
			continue
		}
		value, err := s.followHistories(ctx, q)
		if err != nil {
			return err
		}
		s.result.Probes[q.probe] = value
	}
	return nil
}
