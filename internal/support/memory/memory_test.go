package memory

import (
	"context"
	"errors"
	"regexp"
	"runtime"
	"sync"
	"sync/atomic"
	"testing"
)

const mib = 1 << 20

func TestClaimsShareTheRoom(t *testing.T) {
	defer Pretend(100 * mib)()
	release, err := Claim(60 * mib)
	if err != nil {
		t.Fatal(err)
	}
	err = Check(60 * mib)
	figures := regexp.MustCompile(`^needs about 1[23]\d MiB of memory, and there is 1[01]\d MiB under the limit of a test$`)
	if !IsShortage(err) || !figures.MatchString(err.Error()) {
		t.Errorf("beside another claim: %v", err)
	}
	release()
	if err := Check(60 * mib); err != nil {
		t.Errorf("after its release: %v", err)
	}
}

func TestGarbageIsNoReasonToRefuse(t *testing.T) {
	defer Pretend(100 * mib)()
	held := make([]byte, 60*mib)
	if Check(60*mib) == nil {
		t.Error("what is held does not count")
	}
	runtime.KeepAlive(held)
	if err := Check(60 * mib); err != nil {
		t.Error(err)
	}
}

func TestStopEndsOnlyTheInnermost(t *testing.T) {
	outer, cancelOuter := Stoppable(context.Background())
	inner, cancelInner := Stoppable(outer)
	defer cancelInner()
	shortage := &Shortage{}
	Stop(inner, shortage)
	if !errors.Is(Stopped(inner), shortage) || outer.Err() != nil {
		t.Errorf("inner: %v, outer: %v", Stopped(inner), outer.Err())
	}
	cancelOuter()
	if err := Stopped(outer); err != nil {
		t.Errorf("a cancellation passes for %v", err)
	}
}

func TestGateNarrowsUntilTheWorkFits(t *testing.T) {
	const pieces = 6
	for _, room := range []int64{0, 1, 2} {
		var gate Gate
		var running, done atomic.Int64
		var all, together sync.WaitGroup
		together.Add(pieces)
		for range pieces {
			meet := sync.OnceFunc(func() {
				together.Done()
				together.Wait()
			})
			all.Go(func() {
				gate.Do(func() bool {
					defer running.Add(-1)
					short := running.Add(1) > room
					meet()
					if !short {
						done.Add(1)
					}
					return short
				})
			})
		}
		all.Wait()
		if want := min(room, 1) * pieces; done.Load() != want {
			t.Errorf("with room for %d, %d were done, want %d", room, done.Load(), want)
		}
	}
}
