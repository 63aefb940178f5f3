package platform

import "time"

const (
	crowdingWindow = 20 * time.Millisecond
	// Threads are crowded if they get less than this share of the processor time that they want, in so many windows in a row.
	crowdedShare, crowdedWindows = 0.8, 2
	// A thread that is woken gets a free core within this time. For any longer it was kept from one.
	wakingTime = 300 * time.Microsecond
	// All threads are tried again after a while, which doubles each time that they are crowded at once.
	shortestRetreat, longestRetreat = 250 * time.Millisecond, 3 * time.Second
)

// usage is how long some threads have wanted a core, and how long they have had one, up to a moment.
type usage struct{ at, wanted, got time.Duration }

// crowding says how many threads to use. LPs that wait for one another gain only while they run at the same time,
// and on a busy machine the system runs them in turn. Fewer threads then do the same work without the waits.
type crowding struct {
	most    int
	start   usage // of the window in hand
	strikes int
	retreat time.Duration
	retryAt time.Duration
}

func (c *crowding) due(now time.Duration) bool { return c.most > 1 && now-c.start.at >= crowdingWindow }

// judge ends a window in which so many threads ran, and returns how many should go on.
func (c *crowding) judge(now usage, threads int) int {
	wanted, got := now.wanted-c.start.wanted, now.got-c.start.got
	c.start = now
	// The processor time is 0 where the system does not tell it.
	c.strikes++
	if now.got == 0 || float64(got) >= crowdedShare*float64(wanted) {
		c.strikes = 0
	}
	switch {
	case threads > 1 && c.strikes >= crowdedWindows:
		if now.at > c.retryAt+c.retreat+shortestRetreat {
			c.retreat = 0
		}
		c.retreat = min(max(2*c.retreat, shortestRetreat), longestRetreat)
		c.strikes = 0
		c.retryAt = now.at + c.retreat
		return max(int(float64(threads)*float64(got)/float64(wanted)), 1)
	case threads < c.most && c.strikes > 0:
		c.retryAt = max(c.retryAt, now.at+shortestRetreat)
	case threads < c.most && now.at >= c.retryAt:
		c.strikes = crowdedWindows - 1
		return c.most
	}
	return threads
}
