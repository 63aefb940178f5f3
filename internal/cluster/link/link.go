package link

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"time"

	"github.com/nats-io/nats.go"
)

const (
	// MaxMessage is the most bytes in one message.
	MaxMessage = 1 << 30
	// maxPiece keeps a frame well within NATS's usual limit of 1 MiB.
	maxPiece = 256 << 10
	// maxUnread is far above what a conversation of questions and answers leaves waiting.
	maxUnread = 16
)

// Link is one end of a conversation. Goroutines may share it.
type Link struct {
	endpoint *Endpoint
	key      key
	to, from string // subjects
	take     func([]byte) error
	inbox    chan []byte
	done     chan struct{}

	lock      sync.Mutex
	err       error
	flags     uint8 // of every frame
	finishing bool
	oversize  bool // a piece was cut for a server that took larger ones than the present one
	scratch   []byte

	uncut    [][]byte // the messages, or the rest of one, that wait for room in the window
	pieces   []piece  // not yet acknowledged
	acked    uint64   // the pieces before those
	sent     int      // of pieces
	inFlight int      // their weight
	window   int      // as the peer last gave it
	pass     uint32

	received uint64
	partial  []byte
	unacked  int // the weight received since the last frame was sent
	granted  int // the window in that frame
	peerPass uint32
	asked    bool // for what is missing, in this tick

	begun                   bool // something was sent or received, so the peer has its end
	absent                  bool // the server has said so since the peer was last heard
	quiet, silence, absence time.Duration
}

type piece struct {
	data  []byte
	flags uint8
}

// Peer returns the name of the other end.
func (l *Link) Peer() string { return l.key.peer }

// Send queues a message, and keeps the slice. It does not wait for the peer, and does nothing on a link that has ended.
func (l *Link) Send(message []byte) {
	if len(message) > MaxMessage {
		l.end(fmt.Errorf("a message of %d bytes is over the limit of %d", len(message), MaxMessage))
		return
	}
	l.lock.Lock()
	defer l.lock.Unlock()
	if l.err != nil {
		return
	}
	l.uncut = append(l.uncut, message)
	l.begun = true
	l.pump()
}

// pump sends as much as the window admits.
func (l *Link) pump() {
	for l.inFlight < l.window && (l.sent < len(l.pieces) || len(l.uncut) > 0) {
		if l.sent == len(l.pieces) {
			l.pieces = append(l.pieces, l.cut())
		}
		p := l.pieces[l.sent]
		l.sent++
		l.inFlight += weight(p.data)
		l.publish(p)
	}
}

// cut takes the next piece off the messages that wait. It is cut this late so that it suits the window of the moment.
func (l *Link) cut() piece {
	size := max(min(maxPiece, l.window/4, int(l.endpoint.conn.MaxPayload())-overhead), 64)
	message := l.uncut[0]
	if len(message) > size {
		l.uncut[0] = message[size:]
		return piece{message[:size], hasData}
	}
	l.uncut[0] = nil
	l.uncut = l.uncut[1:]
	return piece{message, hasData | endsMessage}
}

// allArrived reports whether the peer has acknowledged all that was given to Send.
func (l *Link) allArrived() bool { return len(l.pieces) == 0 && len(l.uncut) == 0 }

func (l *Link) publish(p piece) {
	l.granted = l.endpoint.window()
	f := frame{
		conversation: l.key.conversation, seq: l.acked + uint64(l.sent), ack: l.received,
		window: uint32(l.granted), pass: l.pass, peerPass: l.peerPass, flags: l.flags | p.flags, data: p.data,
	}
	l.scratch = f.appendTo(l.scratch[:0])
	l.quiet, l.unacked = 0, 0
	// Any other frame that cannot be sent is as good as lost.
	if errors.Is(l.endpoint.conn.PublishRequest(l.to, l.from, l.scratch), nats.ErrMaxPayload) {
		l.oversize = true
	}
}

// Receive returns the next message. Those that came before the link ended are still returned.
func (l *Link) Receive(ctx context.Context) ([]byte, error) {
	select {
	case message := <-l.inbox:
		return message, nil
	case <-ctx.Done():
		return nil, ctx.Err()
	case <-l.done:
	}
	select {
	case message := <-l.inbox:
		return message, nil
	default:
		return nil, l.Err()
	}
}

// receive is called for one frame at a time.
func (l *Link) receive(f *frame) {
	l.lock.Lock()
	message, whole, err := l.digest(f)
	l.lock.Unlock()
	if whole {
		err = errors.Join(l.deliver(message), err)
	}
	if err != nil {
		l.end(err)
	}
}

func (l *Link) digest(f *frame) (message []byte, whole bool, err error) {
	switch {
	case l.err != nil || f.has(hangsUp):
		return nil, false, ErrClosed
	case f.ack > l.acked+uint64(len(l.pieces)):
		return nil, false, errors.New("it acknowledges what was never sent")
	case len(l.partial)+len(f.data) > MaxMessage:
		return nil, false, errors.New("it sends a message that is too large")
	}
	l.begun = true
	l.flags = 0
	l.window = int(min(max(f.window, minWindow), maxWindow))
	l.peerPass = max(l.peerPass, f.pass)
	l.absent, l.silence, l.absence = false, 0, 0
	switch {
	case f.has(hasData) && f.seq == l.received+1:
		l.received++
		l.unacked += weight(f.data)
		message = f.data
		whole = f.has(endsMessage)
		if !whole || l.partial != nil {
			message = append(l.partial, f.data...)
		}
		l.partial, l.asked = message, false
		if whole {
			l.partial = nil
		}
	case f.seq > l.received && !l.asked:
		l.asked = true
		l.publish(piece{flags: missing})
	}
	l.acknowledge(f)
	if l.unacked > l.granted/4 {
		l.publish(piece{})
	}
	if l.finishing && l.allArrived() {
		err = ErrClosed
	}
	return message, whole, err
}

func (l *Link) acknowledge(f *frame) {
	for ; l.acked < f.ack; l.acked++ {
		if l.sent > 0 {
			l.sent--
			l.inFlight -= weight(l.pieces[0].data)
		}
		l.pieces[0], l.pieces = piece{}, l.pieces[1:]
	}
	// A slow receiver asks again and again while it works through an earlier pass. A window for each request would swamp it.
	if f.has(missing) && f.ack == l.acked && f.peerPass == l.pass {
		l.pass++
		l.sent, l.inFlight = 0, 0
	}
	l.pump()
}

func (l *Link) deliver(message []byte) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("its message cannot be taken: %v", cause)
		}
	}()
	if l.take != nil {
		return l.take(message)
	}
	select {
	case l.inbox <- message:
		return nil
	default:
		return errors.New("it talks out of turn")
	}
}

func (l *Link) noteAbsence() {
	l.lock.Lock()
	defer l.lock.Unlock()
	l.absent = true
}

func (l *Link) tick(outage time.Duration) {
	if err := l.age(outage); err != nil {
		l.end(err)
	}
}

func (l *Link) age(outage time.Duration) error {
	l.lock.Lock()
	defer l.lock.Unlock()
	timing := &l.endpoint.timing
	switch {
	case outage >= timing.Outage:
		return ErrNoServer
	case l.oversize:
		return nats.ErrMaxPayload
	case outage > 0 || !l.begun: // the peer is not to blame
		l.absent, l.silence, l.absence = false, 0, 0
		return nil
	case l.absence >= timing.Absent:
		return ErrAbsent
	case l.silence >= timing.Silent:
		return ErrSilent
	case l.absent:
		l.absence += timing.Tick
	}
	l.silence = l.silence + timing.Tick
	l.quiet = l.quiet + timing.Tick
	l.asked = false
	if l.unacked > 0 || l.sent > 0 || l.quiet >= timing.Beat {
		l.publish(piece{})
	}
	return nil
}

// Done is closed when the link has ended.
func (l *Link) Done() <-chan struct{} { return l.done }

// Err says why the link has ended, or is nil.
func (l *Link) Err() error {
	l.lock.Lock()
	defer l.lock.Unlock()
	return l.err
}

// Finish hangs up once all that was sent has arrived. It does not wait for that.
func (l *Link) Finish() {
	l.lock.Lock()
	l.finishing = true
	arrived := l.allArrived()
	l.lock.Unlock()
	if arrived {
		l.Close()
	}
}

// Close hangs up at once.
func (l *Link) Close() { l.end(ErrClosed) }

func (l *Link) end(err error) {
	l.lock.Lock()
	defer l.lock.Unlock()
	if l.err != nil {
		return
	}
	l.publish(piece{flags: hangsUp})
	l.err = err
	l.uncut, l.pieces, l.partial = nil, nil, nil
	l.sent = 0
	l.endpoint.lock.Lock()
	delete(l.endpoint.links, l.key)
	l.endpoint.lock.Unlock()
	close(l.done)
}
