package main

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"strconv"
	"strings"
)

// kind is a family of nets. Each is a closed ring of queues, to which add gives what makes it hard.
type kind struct {
	name string
	add  func(n *net)
}

var kinds = []kind{
	{"plain", func(*net) {}},
	{"stiff", (*net).addSlowModes},
	{"several ends", (*net).addEnds},
	{"rare terms", (*net).addRareEvent},
	{"rare outages", (*net).addOutages},
	{"two wells", (*net).addWells},
}

// net is a net file in the making.
type net struct {
	*rand.Rand
	places, transitions []string
	ring, tokens        int
	speed               string // a factor of the first queue's rate
	watched             string // the place that measures look at, if not one of the ring
	// special is a condition that the kind of net makes hard to measure, and event a transition that goes with it.
	special, event string
	weight         float64 // of those in a sum of costs
}

func (n *net) pick(choices ...string) string { return choices[n.IntN(len(choices))] }

// scale draws a number of three digits whose power of ten is uniform between two bounds.
func (n *net) scale(from, to float64) float64 {
	rounded, _ := strconv.ParseFloat(fmt.Sprintf("%.3g", math.Pow(10, from+(to-from)*n.Float64())), 64)
	return rounded
}

func (n *net) place(format string, args ...any) {
	n.places = append(n.places, fmt.Sprintf(format, args...))
}

func (n *net) transition(format string, args ...any) {
	n.transitions = append(n.transitions, fmt.Sprintf(format, args...))
}

func newNet(k kind, random *rand.Rand) *net {
	n := &net{Rand: random, ring: 2 + random.IntN(3), tokens: 1 + random.IntN(5), speed: "1", weight: 1}
	k.add(n)
	n.place("P0: %d", n.tokens)
	n.transition("t0: {rate: '%v * %s', in: P0, out: P1}", n.scale(-0.5, 0.5), n.speed)
	for p := 1; p < n.ring; p++ {
		n.place("P%d: 0", p)
		n.transition("t%d: {rate: %v, in: P%d, out: P%d, servers: %s}", p, n.scale(-0.5, 0.7), p, (p+1)%n.ring, n.pick("1", "1", "2", "infinite"))
	}
	if n.IntN(2) == 0 {
		n.place("Choice: 0")
		n.transition("skip: {rate: %v, in: P1, out: Choice, inhibit: {P0: 2}}", n.scale(-1, 0))
		n.transition("back: {delay: immediate, weight: %v, in: Choice, out: P0}", n.scale(-1, 1))
		n.transition("onward: {delay: immediate, in: Choice, out: P%d}", n.ring-1)
	}
	return n
}

// addSlowModes switches the ring's speed, far more slowly than the ring turns.
func (n *net) addSlowModes() {
	rate := n.scale(-8, -1)
	n.place("Usual: 1")
	n.place("Other: 0")
	n.transition("leave: {rate: %v, in: Usual, out: Other}", rate)
	n.transition("return: {rate: %.3g, in: Other, out: Usual}", rate*n.scale(-1, 2))
	n.speed = fmt.Sprintf("if(Other > 0, %v, 1)", n.scale(-1, 1))
	n.special, n.event = "Other > 0", "leave"
}

// addEnds settles the ring's speed for good, at once or after a while. One of the ends may be a deadlock.
func (n *net) addEnds() {
	n.place("Start: 1")
	n.place("Usual: 0")
	n.place("Other: 0")
	timing, size := "delay: immediate, weight", 1.0
	if n.IntN(3) > 0 {
		timing = "rate"
		size = n.scale(-5, 0)
	}
	n.transition("stay: {%s: %v, in: Start, out: Usual}", timing, size)
	n.transition("leave: {%s: %.3g, in: Start, out: Other}", timing, size*n.scale(-2, 0))
	n.speed = fmt.Sprintf("if(Other > 0, %s, 1)", n.pick("0", "0.2", "0.5", "3"))
	n.special, n.event = "Other > 0", "leave"
}

// addRareEvent adds a failure or the overflow of a buffer, with a cost that may be trifling or may outweigh all else.
func (n *net) addRareEvent() {
	chance := n.scale(-9, -2)
	n.weight = n.scale(-math.Log10(chance)-4, -math.Log10(chance)+1)
	if n.IntN(2) == 0 {
		n.place("Up: 1")
		n.place("Down: 0")
		n.transition("fail: {rate: %v, in: Up, out: Down}", chance)
		n.transition("fix: {rate: %v, in: Down, out: Up}", n.scale(-1.5, 1))
		n.speed = n.pick("1", "Up")
		n.special, n.event = "Down > 0", "fail"
		return
	}
	room := 4 + n.IntN(8)
	load := math.Pow(chance, 1/float64(room))
	n.place("Buffer: {capacity: %d}", room)
	n.transition("arrive: {rate: %.3g, out: Buffer}", load)
	n.transition("drain: {rate: 1, in: Buffer}")
	n.transition("lose: {rate: %.3g, read: {Buffer: %d}}", load, room)
	n.special, n.event = fmt.Sprintf("Buffer == %d", room), "lose"
}

// addOutages adds a server that is seldom down, but for so long that its backlog matters.
func (n *net) addOutages() {
	mending := n.scale(-2.3, -1)
	n.place("Up: 1")
	n.place("Down: 0")
	n.place("Backlog: {capacity: %d}", 50+n.IntN(100))
	n.transition("fail: {rate: %.3g, in: Up, out: Down}", mending*n.scale(-4, -1.5))
	n.transition("fix: {rate: %v, in: Down, out: Up}", mending)
	n.transition("arrive: {rate: %v, out: Backlog}", n.scale(-0.7, -0.2))
	n.transition("drain: {rate: 1, in: Backlog, read: Up}")
	n.special, n.event = "Backlog > 0", "drain"
	n.watched = "Backlog"
	n.ring, n.tokens = 2, 1 // the backlog has markings enough
}

// addWells adds a level that drifts towards whichever end is nearer. It seldom crosses over, although no transition is slow.
func (n *net) addWells() {
	half, drift := 3+n.IntN(10), n.scale(0.1, 0.7)
	n.place("Level: {capacity: %d}", 2*half+1)
	n.transition("rise: {rate: 'if(Level > %d, %v, 1)', out: Level}", half, drift)
	n.transition("fall: {rate: 'if(Level > %d, 1, %v)', in: Level}", half, drift)
	n.speed = fmt.Sprintf("if(Level > %d, %v, 1)", half, n.scale(-1, 1))
	n.special, n.event = fmt.Sprintf("Level > %d", half), "rise"
}

// formula draws a measure. Across replications it may also look at the horizon.
func (n *net) formula(replicated bool) string {
	place := cmp.Or(n.watched, fmt.Sprint("P", n.IntN(n.ring)))
	transition := fmt.Sprint("t", n.IntN(n.ring))
	condition := fmt.Sprintf("%s %s %d", place, n.pick(">=", "==", "<"), 1+n.IntN(n.tokens))
	common := []string{
		"mean(" + place + ")", "prob(" + condition + ")", "throughput(" + transition + ")",
		fmt.Sprintf("mean(%s) / throughput(%s)", place, transition),
	}
	if replicated {
		common = append(common, "final("+place+")", "final("+condition+")", "count("+transition+")")
	}
	if n.special == "" || n.IntN(4) == 0 {
		return n.pick(common...)
	}
	special := []string{"prob(" + n.special + ")", "throughput(" + n.event + ")", "(1 - prob(not (" + n.special + ")))"}
	if replicated {
		special = append(special, "final("+n.special+")", "count("+n.event+")")
	}
	sum := fmt.Sprintf("%s + %v * %s", n.pick(common...), n.weight, n.pick(special...))
	return n.pick(sum, sum, sum, n.pick(special...),
		fmt.Sprintf("%s / (1 + %v * %s)", n.pick(common...), n.weight, n.pick(special...)),
		fmt.Sprintf("mean(%s + %v * (%s))", place, n.weight, n.special))
}

// file writes the net with a measure, and with more transitions if there are any.
func (n *net) file(formula string, more ...string) string {
	const next = "\n  "
	return "places:" + next + strings.Join(n.places, next) +
		"\ntransitions:" + next + strings.Join(append(more, n.transitions...), next) +
		"\nmeasures:" + next + "m: '" + formula + "'\n"
}

// upToHorizon writes the net so that the solver gives the measure's averages up to a horizon, and not in the long run.
// The mean of an expression is the count of a transition that has it as its rate, divided by the horizon.
func (n *net) upToHorizon(formula string, horizon float64) string {
	var meters []string
	for _, name := range []string{"mean(", "prob(", "throughput("} {
		for strings.Contains(formula, name) {
			before, rest, _ := strings.Cut(formula, name)
			counted, after := cutBracket(rest)
			if name != "throughput(" {
				meter := fmt.Sprint("meter", len(meters))
				meters = append(meters, fmt.Sprintf("%s: {rate: '%s'}", meter, counted))
				counted = meter
			}
			formula = fmt.Sprintf("%s(count(%s) / %v)%s", before, counted, horizon, after)
		}
	}
	return n.file(formula, meters...)
}

// cutBracket cuts text at the bracket that closes one which was opened before it.
func cutBracket(text string) (inside, after string) {
	depth := 1
	end := strings.IndexFunc(text, func(r rune) bool {
		depth += strings.Count(string(r), "(") - strings.Count(string(r), ")")
		return depth == 0
	})
	return text[:end], text[end+1:]
}
