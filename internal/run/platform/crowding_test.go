package platform

import (
	"testing"
	"time"
)

// load feeds a crowding with windows in which threads want all of their time, and get what cores there are.
type load struct {
	crowding
	now     usage
	threads int
}

// run returns the share of the time that was spent on all threads.
func (l *load) run(span time.Duration, coresFor func(threads int) float64) float64 {
	windows, onAll := int(span/crowdingWindow), 0
	for range windows {
		l.now.at += crowdingWindow
		l.now.wanted += time.Duration(l.threads) * crowdingWindow
		l.now.got += time.Duration(coresFor(l.threads) * float64(crowdingWindow))
		if l.threads == l.most {
			onAll++
		}
		l.threads = l.judge(l.now, l.threads)
	}
	return float64(onAll) / float64(windows)
}

func idle(threads int) float64 { return 0.95 * float64(threads) }

func TestThreadsRetreatFromABusyMachineAndReturn(t *testing.T) {
	for name, c := range map[string]struct {
		most, want int
		coresFor   func(int) float64
	}{
		"two busy processes on two cores": {2, 1, func(threads int) float64 { return 2 * float64(threads) / float64(threads+2) }},
		"one core taken of two":           {2, 1, func(int) float64 { return 1 }},
		"six cores free of sixteen":       {16, 6, func(threads int) float64 { return min(float64(threads), 6) }},
	} {
		l := &load{crowding: crowding{most: c.most}, threads: c.most}
		if share := l.run(time.Second, idle); share != 1 {
			t.Errorf("%s: on all threads for %v of the idle time", name, share)
		}
		if share := l.run(20*time.Second, c.coresFor); share > 0.03 || l.threads != c.want {
			t.Errorf("%s: on all threads for %v of the busy time, and at last on %d", name, share, l.threads)
		}
		if l.run(longestRetreat+time.Second, idle); l.threads != c.most {
			t.Errorf("%s: %d threads once the machine is idle again", name, l.threads)
		}
	}
}

func TestThreadsStayThroughAHiccupOrWithoutAClock(t *testing.T) {
	l := &load{crowding: crowding{most: 2}, threads: 2}
	if l.run(time.Second, func(int) float64 { return 0 }) != 1 {
		t.Error("retreated without a processor time")
	}
	l.run(crowdingWindow, func(int) float64 { return 0.1 })
	if l.run(time.Second, idle) != 1 {
		t.Error("retreated after one bad window")
	}
}
