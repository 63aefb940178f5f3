package broker

import (
	"cmp"
	"crypto/subtle"
	"crypto/tls"
	"crypto/x509"
	"encoding/base64"
	"errors"
	"net"
	"os"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nkeys"

	"github.com/spnsim/spnsim/internal/cluster"
	"github.com/spnsim/spnsim/internal/run/engine"
	"github.com/spnsim/spnsim/internal/support/option"
)

const (
	loopback    = "127.0.0.1"
	defaultPort = "4222"
	startLimit  = 10 * time.Second
	// maxGreeting bounds the line that carries a client's token or JWT. The server's own limit is 4 KiB.
	maxGreeting = 64 << 10
)

// Broker is a NATS server with JetStream, in this process.
type Broker struct {
	server *server.Server
	folder string // JetStream needs one, though the queue is in memory
	access cluster.Access
	log    *log
}

// Start listens on HOST:PORT. The host is loopback by default, and any other needs credentials. Port 0 takes a free one.
// It admits whoever has the token or the key in the credentials file. With a certificate it speaks only TLS.
// It tells of each process that it cuts off, and of its own end. Goroutines share tell.
func Start(listen string, credentials cluster.Credentials, tell func(line string)) (*Broker, error) {
	host, address, err := resolve(listen)
	if err != nil {
		return nil, err
	}
	options, err := configure(listen, address, &credentials)
	if err != nil {
		return nil, err
	}
	b := &Broker{log: &log{fatal: make(chan string, 1), tell: tell}}
	b.folder, err = os.MkdirTemp("", "spnsim-nats-")
	if err != nil {
		return nil, err
	}
	options.StoreDir = b.folder
	b.server, err = server.NewServer(options)
	if err == nil {
		err = b.await()
	}
	if err != nil {
		b.Close()
		return nil, option.Errorf("cannot start a NATS server on %s: %w; choose another address, or join a server that is there with %v",
			listen, err, option.Server)
	}
	scheme := "nats://"
	if options.TLSConfig != nil {
		scheme = "tls://"
	}
	port := strconv.Itoa(b.server.Addr().(*net.TCPAddr).Port)
	b.access = cluster.Access{URL: scheme + net.JoinHostPort(advertised(host), port), Credentials: credentials, Server: b.server}
	return b, nil
}

// advertised returns the host that others should name. Another machine cannot reach this one as 0.0.0.0.
func advertised(host string) string {
	if own, err := os.Hostname(); err == nil && net.ParseIP(host).IsUnspecified() {
		return own
	}
	return host
}

func configure(listen string, address *net.TCPAddr, credentials *cluster.Credentials) (_ *server.Options, err error) {
	options := &server.Options{
		Host: address.IP.String(), Port: cmp.Or(address.Port, server.RANDOM_PORT),
		JetStream: true, NoSigs: true, MaxControlLine: maxGreeting,
	}
	auth := &authenticator{token: credentials.Token}
	if credentials.File != "" {
		auth.key, _, err = credentials.UserKey()
		if err != nil {
			return nil, err
		}
	}
	if auth.token != "" || auth.key != nil {
		options.CustomClientAuthentication, options.AlwaysEnableNonce = auth, true
	} else if !address.IP.IsLoopback() {
		return nil, engine.Refuse(option.Textf("set SPNSIM_NATS_TOKEN, or give %v or %v", option.Token, option.CredentialsFile),
			"%v %s lets other machines in, and there are no credentials", option.Listen, listen)
	}
	options.TLSConfig, err = secure(credentials)
	if options.TLSConfig != nil {
		options.TLSTimeout = startLimit.Seconds()
	}
	return options, err
}

// secure returns nil for a server that speaks in the clear.
func secure(credentials *cluster.Credentials) (*tls.Config, error) {
	certificate, err := credentials.Certificate()
	if err != nil {
		return nil, err
	}
	authorities, err := credentials.Authorities()
	switch {
	case err != nil:
		return nil, err
	case certificate == nil && authorities == nil:
		return nil, nil
	case certificate == nil:
		return nil, engine.Refuse(option.Textf("give %v and %v", option.Cert, option.Key),
			"%v asks for TLS, and the server of %v has no certificate", option.CA, option.Listen)
	case authorities != nil:
		// The server's own worker joins without TLS, so only the others would find out.
		if err := verify(certificate, authorities); err != nil {
			return nil, engine.Refuse("name the authority that signed it",
				"a client with this %v would not trust the certificate in %s: %v", option.CA, credentials.Cert, err)
		}
	}
	return &tls.Config{Certificates: []tls.Certificate{*certificate}, MinVersion: tls.VersionTLS12}, nil
}

// verify checks a server's certificate as a client would, but for the host's name.
func verify(certificate *tls.Certificate, authorities *x509.CertPool) error {
	chain, err := x509.ParseCertificates(slices.Concat(certificate.Certificate...))
	if err != nil {
		return err
	}
	intermediates := x509.NewCertPool()
	for _, link := range chain[1:] {
		intermediates.AddCert(link)
	}
	_, err = chain[0].Verify(x509.VerifyOptions{Roots: authorities, Intermediates: intermediates})
	return err
}

// resolve returns the host as it was given too, since a certificate may hold only that name.
func resolve(listen string) (string, *net.TCPAddr, error) {
	const remedy = "write it as HOST:PORT, such as 127.0.0.1:4222"
	if strings.Contains(listen, "@") {
		return "", nil, engine.Refuse(option.Textf(remedy+", and give a token with %v", option.Token), "%v takes no credentials", option.Listen)
	}
	text := strings.TrimPrefix(listen, "nats://")
	host, port, err := net.SplitHostPort(text)
	if _, notNumber := strconv.Atoi(text); notNumber == nil {
		port = text
	} else if err != nil {
		host = strings.Trim(text, "[]")
		port = defaultPort
	}
	host = cmp.Or(host, loopback)
	address, err := net.ResolveTCPAddr("tcp", net.JoinHostPort(host, port))
	if err != nil {
		return "", nil, engine.Refuse(remedy, "%v %s: %v", option.Listen, listen, err)
	}
	return host, address, nil
}

func (b *Broker) await() error {
	b.server.SetLogger(b.log, false, false)
	b.server.Start()
	for began := time.Now(); !b.server.ReadyForConnections(10 * time.Millisecond); {
		select {
		case text := <-b.log.fatal:
			return errors.New(text)
		default:
		}
		if time.Since(began) > startLimit {
			return errors.New("it does not come up")
		}
	}
	b.log.started.Store(true)
	return nil
}

// Access is how this process reaches the server. Its URL is where others do.
func (b *Broker) Access() cluster.Access { return b.access }

// Close stops the server.
func (b *Broker) Close() {
	if b.server != nil {
		b.server.Shutdown()
		b.server.WaitForShutdown()
	}
	_ = os.RemoveAll(b.folder) // at worst an empty folder is left
}

// authenticator admits a client that shows the token, or signs the server's nonce with the key.
type authenticator struct {
	token string
	key   nkeys.KeyPair
}

// Check implements server.Authentication.
func (d *authenticator) Check(client server.ClientAuthentication) bool {
	shown := client.GetOpts()
	if d.token != "" && subtle.ConstantTimeCompare([]byte(shown.Token), []byte(d.token)) == 1 {
		return true
	}
	signature, err := base64.RawURLEncoding.DecodeString(shown.Sig)
	return err == nil && d.key != nil && len(client.GetNonce()) > 0 && d.key.Verify(client.GetNonce(), signature) == nil
}
