package cluster

import (
	"slices"
	"sync"
	"time"

	"github.com/spnsim/spnsim/internal/analysis/study"
)

// visit is what a worker remembers of a client between jobs.
type visit struct {
	client string
	last   time.Time // under the lock of visits

	lock      sync.Mutex
	source    string
	local     study.Local
	goneUntil time.Time
}

func (v *visit) recall() (string, *study.Local) {
	v.lock.Lock()
	defer v.lock.Unlock()
	return v.source, &v.local
}

func (v *visit) remember(source string) {
	v.lock.Lock()
	defer v.lock.Unlock()
	v.source = source
}

// markGone makes the worker drop a dead client's other tickets at once, and not after a wait for each.
func (v *visit) markGone(d time.Duration) {
	v.lock.Lock()
	defer v.lock.Unlock()
	v.goneUntil = time.Now().Add(d)
}

func (v *visit) isGone() bool {
	v.lock.Lock()
	defer v.lock.Unlock()
	return time.Now().Before(v.goneUntil)
}

// maxVisits bounds the compiled nets that a worker keeps.
const maxVisits = 4

type visits struct {
	lock   sync.Mutex
	recent []*visit // the latest last
}

func (v *visits) of(client string, cores int) *visit {
	v.lock.Lock()
	defer v.lock.Unlock()
	found := &visit{client: client, local: study.Local{Cores: cores, Guarded: true}}
	if i := slices.IndexFunc(v.recent, func(known *visit) bool { return known.client == client }); i >= 0 {
		found = v.recent[i]
		v.recent = slices.Delete(v.recent, i, i+1)
	} else if len(v.recent) == maxVisits {
		v.recent = slices.Delete(v.recent, 0, 1)
	}
	found.last, v.recent = time.Now(), append(v.recent, found)
	return found
}

// forget drops the clients that have not been heard of for a while.
func (v *visits) forget(age time.Duration) {
	v.lock.Lock()
	defer v.lock.Unlock()
	v.recent = slices.DeleteFunc(v.recent, func(known *visit) bool { return time.Since(known.last) > age })
}
