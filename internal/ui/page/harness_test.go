package page

import (
	"context"
	"io"
	"net"
	"net/http"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/gorilla/websocket"

	"github.com/spnsim/spnsim/nets"
)

// deadline only keeps a broken test from hanging.
const deadline = time.Minute

func must(tb testing.TB, err error) {
	tb.Helper()
	if err != nil {
		tb.Fatal(err)
	}
}

// cycle returns a form of the built-in net, on a modelled machine.
func cycle(until string) Form {
	source, _ := nets.Source("cycle")
	return Form{Name: "cycle", Text: string(source), Until: until, Protocol: "timewarp", Platform: "cm5"}
}

// site is a server on loopback, whose connections can be cut.
type site struct {
	*Server
	net.Listener
	lock        sync.Mutex
	connections []net.Conn
	stop        func() // returns when Serve has
}

func (s *site) Accept() (net.Conn, error) {
	c, err := s.Listener.Accept()
	if err == nil {
		s.lock.Lock()
		defer s.lock.Unlock()
		s.connections = append(s.connections, c)
	}
	return c, err
}

func (s *site) cut() {
	s.lock.Lock()
	defer s.lock.Unlock()
	for _, c := range s.connections {
		_ = c.Close()
	}
}

func serve(tb testing.TB, config Config, adjust ...func(*Server)) *site {
	tb.Helper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	must(tb, err)
	s := &site{Listener: listener}
	s.Server = New(s, config)
	for _, change := range adjust {
		change(s.Server)
	}
	ctx, stop := context.WithCancel(context.Background())
	ended := make(chan error)
	go func() { ended <- s.Serve(ctx) }()
	s.stop = sync.OnceFunc(func() {
		stop()
		must(tb, <-ended)
	})
	tb.Cleanup(s.stop)
	return s
}

func (s *site) address(scheme, path string) string { return scheme + "://" + s.Addr().String() + path }

// get returns the status and the body, with the error of a body that broke off.
func (s *site) get(tb testing.TB, path string) (status int, body string, err error) {
	tb.Helper()
	response, err := http.Get(s.address("http", path))
	if err != nil {
		return 0, "", err
	}
	defer func() { must(tb, response.Body.Close()) }()
	data, err := io.ReadAll(response.Body)
	return response.StatusCode, string(data), err
}

// client stands in for the page, and keeps the latest of each thing that it was sent.
type client struct {
	testing.TB
	socket *websocket.Conn
	update
}

func (s *site) connect(tb testing.TB, session string) *client {
	tb.Helper()
	socket, response, err := websocket.DefaultDialer.Dial(s.address("ws", "/socket?session="+session), nil)
	must(tb, err)
	must(tb, response.Body.Close())
	tb.Cleanup(func() { _ = socket.Close() })
	c := &client{TB: tb, socket: socket}
	c.await(func() bool { return c.Hello != nil && c.Frame != nil })
	return c
}

func (c *client) ask(r request) {
	c.Helper()
	c.Refusal = ""
	must(c, c.socket.WriteJSON(r))
}

func (c *client) await(done func() bool) {
	c.Helper()
	must(c, c.socket.SetReadDeadline(time.Now().Add(deadline)))
	for !done() {
		var u update
		must(c, c.socket.ReadJSON(&u))
		if u.Hello != nil {
			c.Hello = u.Hello
		}
		if u.Form != nil {
			c.Form = u.Form
		}
		if u.Net != nil {
			c.Net, c.Game = u.Net, nil
		}
		if u.Game != nil {
			c.Game = u.Game
		}
		if u.Frame != nil {
			c.Frame = u.Frame
			must(c, c.socket.WriteJSON(request{Do: "drawn"}))
		}
		if u.Refusal != "" {
			c.Refusal = u.Refusal
		}
	}
}

func (c *client) edit(form Form) *netView {
	c.Helper()
	c.Net = nil
	c.ask(request{Do: "edit", Form: &form})
	c.await(func() bool { return c.Net != nil })
	return c.Net
}

func (c *client) refused(r request, want string) {
	c.Helper()
	c.ask(r)
	if c.await(func() bool { return c.Refusal != "" }); !strings.Contains(c.Refusal, want) {
		c.Errorf("%s was refused with %q, want %q", r.Do, c.Refusal, want)
	}
}

// finish runs a form to its end, as a session's first run.
func (c *client) finish(form Form, slowdown float64) []runView {
	c.Helper()
	c.ask(request{Do: "pace", Slowdown: slowdown})
	c.ask(request{Do: "start", Form: &form})
	return c.ended()
}

func (c *client) ended() []runView {
	c.Helper()
	if c.await(func() bool { return c.Refusal != "" || len(c.Frame.Runs) > 0 && !c.Frame.Running }); c.Refusal != "" {
		c.Fatal(c.Refusal)
	}
	return c.Frame.Runs
}

// hold starts a form's runs paused, so that they take their room and no processor time.
func (c *client) hold(form Form) {
	c.Helper()
	c.ask(request{Do: "step", Form: &form})
	c.await(func() bool { return c.Frame.Paused })
}

func (c *client) file(name string) string { return "/download/" + c.Hello.Session + "/0/" + name }

func eventually(tb testing.TB, what string, holds func() bool) {
	tb.Helper()
	for began := time.Now(); !holds(); time.Sleep(10 * time.Millisecond) {
		if time.Since(began) > deadline {
			tb.Fatal("it never came about that " + what)
		}
	}
}

func (s *site) browsers(session string) int {
	found := s.find(session)
	s.mutex.Lock()
	defer s.mutex.Unlock()
	return found.browsers
}
