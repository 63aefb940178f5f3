package engine

import "context"

// Watcher looks on at a single run. Its methods are never called concurrently, and the run waits for each.
type Watcher interface {
	// Listening says, at a GVT round, whether Arrived wants the token messages of the next. Those of the first always come.
	Listening() bool
	Arrived([]Arrival)
	Progress(Progress)
}

type watcherKey struct{}

// WithWatcher returns a context whose run is watched. Like net/http/httptrace, it keeps the hook out of the public options.
func WithWatcher(ctx context.Context, watcher Watcher) context.Context {
	return context.WithValue(ctx, watcherKey{}, watcher)
}

// Watch adds the context's watcher, if it has one. A trace of arrivals keeps them for itself.
func (s *Start) Watch(ctx context.Context) {
	watcher, ok := ctx.Value(watcherKey{}).(Watcher)
	if !ok {
		return
	}
	if s.Arrivals == nil {
		s.listening = watcher.Listening
		s.Arrivals = func(arrivals []Arrival) error {
			watcher.Arrived(arrivals)
			return nil
		}
	}
	own := s.Progress
	s.Progress = func(p Progress) {
		if watcher.Progress(p); own != nil {
			own(p)
		}
	}
}

// LPs returns the number of LPs on which a trajectory starts.
func (p *Plan) LPs() int { return len(p.program.Parts) }
