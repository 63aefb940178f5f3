package study

import (
	"context"
	"sync"
)

// Work is something that gives a T, and returns soon when the context ends.
type Work[T any] func(context.Context) (T, error)

// InOrder runs work side by side on so many slots, and hands the results to take in the order in which next gave it.
// At most ahead pieces are started and not yet taken. It returns when next gives nil or the context has ended and
// all is taken, or else as soon as take says that it is done; nothing is then left running.
func InOrder[T any](ctx context.Context, slots, ahead int, next func() Work[T], take func(T, error) (done bool, _ error)) error {
	type piece struct {
		work   Work[T]
		result T
		err    error
		ready  chan struct{}
	}
	ctx, cancel := context.WithCancel(ctx)
	queue := make(chan *piece, ahead)
	var workers sync.WaitGroup
	defer func() {
		cancel()
		close(queue)
		workers.Wait()
	}()
	for range slots {
		workers.Go(func() {
			for p := range queue {
				if ctx.Err() == nil {
					p.result, p.err = p.work(ctx)
				} else {
					p.work = nil
				}
				close(p.ready)
			}
		})
	}
	var pending []*piece
	for {
		for len(pending) < ahead && ctx.Err() == nil {
			work := next()
			if work == nil {
				break
			}
			pending = append(pending, &piece{work: work, ready: make(chan struct{})})
			queue <- pending[len(pending)-1]
		}
		if len(pending) == 0 {
			return nil
		}
		p := pending[0]
		pending[0], pending = nil, pending[1:]
		<-p.ready
		if p.work == nil { // it was never started, and what follows a gap cannot be taken in order
			return nil
		}
		if done, err := take(p.result, p.err); done || err != nil {
			return err
		}
	}
}
