package platform

import (
	"sync"
	"sync/atomic"
	"time"

	"github.com/spnsim/spnsim/internal/kernel/wire"
)

// mailbox holds the messages for the LPs of one thread, or of another node. Any goroutine may put them there.
type mailbox struct {
	lock    sync.Mutex
	mail    []wire.Envelope
	hasMail atomic.Bool    // lets the reader look without the lock
	parked  atomic.Bool    // the reader waits for the bell
	bell    chan time.Time // rung with the time
}

func (m *mailbox) put(mail []wire.Envelope) {
	m.lock.Lock()
	if len(m.mail) == 0 {
		m.hasMail.Store(true)
	}
	m.mail = append(m.mail, mail...)
	m.lock.Unlock()
	m.wake()
}

// take returns all mail, and keeps spare as the room for more.
func (m *mailbox) take(spare []wire.Envelope) []wire.Envelope {
	m.lock.Lock()
	defer m.lock.Unlock()
	mail := m.mail
	m.mail = spare[:0]
	m.hasMail.Store(false)
	return mail
}

// wake rings the bell if the reader is parked. It loads before it swaps, since even a swap that fails takes the cache line.
func (m *mailbox) wake() {
	if m.parked.Load() && m.parked.CompareAndSwap(true, false) {
		select {
		case m.bell <- time.Now():
		default:
		}
	}
}
