package cluster

import (
	"context"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/spnsim/spnsim/internal/analysis/study"
)

// These tests meet servers that others have set up.

func TestTokenServesTheAddressesThatHaveNone(t *testing.T) {
	s := newSite(t, 0, func(o *server.Options) { o.Authorization = "right" })
	s.access.URL += "," + strings.Replace(s.URL(), "//", "//wrong@", 1)
	s.access.Token = "right"
	s.add(WorkerOptions{})
}

func TestServerThatDoesNotGreet(t *testing.T) {
	s := newSite(t, 0)
	s.Hang()
	s.access.timing.request, s.access.timing.start = 50*time.Millisecond, 0
	_, err := Connect(t.Context(), s.access)
	wantError(t, err, "does not greet")
}

func TestLimitOfSubscriptionsIsNamed(t *testing.T) {
	s := newSite(t, 0, func(o *server.Options) { o.MaxSubs = 7 })
	w, err := StartWorker(s.inGoodTime(), WorkerOptions{Access: s.access, Cores: 1})
	must(t, err)
	wantError(t, w.Wait(), "too few subscriptions")
}

func TestRefusalAfterARestartIsNotWaitedOut(t *testing.T) {
	s := newSite(t, 0)
	w, err := StartWorker(t.Context(), WorkerOptions{Access: s.access, Cores: 1})
	must(t, err)
	s.workers = append(s.workers, w)
	ended := s.endless(s.inGoodTime(), s.connect())
	s.Reconfigure(func(o *server.Options) { o.Authorization = "new" })
	wantError(t, <-ended, "no longer takes the credentials")
	wantError(t, w.Wait(), "refuses the credentials")
}

func TestForbiddenLinkIsNamed(t *testing.T) {
	denied := &server.Permissions{Publish: &server.SubjectPermission{Deny: []string{"spnsim.link.>"}}}
	s := newSite(t, 1, func(o *server.Options) {
		o.Users, o.NoAuthUser = []*server.User{{Username: "worker"}, {Username: "client", Password: "p", Permissions: denied}}, "worker"
	})
	s.access.URL, s.access.timing.Silent = strings.Replace(s.URL(), "//", "//client:p@", 1), 200*time.Millisecond
	task := onLPs(builtIn("cycle", 20), "timewarp", 2)
	_, err := runOn(t.Context(), s.connect(), task, study.Study{})
	wantError(t, err, "forbids a subject")
}

// administer makes the work queue before any worker does.
func (s *site) administer(config jetstream.StreamConfig) jetstream.Stream {
	js, err := jetstream.New(s.Connect())
	must(s.t, err)
	config.Name, config.Subjects, config.Retention = streamName, []string{jobsPrefix + ">"}, jetstream.WorkQueuePolicy
	stream, err := js.CreateStream(s.t.Context(), config)
	must(s.t, err)
	return stream
}

// inGoodTime returns a context that ends before an outage would be noticed.
func (s *site) inGoodTime() context.Context {
	ctx, cancel := context.WithTimeout(s.t.Context(), quick.Outage/2)
	s.t.Cleanup(cancel)
	return ctx
}

func (s *site) smallSweep() error {
	ctx := s.inGoodTime()
	if _, err := sweep(ctx, s.t, s.connect(), builtIn("cycle", 10), tokens(2), func(int) {}); err != nil {
		return err
	}
	return ctx.Err()
}

func TestAdministratorsStreamNeedsNoMemory(t *testing.T) {
	s := newSite(t, 0, func(o *server.Options) { o.JetStreamMaxMemory = 1 << 20 })
	s.administer(jetstream.StreamConfig{Storage: jetstream.FileStorage})
	s.add(WorkerOptions{})
	must(t, s.smallSweep())
}

func TestRefusedConsumerIsAnError(t *testing.T) {
	s := newSite(t, 0)
	stream := s.administer(jetstream.StreamConfig{Storage: jetstream.MemoryStorage, MaxConsumers: 1})
	_, err := stream.CreateConsumer(t.Context(), jetstream.ConsumerConfig{Durable: "other", FilterSubject: jobsPrefix + "other.>"})
	must(t, err)
	s.add(WorkerOptions{})
	s.access.timing.Outage = 200 * time.Millisecond
	wantError(t, s.smallSweep(), "maximum consumers")
}

func TestIdleWorkerOnlyPulls(t *testing.T) {
	s := newSite(t, 0)
	var pulls, others atomic.Int64
	conn := s.Connect()
	_, err := conn.Subscribe("$JS.API.>", func(msg *nats.Msg) {
		if strings.Contains(msg.Subject, ".MSG.NEXT.") {
			pulls.Add(1)
		} else {
			others.Add(1)
		}
	})
	must(t, err)
	must(t, conn.Flush())
	s.access.timing.redo = 200 * time.Millisecond
	s.add(WorkerOptions{})
	// A busy machine may make some pulls miss the server's answer, but not all.
	eventually(t, "pulls outnumber other requests", func() bool { return pulls.Load() > others.Load()+2 })
}
