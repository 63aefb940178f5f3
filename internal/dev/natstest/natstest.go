package natstest

import (
	"net"
	"slices"
	"strconv"
	"sync/atomic"
	"testing"
	"time"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"
)

// Server stops when its test ends.
type Server struct {
	t       testing.TB
	options server.Options
	running *server.Server
}

// Start returns a server with JetStream on a free port. Each change alters its options.
func Start(t testing.TB, changes ...func(*server.Options)) *Server {
	s := &Server{t: t, options: server.Options{Host: "127.0.0.1", Port: server.RANDOM_PORT, JetStream: true, NoSigs: true, NoLog: true}}
	s.Reconfigure(changes...)
	t.Cleanup(s.Stop)
	return s
}

// Reconfigure restarts the server with other options.
func (s *Server) Reconfigure(changes ...func(*server.Options)) {
	for _, change := range changes {
		change(&s.options)
	}
	s.Restart()
}

func (s *Server) must(err error) {
	if err != nil {
		s.t.Fatal(err)
	}
}

// Restart starts the server anew on its port, with nothing remembered.
func (s *Server) Restart() {
	s.Stop()
	options := s.options.Clone()
	options.StoreDir = s.t.TempDir()
	var err error
	s.running, err = server.NewServer(options)
	s.must(err)
	s.running.Start()
	if !s.running.ReadyForConnections(time.Minute) {
		s.t.Fatal("the NATS server does not come up")
	}
	s.options.Port = s.running.Addr().(*net.TCPAddr).Port
}

// Stop cuts off every client.
func (s *Server) Stop() {
	if s.running != nil {
		s.running.Shutdown()
		s.running.WaitForShutdown()
	}
}

// Hang stops the server, and leaves its port to a listener that says nothing, as a paused server does. It counts the callers.
func (s *Server) Hang() *atomic.Int64 {
	s.Stop()
	listener, err := net.Listen("tcp", net.JoinHostPort(s.options.Host, strconv.Itoa(s.options.Port)))
	s.must(err)
	s.t.Cleanup(func() { s.must(listener.Close()) })
	callers := new(atomic.Int64)
	go func() {
		for conn, err := listener.Accept(); err == nil; conn, err = listener.Accept() {
			defer conn.Close() //nolint:errcheck // nothing was written
			callers.Add(1)
		}
	}()
	return callers
}

// URL is where the server listens.
func (s *Server) URL() string { return s.running.ClientURL() }

// Connect returns a connection that reconnects at once.
func (s *Server) Connect(more ...nats.Option) *nats.Conn {
	options := []nats.Option{
		nats.Timeout(time.Minute), nats.MaxReconnects(-1), nats.ReconnectWait(5 * time.Millisecond),
		nats.ReconnectJitter(0, 0), nats.ReconnectBufSize(-1),
	}
	conn, err := nats.Connect(s.URL(), append(options, more...)...)
	s.must(err)
	s.t.Cleanup(conn.Close)
	return conn
}

// Cluster returns three servers that form one cluster.
func Cluster(t testing.TB) (servers []*Server) {
	// JetStream insists on a route, and the first server has nobody to name but itself.
	free, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil || free.Close() != nil {
		t.Fatal("there is no free port:", err)
	}
	for i, port := range []int{free.Addr().(*net.TCPAddr).Port, server.RANDOM_PORT, server.RANDOM_PORT} {
		servers = append(servers, Start(t, func(o *server.Options) {
			o.ServerName = string(rune('A' + i))
			o.Routes = server.RoutesFromStr("nats://" + free.Addr().String())
			o.Cluster = server.ClusterOpts{Name: "three", Host: "127.0.0.1", Port: port}
		}))
	}
	return servers
}

// Lose drops a share of the messages on some subjects, at random.
func (s *Server) Lose(subjects string, percent uint8) {
	s.must(s.running.GlobalAccount().AddWeightedMappings(subjects, server.NewMapDest(subjects, 100-percent)))
}

// Repeat sends every so many messages on some subjects again, late: once as it was, and once with a bit flipped.
func (s *Server) Repeat(subjects string, every int) {
	conn, err := nats.Connect(s.URL(), nats.NoEcho(), nats.Timeout(time.Minute))
	s.must(err)
	s.t.Cleanup(conn.Close)
	seen := 0
	_, err = conn.Subscribe(subjects, func(msg *nats.Msg) {
		seen++
		if seen%every == 0 && len(msg.Data) > 0 {
			damaged := slices.Clone(msg.Data)
			damaged[seen%len(damaged)] ^= 1 << (seen % 8)
			_, _ = conn.Publish(msg.Subject, damaged), conn.Publish(msg.Subject, msg.Data) // the test may be over
		}
	})
	s.must(err)
	s.must(conn.Flush())
}
