package memory

import "sync"

// Gate runs pieces of work side by side, and fewer at once after one has run short. The zero value lets all through.
type Gate struct {
	mutex   sync.Mutex
	left    sync.Cond // signalled when a piece ends
	width   int       // the most at once; 0 for any number
	running int
	entered int // so far
}

// Do calls work, which reports whether it ran short of memory. If so, and it had company, it is called again with less.
func (g *Gate) Do(work func() (short bool)) {
	for g.try(work) {
	}
}

func (g *Gate) try(work func() bool) (again bool) {
	g.mutex.Lock()
	if g.left.L == nil {
		g.left.L = &g.mutex
	}
	for g.width > 0 && g.running >= g.width {
		g.left.Wait()
	}
	alone := g.running == 0
	g.running++
	g.entered++
	turn := g.entered
	g.mutex.Unlock()

	short := false
	defer func() { // also after a panic, which a worker outlives
		g.mutex.Lock()
		defer g.mutex.Unlock()
		g.running--
		hadCompany := !alone || g.entered > turn
		again = short && hadCompany
		if again {
			g.width = max(g.running, 1)
		}
		g.left.Broadcast()
	}()
	short = work()
	return false
}
