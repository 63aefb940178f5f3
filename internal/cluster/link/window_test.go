package link

import (
	"sync"
	"testing"
	"time"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"

	"github.com/spnsim/spnsim/internal/dev/natstest"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// greet sends an empty message, and waits for the acknowledgement that brings the window.
func greet(t *testing.T, l *Link) {
	t.Helper()
	l.Send(nil)
	for arrived := false; !arrived; time.Sleep(time.Millisecond) {
		l.lock.Lock()
		arrived = l.allArrived()
		l.lock.Unlock()
	}
	must(t, l.Err())
}

// Each sender is a process of its own, so only the receiver can know how many there are.
func TestManyBusyLinksStayWithinWhatNATSHolds(t *testing.T) {
	const senders = 40
	// What waits in the server is under the same limit as what waits in the client.
	site, timing := natstest.Start(t, func(o *server.Options) { o.MaxPending = 2 * budget }), quick
	timing.Tick, timing.Beat = 20*time.Millisecond, 100*time.Millisecond
	conn := site.Connect()
	receiver := listen(t, conn, timing, nil)
	var paused, arrived sync.WaitGroup
	var links []*Link
	for range senders {
		sender, conversation := listen(t, site.Connect(), timing, nil), NewConversation()
		receiver.Join(sender.Name(), conversation, func(message []byte) error {
			if len(message) > 0 {
				paused.Wait()
				arrived.Done()
			}
			return nil
		})
		links = append(links, sender.Join(receiver.Name(), conversation, nil))
	}
	var greeted sync.WaitGroup
	for _, l := range links {
		greeted.Go(func() { greet(t, l) })
	}
	greeted.Wait()

	paused.Add(1)
	arrived.Add(2 * senders)
	large := make([]byte, maxWindow)
	for _, l := range links {
		l.Send([]byte("this one holds the receiver up"))
		l.Send(large)
		must(t, l.endpoint.conn.Flush())
	}
	_ = conn.Flush() // it fails if the server has cut the receiver off, which is looked at below
	_, waiting, _ := receiver.subscription.Pending()
	dropped, _ := receiver.subscription.Dropped()
	paused.Done()
	if cutOff := conn.Stats().Reconnects; waiting > 2*budget || dropped > 0 || cutOff > 0 {
		t.Fatalf("%d bytes waited, %d frames were dropped, and the receiver was cut off %d times", waiting, dropped, cutOff)
	}
	arrived.Wait()
}

// The test plays a receiver that is still reading the frames that followed a lost one.
func TestRepeatedRequestsBringOneMoreCopy(t *testing.T) {
	conn := natstest.Start(t).Connect()
	l := unanswered(t, conn, quick)
	copies, err := conn.SubscribeSync(l.to)
	must(t, err)
	for _, heard := range []uint32{0, 0, 0, 1, 1} {
		l.receive(&frame{flags: missing, peerPass: heard})
	}
	l.Close()
	count := 0
	for {
		var msg *nats.Msg
		msg, err = copies.NextMsg(time.Minute)
		must(t, err)
		f, _ := parseFrame(msg.Data)
		if f.has(hangsUp) {
			break
		}
		if f.has(hasData) {
			count++
		}
	}
	if count != 2 {
		t.Errorf("requests from two passes brought %d copies", count)
	}
}
