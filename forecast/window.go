package forecast

import "math/bits"

// firstWindow is the number of observations at the first fit.
const firstWindow = 16

// window keeps the latest observations. It starts small, and grows only at a fit,
// so that a quiet channel stays small and nothing else allocates.
type window struct {
	first [firstWindow]float64
	grown []float64
	at    int // where the next value goes
	held  int
}

func (w *window) ring() []float64 {
	if w.grown != nil {
		return w.grown
	}
	return w.first[:]
}

func (w *window) add(value float64) {
	ring := w.ring()
	ring[w.at] = value
	w.at++
	if w.at == len(ring) {
		w.at = 0
	}
	w.held = min(w.held+1, len(ring))
}

// take appends the observations to dst, oldest first, for a fit. It then makes
// room for four times as many, up to limit.
func (w *window) take(dst []float64, limit int) []float64 {
	ring := w.ring()
	dst = append(append(dst, ring[w.at:w.held]...), ring[:w.at]...)
	if len(ring) < limit {
		w.grown = make([]float64, min(4*len(ring), limit))
		w.at = copy(w.grown, dst)
	}
	return dst
}

// The window and the longest time between fits of smoothing and median.
const (
	shortWindow   = 128
	shortInterval = 1024
)

// refitDue reports whether smoothing and median refit at this observation: at
// each power of two, and then at a steady interval.
func refitDue(count int64) bool {
	return count%shortInterval == 0 || count < shortInterval && count >= firstWindow && isPowerOfTwo(count)
}

func isPowerOfTwo(n int64) bool { return bits.OnesCount64(uint64(n)) == 1 }
