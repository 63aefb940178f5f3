package cluster

import (
	"cmp"
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"net"
	"net/url"
	"os"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/spnsim/spnsim/internal/cluster/link"
	"github.com/spnsim/spnsim/internal/run/engine"
	"github.com/spnsim/spnsim/internal/run/platform"
	"github.com/spnsim/spnsim/internal/support/option"
)

// Access is the way to a NATS server.
type Access struct {
	URL string // or several, with commas between
	Credentials
	// Server, unless nil, runs in this process, and URL is only its name.
	Server nats.InProcessConnProvider

	timing timing // zero but in tests
}

// timing says how long things are waited for.
type timing struct {
	link.Timing
	start     time.Duration // for a server and a worker, at first
	latecomer time.Duration // for a worker that is known, once others have answered
	retry     time.Duration // between two attempts
	redo      time.Duration // before a silent worker's job goes to another
	request   time.Duration // for the server's answer
	keep      time.Duration // between two states kept for recovery, at least
}

var usualTiming = timing{
	Timing: link.Timing{Tick: 50 * time.Millisecond, Beat: 250 * time.Millisecond, Absent: 1500 * time.Millisecond,
		Silent: 8 * time.Second, Outage: 20 * time.Second},
	start: 3 * time.Second, latecomer: 500 * time.Millisecond, retry: 100 * time.Millisecond,
	redo: 3 * time.Second, request: 2 * time.Second, keep: 10 * time.Second,
}

func (a *Access) times() timing { return cmp.Or(a.timing, usualTiming) }

// Redact returns a platform without the secrets that its address may hold.
func Redact(address string) string {
	at := strings.LastIndexByte(address, '@')
	if at < 0 || !platform.IsAddress(address) {
		return address
	}
	servers, err := parseServers(address)
	if err != nil { // a secret may then hold any character
		scheme, _, _ := strings.Cut(address[:at], "://")
		if !slices.Contains(schemes, strings.ToLower(scheme)) {
			scheme = schemes[0]
		}
		return scheme + "://" + address[at+1:]
	}
	var names []string
	for _, server := range servers {
		names = append(names, server.Scheme+"://"+server.Host)
	}
	return strings.Join(names, ",")
}

var schemes = []string{"nats", "tls"}

// parseServers never quotes the address, which may hold a secret.
func parseServers(address string) (servers []*url.URL, _ error) {
	for text := range strings.SplitSeq(address, ",") {
		server, err := url.Parse(strings.TrimSpace(text))
		if err != nil || !slices.Contains(schemes, server.Scheme) || server.Hostname() == "" || !isPort(cmp.Or(server.Port(), "4222")) ||
			len(server.Path) > 1 || server.RawQuery != "" || server.Fragment != "" {
			return nil, engine.Refuse("write it as nats://HOST:PORT or tls://HOST:PORT, with any punctuation in a token or password as %XX",
				"the address of the NATS server cannot be read")
		}
		servers = append(servers, server)
	}
	return servers, nil
}

func isPort(text string) bool {
	port, err := strconv.ParseUint(text, 10, 16)
	return err == nil && port > 0
}

// options returns those that prove who is calling, and who answers.
func (a *Access) options() (options []nats.Option, _ error) {
	if a.Token != "" { // an address that holds a secret sends that instead
		options = append(options, nats.Token(a.Token))
	}
	if a.File != "" {
		key, jwt, err := a.UserKey()
		if err != nil {
			return nil, err
		}
		public, err := key.PublicKey()
		if err != nil {
			return nil, err
		}
		option := nats.Nkey(public, key.Sign)
		if jwt != "" {
			option = nats.UserJWT(func() (string, error) { return jwt, nil }, key.Sign)
		}
		options = append(options, option)
	}
	if a.Server != nil {
		return append(options, nats.InProcessServer(a.Server)), nil
	}
	if certificate, err := a.Certificate(); err != nil {
		return nil, err
	} else if certificate != nil {
		options = append(options, nats.ClientCert(a.Cert, a.Key))
	}
	if authorities, err := a.Authorities(); err != nil {
		return nil, err
	} else if authorities != nil {
		options = append(options, nats.RootCAs(a.CA)) // by name, so that a reconnection reads renewed files
	}
	return options, nil
}

// connect allows for a server that is only just starting. Once connected, it reconnects until its credentials are refused.
func (a *Access) connect(ctx context.Context, name string, more ...nats.Option) (*nats.Conn, error) {
	servers, err := parseServers(a.URL)
	if err != nil {
		return nil, err
	}
	options, err := a.options()
	if err != nil {
		return nil, err
	}
	t := a.times()
	options = append(options,
		nats.Name(name), nats.Timeout(t.request), nats.FlusherTimeout(t.Silent), nats.PingInterval(t.Silent),
		nats.MaxReconnects(-1), nats.ReconnectWait(t.retry), nats.ReconnectJitter(t.retry, t.retry),
		// Links and the queue send again what is lost, so nothing need be kept for later.
		nats.ReconnectBufSize(-1),
	)
	address := a.URL
	if a.Server != nil { // TLS has no part within a process
		address = "nats://" + servers[0].Host
	}
	for began := time.Now(); ; {
		conn, err := nats.Connect(address, append(options, more...)...)
		if err == nil {
			return conn, nil
		}
		if !unreachable(err) || time.Since(began) >= t.start {
			return nil, a.explain(err)
		}
		if !sleep(ctx, t.retry) {
			return nil, ctx.Err()
		}
	}
}

// hangUp lets the farewells of links go out first. Whoever misses one finds the peer gone a little later.
func hangUp(conn *nats.Conn, patience time.Duration) {
	if conn.IsConnected() {
		_ = conn.FlushTimeout(patience)
	}
	conn.Close()
}

func unreachable(err error) bool {
	failure, ok := errors.AsType[*net.OpError](err)
	return errors.Is(err, nats.ErrNoServers) || ok && failure.Op == "dial"
}

func refusesCredentials(err error) bool {
	return errors.Is(err, nats.ErrAuthExpired) || errors.Is(err, nats.ErrAuthRevoked) ||
		err != nil && strings.Contains(strings.ToLower(err.Error()), nats.AUTHORIZATION_ERR)
}

func (a *Access) explain(err error) error {
	where := Redact(a.URL)
	switch _, untrusted := errors.AsType[*tls.CertificateVerificationError](err); {
	case errors.Is(err, nats.ErrPermissionViolation):
		return forbidden(where, err)
	case refusesCredentials(err):
		return option.Errorf("the NATS server at %s refuses the credentials; give the right ones with %v or %v", where, option.Token, option.CredentialsFile)
	case errors.Is(err, nats.ErrMaxSubscriptionsExceeded):
		return option.Errorf("the NATS server at %s allows too few subscriptions; a worker needs 7, and one for each of its %v", where, option.Cores)
	case errors.Is(err, os.ErrDeadlineExceeded) && !unreachable(err):
		return fmt.Errorf("%s does not greet as a NATS server does; check the port, and that its TLS has no handshake_first", where)
	case untrusted:
		return option.Errorf("the NATS server at %s is not trusted (%w); name the authority behind its certificate with %v", where, err, option.CA)
	case errors.Is(err, nats.ErrNoServers):
		return option.Errorf(`no NATS server answers at %s; start one with "spnsim worker %v HOST:PORT"`, where, option.Listen)
	}
	return fmt.Errorf("cannot connect to a NATS server at %s: %w", where, err)
}

// sleep reports whether the time passed before the context ended.
func sleep(ctx context.Context, d time.Duration) bool {
	select {
	case <-ctx.Done():
		return false
	case <-time.After(d):
		return true
	}
}
