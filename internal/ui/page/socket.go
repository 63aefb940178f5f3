package page

import (
	"context"
	"encoding/json"
	"fmt"
	"net/http"
	"sync/atomic"
	"time"

	"github.com/gorilla/websocket"

	"github.com/spnsim/spnsim/internal/run/protocol"
	"github.com/spnsim/spnsim/nets"
)

const (
	frameEvery = 100 * time.Millisecond
	// At full speed the browser draws less often, since it may share the run's cores.
	fastFrameEvery = time.Second
	pingEvery      = patience
)

// update is a message to the page. It holds only what has changed.
type update struct {
	Hello   *hello   `json:"hello,omitempty"`
	Form    *Form    `json:"form,omitempty"`
	Net     *netView `json:"net,omitempty"`
	Game    *game    `json:"game,omitempty"` // a new Net without one has none
	Frame   *frame   `json:"frame,omitempty"`
	Refusal string   `json:"refusal,omitempty"`
	Answers string   `json:"answers,omitempty"` // the request that this is the reply to
}

type hello struct {
	Session     string   `json:"session"`
	Version     string   `json:"version"`
	Nets        []string `json:"nets"`
	Protocols   []string `json:"protocols"`
	Platforms   []string `json:"platforms"`
	MaxFileSize int      `json:"maxFileSize"`
	MaxMessage  int      `json:"maxMessage"`
}

// connection is one browser's link to a session. One goroutine reads it and another writes it.
type connection struct {
	socket  *websocket.Conn
	session *session
	replies chan update
	focus   atomic.Pointer[focus]
	// behind is set from when a frame is sent until the page has drawn it, so that no stale frames queue up.
	behind atomic.Bool

	sentNet   *loaded
	sentGame  *game
	sentFrame frameKey
	sentAt    time.Time
}

func (s *Server) socket(ctx context.Context, w http.ResponseWriter, r *http.Request) {
	select {
	case s.sockets <- struct{}{}:
		defer func() { <-s.sockets }()
	default:
		http.Error(w, fmt.Sprintf("The server has %d pages open already.", maxSockets), http.StatusServiceUnavailable)
		return
	}
	socket, err := (&websocket.Upgrader{CheckOrigin: sameOrigin}).Upgrade(w, r, nil)
	if err != nil {
		return // Upgrade has answered
	}
	c := &connection{socket: socket, session: s.attach(ctx, r.URL.Query().Get("session")), replies: make(chan update, 1)}
	defer s.detach(c.session)
	c.focus.Store(&focus{})
	c.replies <- update{Form: new(c.session.form()), Hello: &hello{
		Session: c.session.id, Version: s.config.Version,
		Nets: nets.Names(), Protocols: protocol.Names(), Platforms: s.config.platforms(),
		MaxFileSize: MaxFileSize, MaxMessage: maxMessage,
	}}
	open, hangUp := context.WithCancel(ctx)
	defer hangUp()
	context.AfterFunc(open, func() {
		goodbye := websocket.FormatCloseMessage(websocket.CloseGoingAway, "")
		_ = socket.WriteControl(websocket.CloseMessage, goodbye, time.Now().Add(farewell))
		_ = socket.Close()
	})
	go func() {
		defer hangUp()
		c.write(open)
	}()
	c.read(open)
}

func (c *connection) read(ctx context.Context) {
	keepOpen := func(string) error { return c.socket.SetReadDeadline(time.Now().Add(pingEvery + patience)) }
	c.socket.SetReadLimit(maxMessage)
	c.socket.SetPongHandler(keepOpen)
	for keepOpen("") == nil {
		_, data, err := c.socket.ReadMessage()
		if err != nil {
			return
		}
		var r request
		var reply update
		err = json.Unmarshal(data, &r)
		switch {
		case err != nil:
		case r.Do == "drawn":
			c.behind.Store(false)
			continue
		case r.Do == "focus":
			c.focus.Store(&r.focus)
		default:
			reply.Answers = r.Do
			reply.Form, err = c.session.handle(&r)
		}
		if err != nil {
			reply.Refusal = worded(err)
		}
		select {
		case c.replies <- reply:
		case <-ctx.Done():
		}
	}
}

func (c *connection) write(ctx context.Context) {
	frames, pings := time.NewTicker(frameEvery), time.NewTicker(pingEvery)
	defer frames.Stop()
	defer pings.Stop()
	for err := c.send(<-c.replies); err == nil; {
		select {
		case reply := <-c.replies:
			err = c.send(reply)
		case <-frames.C:
			err = c.send(update{})
		case <-pings.C:
			err = c.socket.WriteControl(websocket.PingMessage, nil, time.Now().Add(patience))
		case <-ctx.Done():
			return
		}
	}
}

// send adds to an update whatever the page has not seen.
func (c *connection) send(u update) error {
	if l := c.session.loaded.Load(); l != c.sentNet {
		u.Net, c.sentNet, c.sentGame = &l.view, l, nil
	}
	if g := c.session.game.Load(); g != c.sentGame && g != nil && g.net == c.sentNet.net {
		u.Game, c.sentGame = g, g
	}
	if key := c.session.frameKey(c.sentNet, *c.focus.Load()); c.frameIsDue(key) && !c.behind.Swap(true) {
		u.Frame = c.session.frame(key)
		c.sentFrame = key
		c.sentAt = time.Now()
	}
	if u == (update{}) {
		return nil
	}
	if err := c.socket.SetWriteDeadline(time.Now().Add(patience)); err != nil {
		return err
	}
	return c.socket.WriteJSON(u)
}

func (c *connection) frameIsDue(key frameKey) bool {
	if key.running && key.pace.full() && time.Since(c.sentAt) < fastFrameEvery {
		key.changes = c.sentFrame.changes
	}
	return key != c.sentFrame
}
