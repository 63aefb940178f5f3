package main

import "math/rand/v2"

// baselines simulates each net with a loop written for it alone: no file, no general firing rule, no rollback, one measure.
// Their firings per second stand for the limit of one core.
var baselines = map[string]func(size, firings int) float64{"ring": ring, "kanban": kanban, "torus": torus}

var rng = rand.New(rand.NewPCG(1, 2))

// ring returns the mean tokens in P1.
func ring(tokens, firings int) float64 {
	p1 := tokens / 2
	var now, area float64
	for range firings {
		total := float64(p1) + float64(tokens-p1)/8
		dt := rng.ExpFloat64() / total
		now += dt
		area += dt * float64(p1)
		if rng.Float64()*total < float64(p1) {
			p1--
		} else {
			p1++
		}
	}
	return area / now
}

// kanban returns the throughput of the line. Transitions 3i, 3i+1 and 3i+2 finish, spoil and repair a part in cell i,
// and 12 to 15 move parts between the cells.
func kanban(n, firings int) float64 {
	cards := [4]int{n, n, n, n}
	var work, rework, done [4]int
	speed := [4]float64{1.2, 1.4, 1.3, 1.1}
	now, entered := 0.0, 0
	for range firings {
		var upTo [16]float64
		total := 0.0
		add := func(t, tokens int, rate float64) {
			total += float64(min(tokens, 1)) * rate
			upTo[t] = total
		}
		for i := range 4 {
			add(3*i, work[i], 0.7*speed[i])
			add(3*i+1, work[i], 0.3*speed[i])
			add(3*i+2, rework[i], 0.3)
		}
		add(12, cards[0], 1)
		add(13, min(done[0], cards[1], cards[2]), 0.4)
		add(14, min(done[1], done[2], cards[3]), 0.5)
		add(15, done[3], 0.9)
		now += rng.ExpFloat64() / total
		t, u := 0, rng.Float64()*total
		for upTo[t] <= u {
			t++
		}
		switch i := t / 3; {
		case t == 12:
			cards[0], work[0], entered = cards[0]-1, work[0]+1, entered+1
		case t == 13:
			done[0], cards[1], cards[2] = done[0]-1, cards[1]-1, cards[2]-1
			cards[0], work[1], work[2] = cards[0]+1, work[1]+1, work[2]+1
		case t == 14:
			done[1], done[2], cards[3] = done[1]-1, done[2]-1, cards[3]-1
			cards[1], cards[2], work[3] = cards[1]+1, cards[2]+1, work[3]+1
		case t == 15:
			done[3], cards[3] = done[3]-1, cards[3]+1
		case t%3 == 0:
			work[i], done[i] = work[i]-1, done[i]+1
		case t%3 == 1:
			work[i], rework[i] = work[i]-1, rework[i]+1
		default:
			rework[i], work[i] = rework[i]-1, work[i]+1
		}
	}
	return float64(entered) / now
}

// torus returns the share of busy stations. Their rates are equal, so the next to fire is any busy one.
func torus(side, firings int) float64 {
	n := int32(side)
	queue := make([]int32, n*n)
	var busy []int32
	for s := range n * n {
		if (s/n+s%n)%2 == 1 {
			queue[s] = 1
			busy = append(busy, s)
		}
	}
	dx, dy := [4]int32{1, n - 1, 0, 0}, [4]int32{0, 0, 1, n - 1}
	now := 0.0
	for range firings {
		now += rng.ExpFloat64() * 10 / float64(len(busy))
		pick := rng.IntN(4 * len(busy))
		from := busy[pick/4]
		queue[from]--
		if queue[from] == 0 {
			busy[pick/4] = busy[len(busy)-1]
			busy = busy[:len(busy)-1]
		}
		to := (from/n+dx[pick%4])%n*n + (from%n+dy[pick%4])%n
		queue[to]++
		if queue[to] == 1 {
			busy = append(busy, to)
		}
	}
	return float64(firings) * 10 / now / float64(n*n)
}
