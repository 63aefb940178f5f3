package link

import (
	"crypto/rand"
	"encoding/binary"
	"errors"
	"maps"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/nats-io/nats.go"
)

// Timing says how soon a link is given up. The times are counted in ticks, so those for which this process was paused do not count.
type Timing struct {
	Tick   time.Duration // between two looks at what may be lost
	Beat   time.Duration // the longest silence of a live peer
	Absent time.Duration // of a peer that the server says is not there
	Silent time.Duration // of a peer that is connected
	Outage time.Duration // without a server
}

// The ways in which a link ends.
var (
	ErrClosed   = errors.New("it hung up")
	ErrAbsent   = errors.New("it has gone")
	ErrSilent   = errors.New("it does not answer")
	ErrNoServer = errors.New("the NATS server has gone")
)

const (
	prefix   = "spnsim.link."
	nameSize = 12
	// maxLinks bounds the conversations that others can open with one endpoint.
	maxLinks = 1 << 16
)

// Endpoint is a process's end of all its links. It has one subscription, since two would reorder a sender's frames.
type Endpoint struct {
	conn         *nats.Conn
	subscription *nats.Subscription
	name         string
	timing       Timing
	accept       func(*Link)
	closed       chan struct{}

	lock  sync.Mutex
	links map[key]*Link
}

type key struct {
	peer         string
	conversation uint64
}

// Listen returns an endpoint with a new name. Unless accept is nil, it is called in a new goroutine for each link that another dials.
func Listen(conn *nats.Conn, timing Timing, accept func(*Link)) (*Endpoint, error) {
	e := &Endpoint{
		conn: conn, name: rand.Text()[:nameSize], timing: timing, accept: accept,
		closed: make(chan struct{}), links: map[key]*Link{},
	}
	var err error
	e.subscription, err = conn.Subscribe(subject(e.name, "*"), e.receive)
	if err != nil {
		return nil, err
	}
	go e.watch()
	return e, nil
}

// Name is what others dial.
func (e *Endpoint) Name() string { return e.name }

// IsName reports whether a text can be an endpoint's name, and so is safe in a subject.
func IsName(text string) bool {
	return len(text) == nameSize && strings.Trim(text, "ABCDEFGHIJKLMNOPQRSTUVWXYZ234567") == ""
}

func subject(to, from string) string { return prefix + to + "." + from }

// NewConversation returns a number that no other conversation has.
func NewConversation() uint64 {
	var bits [8]byte
	_, _ = rand.Read(bits[:]) // it never fails
	return binary.LittleEndian.Uint64(bits[:])
}

// Dial opens a link. For take, see Join.
func (e *Endpoint) Dial(peer string, take func([]byte) error) *Link {
	return e.add(key{peer, NewConversation()}, take, opens)
}

// Join makes this end of a link whose number both ends know. Neither may send until the other has joined.
// Unless take is nil, it gets each message in place of Receive. It must not wait, and its error ends the link.
func (e *Endpoint) Join(peer string, conversation uint64, take func([]byte) error) *Link {
	return e.add(key{peer, conversation}, take, 0)
}

func (e *Endpoint) add(k key, take func([]byte) error, flags uint8) *Link {
	l := &Link{
		endpoint: e, key: k, to: subject(k.peer, e.name), from: subject(e.name, k.peer),
		take: take, flags: flags, done: make(chan struct{}), window: minWindow, granted: minWindow,
	}
	if take == nil {
		l.inbox = make(chan []byte, maxUnread)
	}
	e.lock.Lock()
	e.links[k] = l
	e.lock.Unlock()
	select {
	case <-e.closed:
		l.Close()
	default:
	}
	return l
}

func (e *Endpoint) all() []*Link {
	e.lock.Lock()
	defer e.lock.Unlock()
	return slices.Collect(maps.Values(e.links))
}

// Links counts the links that are open.
func (e *Endpoint) Links() int {
	e.lock.Lock()
	defer e.lock.Unlock()
	return len(e.links)
}

func (e *Endpoint) receive(msg *nats.Msg) {
	peer := msg.Subject[strings.LastIndexByte(msg.Subject, '.')+1:]
	// A frame's reply subject is that of its peer's frames, so the server's "no responders" names who is missing.
	if len(msg.Data) == 0 && msg.Header.Get("Status") == "503" {
		for _, l := range e.all() {
			if l.key.peer == peer {
				l.noteAbsence()
			}
		}
		return
	}
	f, ok := parseFrame(msg.Data)
	if !ok || !IsName(peer) {
		return
	}
	k := key{peer, f.conversation}
	e.lock.Lock()
	l, room := e.links[k], len(e.links) < maxLinks
	e.lock.Unlock()
	switch {
	case l != nil:
		l.receive(&f)
	case f.has(hangsUp):
	case f.has(opens) && e.accept != nil && room:
		l = e.add(k, nil, 0)
		l.receive(&f)
		go e.accept(l)
	default:
		refusal := frame{conversation: f.conversation, flags: hangsUp}
		_ = e.conn.Publish(subject(peer, e.name), refusal.appendTo(nil)) // if it is lost, the peer's next frame gets another
	}
}

func (e *Endpoint) watch() {
	ticker := time.NewTicker(e.timing.Tick)
	defer ticker.Stop()
	var outage time.Duration
	for {
		select {
		case <-e.closed:
			return
		case <-ticker.C:
		}
		// Each attempt to reconnect holds the connection's lock while it dials and greets, and ticks are missed meanwhile.
		asked := time.Now()
		switch e.conn.Status() {
		case nats.CONNECTED:
			outage = 0
		case nats.CLOSED:
			outage = e.timing.Outage
		default:
			outage += e.timing.Tick + min(time.Since(asked), 2*e.conn.Opts.Timeout)
		}
		for _, l := range e.all() {
			l.tick(outage)
		}
	}
}

// Close hangs up every link. Call it once.
func (e *Endpoint) Close() {
	close(e.closed)
	_ = e.subscription.Unsubscribe() // fails only if the connection is closed already
	for _, l := range e.all() {
		l.Close()
	}
}
