package solve

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/spnsim/spnsim/internal/net/expr"
	"github.com/spnsim/spnsim/internal/support/option"
	"github.com/spnsim/spnsim/petri"
)

// history is what a run has shown so far of the probes that a question reads, with NaN for what is still to come.
// A first time is a stand-in, which falls between the same deadlines and in the same order as the real one.
// So there are few histories, and a state with its history is again the state of a Markov chain.
type history struct {
	values []float64
	answer float64 // NaN while the question is open
}

// node is a state with its history. Once that settles the question, the state is of no more interest.
type node struct {
	state   int32
	history *history
}

const settled = -1 // as a node's state

// stage is the chain of nodes from one deadline to the next.
type stage struct {
	*question
	targets    [][]bool // for each first among the reads, the states in which it happens
	start, end float64

	histories map[string]*history
	numbers   map[node]int32
	nodes     []node
	mass      []float64 // by node
	chain     *chain
}

// followHistories returns the expected answer to a question. It follows the distribution of nodes from deadline to
// deadline, and after the last until nothing more can happen.
func (s *solver) followHistories(ctx context.Context, q *question) (float64, error) {
	ends := append(slices.Clone(q.deadlines), math.Inf(1))
	if q.readsAny(petri.Final) && s.options.Until > 0 {
		ends = append(ends, s.options.Until)
	}
	slices.Sort(ends)
	st := s.atTimeZero(q)
	for _, end := range slices.Compact(ends) {
		st = s.nextStage(st, end)
		if err := s.link(ctx, st); err != nil {
			return 0, err
		}
		if err := st.flow(ctx); err != nil {
			return 0, err
		}
	}
	mean := 0.0
	for i, n := range st.nodes {
		if st.mass[i] > 0 {
			mean += float64(st.mass[i] * q.answer(n.history.values, expr.Exactly(math.Inf(1))))
		}
	}
	return mean, nil
}

// answer returns the value of the question, or NaN if it is open. toCome holds the first times that have not come.
func (q *question) answer(values []float64, toCome expr.Interval) float64 {
	known := make([]expr.Interval, len(values))
	for i, value := range values {
		known[i] = expr.Exactly(value)
		if math.IsNaN(value) && q.reads[i].Kind != petri.Final {
			known[i] = toCome
		}
	}
	return expr.Bound(q.value, known).Value()
}

func newStage(q *question, targets [][]bool, start, end float64) *stage {
	return &stage{question: q, targets: targets, start: start, end: end, histories: map[string]*history{}, numbers: map[node]int32{}}
}

// atTimeZero returns a stage that takes no time, in which the first times that hold at the start have happened.
func (s *solver) atTimeZero(q *question) *stage {
	targets := make([][]bool, len(q.reads))
	for i, probe := range q.reads {
		if probe.Kind != petri.Final {
			targets[i] = s.target(probe)
		}
	}
	st := newStage(q, targets, 0, 0)
	blank := st.history(slices.Repeat([]float64{math.NaN()}, len(q.reads)), 0)
	for state, chance := range s.initial {
		if chance > 0 {
			st.add(int32(state), st.enter(int32(state), blank), chance)
		}
	}
	return st
}

// nextStage starts a stage with the mass at the end of the last. If that is the horizon, it reads the finals.
func (s *solver) nextStage(last *stage, end float64) *stage {
	st := newStage(last.question, last.targets, last.end, end)
	for i, n := range last.nodes {
		if last.mass[i] == 0 {
			continue
		}
		h := n.history
		if n.state != settled {
			values := slices.Clone(h.values)
			if st.start == s.options.Until {
				s.readFinals(st.reads, n.state, values)
			}
			h = st.history(values, st.start)
		}
		st.add(n.state, h, last.mass[i])
	}
	return st
}

func (s *solver) readFinals(probes []petri.Probe, state int32, values []float64) {
	s.markings.unpack(state, s.marking)
	for i, probe := range probes {
		if probe.Kind == petri.Final {
			values[i] = expr.Eval(probe.Expr, s.marking)
		}
	}
}

// history returns the one history that has these values, the latest of which came at now.
func (st *stage) history(values []float64, now float64) *history {
	var key []byte
	for _, value := range values {
		key = expr.Number(value).AppendKey(key)
	}
	h := st.histories[string(key)]
	if h == nil {
		h = &history{values, st.answer(values, expr.After(now))}
		st.histories[string(key)] = h
	}
	return h
}

// enter returns what becomes of a history when the run enters a state.
func (st *stage) enter(state int32, h *history) *history {
	var happen []int
	past := 0
	for i, target := range st.targets {
		if !math.IsNaN(h.values[i]) {
			past++
		} else if target != nil && target[state] {
			happen = append(happen, i)
		}
	}
	if len(happen) == 0 {
		return h
	}
	// The more has happened before, the later in the stage is the stand-in.
	width := min(st.end-st.start, st.start+1)
	now := st.start + width/float64(len(h.values)+1-past)
	values := slices.Clone(h.values)
	for _, i := range happen {
		values[i] = now
	}
	return st.history(values, now)
}

// add gives mass to a node, which may be new, and returns its number.
func (st *stage) add(state int32, h *history, mass float64) int32 {
	n := node{state, h}
	if !math.IsNaN(h.answer) {
		n.state = settled
	}
	number, seen := st.numbers[n]
	if !seen {
		number = int32(len(st.nodes))
		st.numbers[n] = number
		st.nodes = push(st.nodes, n)
		st.mass = push(st.mass, 0)
	}
	st.mass[number] += mass
	return number
}

// link finds the nodes that a stage can reach, and the moves between them.
func (s *solver) link(ctx context.Context, st *stage) error {
	st.chain = newChain(len(st.nodes))
	for i := 0; i < len(st.nodes) && ctx.Err() == nil; i++ {
		if from := st.nodes[i]; from.state != settled {
			targets, rates := s.chain.edges(from.state)
			for e, to := range targets {
				st.chain.add(st.add(to, st.enter(to, from.history), 0), rates[e])
			}
		}
		st.chain.finishState()
		if err := st.afford(); err != nil {
			return err
		}
		if len(st.nodes) > s.limits.states || len(st.chain.to) > s.limits.edges {
			return refusal(petri.Position{}, fmt.Sprintf("%s needs too many states to follow the order of events", measureOf(s.net, st.probe)),
				option.Textf("raise %v, compare fewer first times, or simulate the net with run", option.MaxStates))
		}
	}
	st.numbers = nil
	return ctx.Err()
}

// flow moves the mass to the end of the stage. At the end of time, it is where it entered the closed classes.
func (st *stage) flow(ctx context.Context) error {
	d := findClasses(st.chain, st.mass, nil)
	if !math.IsInf(st.end, 1) {
		// Without the limit, the evolution merely has no short cut.
		limit := sync.OnceValue(shortCut(ctx, func() ([]float64, error) { return d.longRun(ctx, st.mass) }))
		last, err := newEvolution(st.chain, limit).advance(ctx, st.mass, st.end-st.start)
		if errors.Is(err, errTooStiff) {
			return tooStiff("the time that first(...) is compared with")
		}
		st.mass = last.final
		return err
	}
	entered, err := d.absorb(ctx, st.mass)
	if err != nil {
		return err
	}
	clear(st.mass)
	for _, members := range d.closedClasses() {
		st.mass[members[0]] = massOf(members, entered)
	}
	return nil
}
