package cluster

import (
	"slices"
	"sync"
	"time"

	"github.com/spnsim/spnsim/internal/analysis/study"
)

// session is what a worker remembers of a client between jobs.
type session struct {
	client string
	last   time.Time // under the lock of sessions

	lock      sync.Mutex
	source    string
	local     study.Local
	goneUntil time.Time
}

func (s *session) recall() (string, *study.Local) {
	s.lock.Lock()
	defer s.lock.Unlock()
	return s.source, &s.local
}

func (s *session) remember(source string) {
	s.lock.Lock()
	defer s.lock.Unlock()
	s.source = source
}

// markGone makes the worker drop a dead client's other tickets at once, and not after a wait for each.
func (s *session) markGone(d time.Duration) {
	s.lock.Lock()
	defer s.lock.Unlock()
	s.goneUntil = time.Now().Add(d)
}

func (s *session) isGone() bool {
	s.lock.Lock()
	defer s.lock.Unlock()
	return time.Now().Before(s.goneUntil)
}

// maxSessions bounds the compiled nets that a worker keeps.
const maxSessions = 4

type sessions struct {
	lock   sync.Mutex
	recent []*session // the latest last
}

func (s *sessions) of(client string, cores int) *session {
	s.lock.Lock()
	defer s.lock.Unlock()
	found := &session{client: client, local: study.Local{Cores: cores, Guarded: true}}
	if i := slices.IndexFunc(s.recent, func(known *session) bool { return known.client == client }); i >= 0 {
		found = s.recent[i]
		s.recent = slices.Delete(s.recent, i, i+1)
	} else if len(s.recent) == maxSessions {
		s.recent = slices.Delete(s.recent, 0, 1)
	}
	found.last = time.Now()
	s.recent = append(s.recent, found)
	return found
}

// forget drops the clients that have not been heard of for a while.
func (s *sessions) forget(age time.Duration) {
	s.lock.Lock()
	defer s.lock.Unlock()
	s.recent = slices.DeleteFunc(s.recent, func(known *session) bool { return time.Since(known.last) > age })
}
