package page

import (
	"context"
	"crypto/rand"
	"embed"
	"errors"
	"fmt"
	"io/fs"
	"net"
	"net/http"
	"slices"
	"sync"
	"time"

	"github.com/spnsim/spnsim/petri"
)

//go:embed static
var static embed.FS

const (
	// MaxFileSize is the most bytes of a net on the page.
	MaxFileSize = 4 << 20
	maxMessage  = 2 * MaxFileSize // leaves room for JSON's escapes, and for base64
	maxElements = 5_000_000
	maxLPs      = 64
	maxRuns     = 4 // simulations at once, of all sessions and downloads
	maxLoads    = 2 // nets being read and drawn at once
	maxSessions = 32
	maxSockets  = 32
	// patience is how long a browser may take to accept a write, or to send its headers.
	patience = 30 * time.Second
	// farewell is how long a socket may take to close.
	farewell = 3 * time.Second
)

// Config sets up a server.
type Config struct {
	// Form is what a new page starts with. Its Platform may name a file of costs, the only one that is ever read.
	Form Form
	// Args name that form's net on a command line. Without them it has to be saved first.
	Args []string
	// Token, unless empty, must come with every request. One is made if the address is not loopback.
	Token string
	// Hosts are names of this machine, by which an address that is not loopback may be asked for.
	Hosts   []string
	Version string
}

// Server serves the page on one listener.
type Server struct {
	config   Config
	listener net.Listener
	guard    guard
	traces   traceLimits
	loads    chan struct{}
	sockets  chan struct{}

	mutex    sync.Mutex
	sessions []*session // the one that was left longest ago comes first
	runs     int
}

// New returns a server that is not yet serving.
func New(listener net.Listener, config Config) *Server {
	return &Server{
		config: config, listener: listener, guard: newGuard(listener.Addr(), config), traces: defaultTraceLimits,
		loads: make(chan struct{}, maxLoads), sockets: make(chan struct{}, maxSockets),
	}
}

// URL returns the address to open, with the token if one is needed.
func (s *Server) URL() string { return s.guard.url() }

// Serve serves until the context ends, and then stops all runs.
func (s *Server) Serve(ctx context.Context) error {
	files, err := fs.Sub(static, "static")
	if err != nil {
		return err
	}
	mux := http.NewServeMux()
	mux.Handle("GET /", http.FileServerFS(files))
	mux.HandleFunc("GET /socket", func(w http.ResponseWriter, r *http.Request) { s.socket(ctx, w, r) })
	mux.HandleFunc("GET /download/{session}/{run}/{file}", s.download)
	server := &http.Server{
		Handler: s.guard.wrap(mux), BaseContext: func(net.Listener) context.Context { return ctx },
		ReadHeaderTimeout: patience, IdleTimeout: patience, MaxHeaderBytes: 64 << 10,
	}
	defer context.AfterFunc(ctx, func() { _ = server.Close() })()
	if err := server.Serve(s.listener); !errors.Is(err, http.ErrServerClosed) {
		return err
	}
	s.awaitSockets()
	return nil
}

// awaitSockets lets the sockets say goodbye before the process ends. An http.Server does not know of them.
func (s *Server) awaitSockets() {
	for began := time.Now(); len(s.sockets) > 0 && time.Since(began) < farewell; {
		time.Sleep(time.Millisecond)
	}
}

func (s *Server) find(id string) *session {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	return s.lookUp(id)
}

func (s *Server) lookUp(id string) *session {
	if i := slices.IndexFunc(s.sessions, func(c *session) bool { return sameSecret(c.id, id) }); i >= 0 {
		return s.sessions[i]
	}
	return nil
}

// attach returns the session of that id, or else a new one, whose runs end with the context.
func (s *Server) attach(ctx context.Context, id string) *session {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	found := s.lookUp(id)
	if found == nil {
		found = newSession(ctx, s, rand.Text())
		s.sessions = append(s.sessions, found)
	}
	found.browsers++
	if len(s.sessions) > maxSessions {
		// There are no more sockets than sessions allowed, so one has no browser.
		oldest := slices.IndexFunc(s.sessions, func(c *session) bool { return c.browsers == 0 && !c.running() })
		if oldest < 0 {
			oldest = slices.IndexFunc(s.sessions, func(c *session) bool { return c.browsers == 0 })
		}
		s.sessions[oldest].end()
		s.sessions = slices.Delete(s.sessions, oldest, oldest+1)
	}
	return found
}

func (s *Server) detach(c *session) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	c.browsers--
	s.sessions = append(slices.DeleteFunc(s.sessions, func(other *session) bool { return other == c }), c)
}

// reserve takes room for some runs. Where there is none, it stops runs that no browser is left to stop.
func (s *Server) reserve(runs int) error {
	for {
		s.mutex.Lock()
		if s.runs+runs <= maxRuns {
			s.runs += runs
			s.mutex.Unlock()
			return nil
		}
		i := slices.IndexFunc(s.sessions, func(c *session) bool { return c.browsers == 0 && c.running() })
		if i < 0 {
			s.mutex.Unlock()
			return &petri.Error{
				Cause:  fmt.Sprintf("the server makes at most %d runs at once", maxRuns),
				Remedy: "stop one, or wait for it to end",
			}
		}
		abandoned := s.sessions[i].race.Load()
		s.mutex.Unlock()
		abandoned.stop()
	}
}

func (s *Server) release() {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.runs--
}
