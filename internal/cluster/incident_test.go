package cluster

import (
	"crypto/tls"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/spnsim/spnsim/internal/analysis/study"
)

// overrun makes the library drop a message for a connection.
func overrun(t *testing.T, conn *nats.Conn) {
	unread, err := conn.SubscribeSync(conn.NewInbox())
	must(t, err)
	must(t, unread.SetPendingLimits(1, -1))
	for range 2 {
		must(t, conn.Publish(unread.Subject, nil))
	}
	must(t, conn.Flush())
}

func (n *notebook) await(t *testing.T, words string) {
	t.Helper()
	eventually(t, "there is word of "+words, func() bool {
		n.lock.Lock()
		defer n.lock.Unlock()
		return slices.ContainsFunc(n.notes, func(note string) bool { return strings.Contains(note, words) })
	})
}

func TestSlowConsumerIsTold(t *testing.T) {
	s, log := newSite(t, 0), new(notebook)
	overrun(t, s.add(WorkerOptions{Log: log.add}).conn)
	log.await(t, "slow consumer")

	task := onLPs(builtIn("cycle", 20), "timewarp", 2)
	for _, run := range []func(*Client) *study.Summary{
		func(c *Client) *study.Summary { return same(t, c, task, study.Study{}) },
		func(c *Client) *study.Summary { // as a point of a sweep
			out, err := c.Execute(t.Context(), study.Job{Task: &task})
			must(t, err)
			return out.Summary
		},
	} {
		c := s.connect()
		overrun(t, c.conn)
		c.notebook.await(t, "slow consumer")
		if notes := run(c).EngineNotes; !strings.Contains(strings.Join(notes, "\n"), "slow consumer") {
			t.Errorf("got the notes %q", notes)
		}
	}
}

func TestServerThatCannotBeJoinedAgainIsExplained(t *testing.T) {
	s, log := newSite(t, 0), new(notebook)
	s.add(WorkerOptions{Log: log.add})
	c := s.connect()
	s.Reconfigure(func(o *server.Options) { o.TLSConfig = new(tls.Config) }) // it has no certificate to show
	for _, told := range []*notebook{log, &c.notebook} {
		told.await(t, "lost the NATS server")
		told.await(t, "cannot join the NATS server again")
	}
	wantError(t, c.noServer(), "cannot be joined again")
}

func TestRefusalOutlastsALaterError(t *testing.T) {
	denied := &server.Permissions{Publish: &server.SubjectPermission{Deny: []string{"denied"}}}
	s := newSite(t, 1, func(o *server.Options) {
		o.Users, o.NoAuthUser = []*server.User{{Username: "all", Permissions: denied}}, "all"
	})
	c := s.connect()
	must(t, c.conn.Publish("denied", nil))
	overrun(t, c.conn)
	c.notebook.await(t, "slow consumer")
	wantError(t, c.noWorker(census{}), "forbids a subject")
}

func TestClientsLimitOfSubscriptionsIsNamed(t *testing.T) {
	s := newSite(t, 0, func(o *server.Options) { o.MaxSubs = 1 })
	s.access.timing.start, s.access.timing.request = 0, time.Second
	_, err := Connect(t.Context(), s.access)
	wantError(t, err, "too few subscriptions")
}

func TestStreamThatTakesNoTicketIsAnError(t *testing.T) {
	s := newSite(t, 0)
	s.administer(jetstream.StreamConfig{Storage: jetstream.MemoryStorage, MaxMsgSize: 8})
	s.add(WorkerOptions{})
	s.access.timing.Outage = 200 * time.Millisecond
	wantError(t, s.smallSweep(), "takes no job")
}
