package cluster

import (
	"strings"
	"sync"

	"github.com/nats-io/nats.go"

	"github.com/spnsim/spnsim/internal/cluster/link"
)

const (
	// A worker that joins says its name here, and each of the others replies with its own.
	helloSubject = "spnsim.roster.hello"
	// A client whose census fell short says here who answered.
	presentSubject = "spnsim.roster.present"
	maxRoster      = 1 << 16
)

// roster is the workers that one has heard of. It only tells a census how many answers are worth waiting for.
type roster struct {
	own  string
	news string // the subject of replies

	lock  sync.Mutex
	names map[string]bool
}

func newRoster(conn *nats.Conn, own string) (*roster, error) {
	r := &roster{own: own, news: conn.NewInbox(), names: map[string]bool{own: true}}
	for _, subject := range []string{helloSubject, presentSubject, r.news} {
		if _, err := conn.Subscribe(subject, r.hear); err != nil {
			return nil, err
		}
	}
	return r, conn.PublishRequest(helloSubject, r.news, []byte(own))
}

func (r *roster) hear(msg *nats.Msg) {
	r.lock.Lock()
	defer r.lock.Unlock()
	if msg.Subject == presentSubject {
		r.names = map[string]bool{r.own: true}
	}
	for name := range strings.FieldsSeq(string(msg.Data)) {
		if link.IsName(name) && len(r.names) < maxRoster {
			r.names[name] = true
		}
	}
	if msg.Subject == helloSubject {
		_ = msg.Respond([]byte(r.own)) // if it is lost, a census is only less patient
	}
}

func (r *roster) size() int {
	r.lock.Lock()
	defer r.lock.Unlock()
	return len(r.names)
}
