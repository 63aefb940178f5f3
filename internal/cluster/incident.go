package cluster

import (
	"errors"
	"fmt"
	"slices"
	"sync"
	"time"

	"github.com/nats-io/nats.go"
)

// maxIncidents bounds the kinds of incident that are remembered.
const maxIncidents = 16

// incidents takes the errors that no call returns, and that NATS reports by callback.
// Links and the queue send again whatever such an error loses, but the user must learn why a run is slow or stands still.
type incidents struct {
	pause time.Duration // before an incident is told again

	lock      sync.Mutex
	recent    []incident // the latest last
	refusal   error
	rejection error
}

type incident struct {
	text string
	told time.Time
}

// handlers returns the options that tell of every error. After one that no retry mends, they call refuse instead.
func (in *incidents) handlers(tell func(line string), refuse func(error)) []nats.Option {
	report := func(text string) {
		if in.isNews(text) {
			tell(text)
		}
	}
	return []nats.Option{
		nats.NoCallbacksAfterClientClose(),
		nats.ErrorHandler(func(_ *nats.Conn, _ *nats.Subscription, err error) {
			switch {
			case isRefusal(err):
				in.keep(&in.refusal, err)
				refuse(err)
			case errors.Is(err, nats.ErrSlowConsumer):
				report("messages came faster than this process could take them, and NATS dropped some (slow consumer); they are sent again")
			default:
				report("NATS reports an error: " + relayed(err.Error()))
			}
		}),
		// This is the only sign that the server has cut off a slow consumer.
		nats.DisconnectErrHandler(func(_ *nats.Conn, err error) {
			in.keep(&in.rejection, nil)
			if err != nil {
				tell(fmt.Sprintf("lost the NATS server (%s), and waiting for it", relayed(err.Error())))
			}
		}),
		nats.ReconnectErrHandler(func(_ *nats.Conn, err error) {
			if !unreachable(err) {
				in.keep(&in.rejection, err)
				report("cannot join the NATS server again: " + relayed(rootCause(err).Error()))
			}
		}),
	}
}

// isRefusal reports whether an error leaves the connection open, and of no use.
func isRefusal(err error) bool {
	return errors.Is(err, nats.ErrPermissionViolation) || errors.Is(err, nats.ErrMaxSubscriptionsExceeded)
}

// rootCause leaves out what differs from one attempt to the next, such as the local port.
func rootCause(err error) error {
	for errors.Unwrap(err) != nil {
		err = errors.Unwrap(err)
	}
	return err
}

func (in *incidents) isNews(text string) bool {
	in.lock.Lock()
	defer in.lock.Unlock()
	in.recent = slices.DeleteFunc(in.recent, func(old incident) bool { return time.Since(old.told) > in.pause })
	if len(in.recent) == maxIncidents || slices.ContainsFunc(in.recent, func(old incident) bool { return old.text == text }) {
		return false
	}
	in.recent = append(in.recent, incident{text, time.Now()})
	return true
}

func (in *incidents) keep(field *error, err error) {
	in.lock.Lock()
	defer in.lock.Unlock()
	*field = err
}

// refused returns what the server has denied a connection, or nil.
// The connection knows before the callback does, but forgets at the next error.
func (in *incidents) refused(conn *nats.Conn) error {
	if last := conn.LastError(); isRefusal(last) {
		return last
	}
	in.lock.Lock()
	defer in.lock.Unlock()
	return in.refusal
}

// rejected returns why a server that answers could not be joined since the connection was last lost, or nil.
func (in *incidents) rejected() error {
	in.lock.Lock()
	defer in.lock.Unlock()
	return in.rejection
}

// notebook keeps a client's incidents until there is a result to note them in.
type notebook struct {
	lock  sync.Mutex
	notes []string
}

func (n *notebook) add(note string) {
	n.lock.Lock()
	defer n.lock.Unlock()
	if len(n.notes) < maxIncidents && !slices.Contains(n.notes, note) {
		n.notes = append(n.notes, note)
	}
}

// take returns the notes since the last call.
func (n *notebook) take() []string {
	n.lock.Lock()
	defer n.lock.Unlock()
	notes := n.notes
	n.notes = nil
	return notes
}
