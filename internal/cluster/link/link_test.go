package link

import (
	"bytes"
	"context"
	"errors"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"

	"github.com/spnsim/spnsim/internal/dev/natstest"
)

var quick = Timing{
	Tick: 2 * time.Millisecond, Beat: 10 * time.Millisecond, Absent: 50 * time.Millisecond,
	Silent: 20 * time.Second, Outage: 20 * time.Second,
}

func listen(t *testing.T, conn *nats.Conn, timing Timing, accept func(*Link)) *Endpoint {
	t.Helper()
	e, err := Listen(conn, timing, accept)
	if err != nil || conn.Flush() != nil {
		t.Fatal(err)
	}
	t.Cleanup(e.Close)
	return e
}

// exchange sends messages of all sizes at once, and expects them back in order. It calls midway after half have come.
func exchange(t *testing.T, server *natstest.Server, count, largest int, midway func()) {
	t.Helper()
	near, far := listen(t, server.Connect(), quick, nil), listen(t, server.Connect(), quick, nil)
	echoes, conversation := make(chan []byte, count), NewConversation()
	var echo *Link
	joined := make(chan struct{})
	echo = far.Join(near.Name(), conversation, func(message []byte) error {
		<-joined
		echo.Send(message)
		return nil
	})
	close(joined)
	l := near.Join(far.Name(), conversation, func(message []byte) error {
		echoes <- message
		return nil
	})
	random, sent := rand.NewChaCha8([32]byte{1}), make([][]byte, count)
	for i := range sent {
		sent[i] = make([]byte, largest>>(random.Uint64()%24))
		_, _ = random.Read(sent[i])
		l.Send(sent[i])
	}
	for i, want := range sent {
		if i == count/2 {
			midway()
		}
		select {
		case got := <-echoes:
			if !bytes.Equal(got, want) {
				t.Fatalf("message %d has %d bytes, and came back as %d others", i, len(want), len(got))
			}
		case <-l.Done():
			t.Fatalf("message %d: %v", i, l.Err())
		}
	}
}

func TestMessagesAboveThePayloadAndTheWindow(t *testing.T) {
	exchange(t, natstest.Start(t), 48, 2*maxWindow, func() {})
}

func TestLossDuplicatesAndDamageChangeNothing(t *testing.T) {
	server := natstest.Start(t)
	server.Lose(prefix+">", 10)
	server.Repeat(prefix+">", 7)
	exchange(t, server, 60, maxPiece, func() {})
}

func TestLinkOutlivesARestartOfTheServer(t *testing.T) {
	server, patient := natstest.Start(t), quick.Absent
	quick.Absent = quick.Silent // the peer may be slow to reconnect
	defer func() { quick.Absent = patient }()
	exchange(t, server, 48, 2*maxWindow, server.Restart)
}

func TestEndsOfALink(t *testing.T) {
	impatient := quick
	impatient.Silent, impatient.Outage = 300*time.Millisecond, 50*time.Millisecond
	for want, cause := range map[error]func(*natstest.Server, *nats.Conn, *Link){
		ErrClosed:   func(_ *natstest.Server, _ *nats.Conn, far *Link) { far.Close() },
		ErrAbsent:   func(_ *natstest.Server, conn *nats.Conn, _ *Link) { conn.Close() },
		ErrNoServer: func(server *natstest.Server, _ *nats.Conn, _ *Link) { server.Stop() },
		ErrSilent: func(server *natstest.Server, conn *nats.Conn, _ *Link) {
			server.Repeat(prefix+">", 1<<30) // a listener, so that the server does not give the absence away
			conn.Close()
		},
	} {
		server, accepted, timing := natstest.Start(t), make(chan *Link, 1), quick
		if errors.Is(want, ErrSilent) || errors.Is(want, ErrNoServer) {
			timing = impatient
		}
		conn := server.Connect()
		far := listen(t, conn, quick, func(l *Link) { accepted <- l })
		l := listen(t, server.Connect(), timing, nil).Dial(far.Name(), nil)
		l.Send([]byte("hello"))
		other := <-accepted
		if got, err := other.Receive(t.Context()); string(got) != "hello" {
			t.Fatalf("got %q and %v", got, err)
		}
		cause(server, conn, other)
		if _, err := l.Receive(t.Context()); !errors.Is(err, want) {
			t.Errorf("got %q, not %q", err, want)
		}
	}
}

func TestFinishWaitsForTheLastMessage(t *testing.T) {
	server := natstest.Start(t)
	server.Lose(prefix+">", 30)
	timing := quick
	timing.Absent = timing.Silent // the server answers each lost frame with "no responders"
	far := listen(t, server.Connect(), timing, func(l *Link) {
		l.Send([]byte("farewell"))
		l.Finish()
	})
	near := listen(t, server.Connect(), timing, nil)
	for range 10 {
		l := near.Dial(far.Name(), nil)
		l.Send(nil)
		got, _ := l.Receive(t.Context())
		if _, err := l.Receive(t.Context()); string(got) != "farewell" || !errors.Is(err, ErrClosed) {
			t.Fatalf("got %q, and then %v", got, err)
		}
	}
}

// unanswered returns a link to a peer that takes no notice.
func unanswered(t *testing.T, conn *nats.Conn, timing Timing) *Link {
	timing.Absent = timing.Silent
	l := listen(t, conn, timing, nil).Dial("AAAAAAAAAAAA", nil)
	l.Send(nil)
	return l
}

func wantEnd(t *testing.T, l *Link, want error) {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), quick.Outage/2)
	defer cancel()
	if _, err := l.Receive(ctx); !errors.Is(err, want) {
		t.Errorf("got %q, not %q", err, want)
	}
}

func TestOutageCountsTheAttemptsToReconnect(t *testing.T) {
	const attempt = 100 * time.Millisecond
	hung, timing := natstest.Start(t), quick
	timing.Outage = 2 * attempt
	l := unanswered(t, hung.Connect(nats.Timeout(attempt)), timing)
	attempts := hung.Hang()
	if wantEnd(t, l, ErrNoServer); attempts.Load() > 10 {
		t.Errorf("an outage as long as 2 attempts took %d", attempts.Load())
	}
}

func TestClosedConnectionIsNotWaitedFor(t *testing.T) {
	conn := natstest.Start(t).Connect()
	l := unanswered(t, conn, quick)
	conn.Close()
	wantEnd(t, l, ErrNoServer)
}

func TestFrameThatTheServerNoLongerTakesEndsTheLink(t *testing.T) {
	shrinking, timing := natstest.Start(t), quick
	timing.Absent = timing.Silent
	near, far := listen(t, shrinking.Connect(), timing, nil), listen(t, shrinking.Connect(), timing, func(*Link) {})
	l := near.Dial(far.Name(), nil)
	greet(t, l)
	shrinking.Stop()
	l.Send(make([]byte, maxPiece))
	shrinking.Reconfigure(func(o *server.Options) { o.MaxPayload = maxPiece / 2 })
	wantEnd(t, l, nats.ErrMaxPayload)
}
