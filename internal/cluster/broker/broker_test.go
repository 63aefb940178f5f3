package broker_test

import (
	"bufio"
	"crypto/ed25519"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"encoding/json"
	"encoding/pem"
	"errors"
	"fmt"
	"net"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/nats-io/jwt/v2"
	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"
	"github.com/nats-io/nkeys"

	"github.com/spnsim/spnsim"
	"github.com/spnsim/spnsim/internal/cluster"
	"github.com/spnsim/spnsim/internal/cluster/broker"
	"github.com/spnsim/spnsim/internal/dev/natstest"
	"github.com/spnsim/spnsim/lp"
	"github.com/spnsim/spnsim/petri"
)

const secret = "open-sesame"

// sure returns a value whose making cannot fail.
func sure[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func ignore(string) {}

func write(t *testing.T, data []byte) string {
	path := filepath.Join(t.TempDir(), "file")
	sure(0, os.WriteFile(path, data, 0o600))
	return path
}

func work(t *testing.T, access cluster.Access) {
	worker := sure(cluster.StartWorker(t.Context(), cluster.WorkerOptions{Access: access, Cores: 1}))
	t.Cleanup(func() { sure(0, worker.Wait()) })
}

// embed returns the address of an embedded server that has a worker.
func embed(t *testing.T, listen string, credentials cluster.Credentials) string {
	b := sure(broker.Start(listen, credentials, ignore))
	t.Cleanup(b.Close)
	work(t, b.Access())
	return b.Access().URL
}

// try runs LPs, a sweep and a comparison, and expects an error with these words, or else none. Nothing may hold the secret.
func try(t *testing.T, platform string, credentials spnsim.Credentials, words string) {
	t.Helper()
	model, saved := sure(spnsim.Load("cycle", spnsim.LoadOptions{})), filepath.Join(t.TempDir(), "saved")
	options := spnsim.Options{Until: new(20.0), LPs: 2, Protocol: "timewarp", Platform: platform, Credentials: credentials}
	var results []*spnsim.Result
	keep := func(r *spnsim.Result) error { results = append(results, r); return nil }
	err := spnsim.Compare(t.Context(), model, spnsim.Comparison{Scenarios: []string{"SS"}}, options, keep)
	if options.Checkpoint = saved; err == nil {
		err = spnsim.Sweep(t.Context(), model, spnsim.Grid{Scenarios: []string{"SS", "DD"}}, options, keep)
	}
	if err == nil {
		results = append(results, sure(spnsim.Run(t.Context(), model, options)))
	}
	if (err == nil) != (words == "") || err != nil && !strings.Contains(err.Error(), words) {
		t.Fatalf("got %v, and expected %q", err, words)
	}
	checkpoint, _ := os.ReadFile(saved)
	if said := fmt.Sprintf("%v %s %s", err, sure(json.Marshal(results)), checkpoint); strings.Contains(said, secret) {
		t.Errorf("the secret shows in %s", said)
	}
	for _, r := range results {
		if r.Engine.Platform != cluster.Redact(platform) || r.Firings == 0 {
			t.Errorf("%d firings on %s", r.Firings, r.Engine.Platform)
		}
	}
}

func TestBindsToLoopbackUnlessItHasCredentials(t *testing.T) {
	for _, listen := range []string{"0", ":0"} {
		if url := embed(t, listen, cluster.Credentials{}); !strings.HasPrefix(url, "nats://127.0.0.1:") {
			t.Errorf("%s listens at %s", listen, url)
		}
	}
	for listen, words := range map[string]string{
		"0.0.0.0:0": "no credentials", "[::]:0": "no credentials", "127.0.0.1:99999": "HOST:PORT",
		secret + "@127.0.0.1:0": "takes no credentials",
	} {
		_, err := broker.Start(listen, cluster.Credentials{}, ignore)
		if _, input := errors.AsType[*petri.Error](err); !input || !strings.Contains(err.Error(), words) ||
			strings.Contains(err.Error(), secret) {
			t.Errorf("%s: got %v", listen, err)
		}
	}
}

func TestPortInUse(t *testing.T) {
	_, err := broker.Start(embed(t, "127.0.0.1:0", cluster.Credentials{}), cluster.Credentials{}, ignore)
	if err == nil || !strings.Contains(err.Error(), "--nats") {
		t.Errorf("got %v", err)
	}
}

func TestToken(t *testing.T) {
	t.Parallel()
	url := embed(t, "127.0.0.1:0", cluster.Credentials{Token: secret})
	try(t, url, spnsim.Credentials{Token: secret}, "")
	try(t, strings.Replace(url, "//", "//"+secret+"@", 1), spnsim.Credentials{Token: "the address wins"}, "")
	try(t, url, spnsim.Credentials{}, "refuses the credentials")
	try(t, strings.Replace(url, "nats://", secret+"@", 1), spnsim.Credentials{}, "write it as "+url)
	try(t, strings.Replace(url, "//", "//"+secret+"x@", 1), spnsim.Credentials{}, "refuses the credentials")
}

// user returns the credentials file of a new user of an account.
func user(t *testing.T, account nkeys.KeyPair) string {
	key := sure(nkeys.CreateUser())
	return write(t, sure(jwt.FormatUserConfig(sure(jwt.NewUserClaims(sure(key.PublicKey())).Encode(account)), sure(key.Seed()))))
}

func TestCredentialsFileOnTheEmbeddedServer(t *testing.T) {
	t.Parallel()
	account := sure(nkeys.CreateAccount())
	for _, file := range []string{user(t, account), write(t, sure(sure(nkeys.CreateUser()).Seed()))} {
		url := embed(t, "127.0.0.1:0", cluster.Credentials{File: file})
		try(t, url, spnsim.Credentials{File: file}, "")
		try(t, url, spnsim.Credentials{File: user(t, account)}, "refuses the credentials")
		try(t, url, spnsim.Credentials{}, "refuses the credentials")
		try(t, url, spnsim.Credentials{File: write(t, []byte(secret))}, "holds no credentials")
		try(t, url, spnsim.Credentials{File: file + "x"}, "Credentials.File")
	}
}

func TestCredentialsFileOnAServerWithAnOperator(t *testing.T) {
	t.Parallel()
	operator, account, system := sure(nkeys.CreateOperator()), sure(nkeys.CreateAccount()), sure(nkeys.CreateAccount())
	accounts := new(server.MemAccResolver)
	for _, key := range []nkeys.KeyPair{account, system} {
		claims := jwt.NewAccountClaims(sure(key.PublicKey()))
		if key == account {
			claims.Limits.MemoryStorage, claims.Limits.Streams, claims.Limits.Consumer = jwt.NoLimit, jwt.NoLimit, jwt.NoLimit
		}
		sure(0, accounts.Store(claims.Subject, sure(claims.Encode(operator))))
	}
	url := natstest.Start(t, func(o *server.Options) {
		o.TrustedKeys, o.AccountResolver, o.SystemAccount = []string{sure(operator.PublicKey())}, accounts, sure(system.PublicKey())
	}).URL()
	work(t, cluster.Access{URL: url, Credentials: cluster.Credentials{File: user(t, account)}})
	try(t, url, spnsim.Credentials{File: user(t, account)}, "")
	try(t, url, spnsim.Credentials{File: user(t, sure(nkeys.CreateAccount()))}, "refuses the credentials")
}

// certificate returns the files of a certificate for loopback that is its own authority.
func certificate(t *testing.T) (cert, key string) {
	public, private, err := ed25519.GenerateKey(rand.Reader)
	own := sure(&x509.Certificate{
		NotBefore: time.Now().Add(-time.Hour), NotAfter: time.Now().Add(time.Hour), IPAddresses: []net.IP{net.IPv4(127, 0, 0, 1)},
		IsCA: true, BasicConstraintsValid: true,
	}, err)
	cert = write(t, pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: sure(x509.CreateCertificate(rand.Reader, own, own, public, private))}))
	return cert, write(t, pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: sure(x509.MarshalPKCS8PrivateKey(private))}))
}

func TestTLS(t *testing.T) {
	t.Parallel()
	cert, key := certificate(t)
	stranger, _ := certificate(t)
	url := embed(t, "127.0.0.1:0", cluster.Credentials{Token: secret, Cert: cert, Key: key})
	try(t, url, spnsim.Credentials{Token: secret, CA: cert}, "")
	try(t, url, spnsim.Credentials{Token: secret, CA: stranger}, "is not trusted")
	try(t, url, spnsim.Credentials{Token: secret, CA: key}, "Credentials.CA")
	try(t, url, spnsim.Credentials{Cert: cert}, "go together")
	// A token must not go out in the clear where TLS was asked for.
	try(t, embed(t, "127.0.0.1:0", cluster.Credentials{Token: secret}), spnsim.Credentials{Token: secret, CA: cert}, "secure connection")
}

func TestServerThatAsksForACertificate(t *testing.T) {
	t.Parallel()
	cert, key := certificate(t)
	trusted := x509.NewCertPool()
	trusted.AppendCertsFromPEM(sure(os.ReadFile(cert)))
	url := natstest.Start(t, func(o *server.Options) {
		o.TLSTimeout = 60
		o.TLSConfig = &tls.Config{Certificates: []tls.Certificate{sure(tls.LoadX509KeyPair(cert, key))},
			ClientCAs: trusted, ClientAuth: tls.RequireAndVerifyClientCert}
	}).URL()
	credentials := cluster.Credentials{CA: cert, Cert: cert, Key: key}
	work(t, cluster.Access{URL: url, Credentials: credentials})
	try(t, url, spnsim.Credentials(credentials), "")
	try(t, url, spnsim.Credentials{CA: cert}, "cannot connect")
}

func TestOwnControlCannotTravel(t *testing.T) {
	options := spnsim.Options{Platform: embed(t, "0", cluster.Credentials{}), Control: func(lp.Setup) lp.Control { return lp.Optimistic{} }}
	_, err := spnsim.Run(t.Context(), sure(spnsim.Load("cycle", spnsim.LoadOptions{})), options)
	if _, input := errors.AsType[*petri.Error](err); !input || !strings.Contains(err.Error(), "cannot travel") {
		t.Errorf("got %v", err)
	}
}

func TestLongCredentials(t *testing.T) {
	t.Parallel()
	token := strings.Repeat(secret, 1000) // as long as a JWT with many permissions
	try(t, embed(t, "0", cluster.Credentials{Token: token}), spnsim.Credentials{Token: token}, "")
}

func TestAuthorityAloneDoesNotStartAServerInTheClear(t *testing.T) {
	cert, _ := certificate(t)
	if _, err := broker.Start("0", cluster.Credentials{CA: cert}, ignore); err == nil || !strings.Contains(err.Error(), "Credentials.Cert") {
		t.Errorf("got %v", err)
	}
}

func TestAddressKeepsTheNameThatACertificateWouldHave(t *testing.T) {
	if url := embed(t, "localhost:0", cluster.Credentials{}); !strings.HasPrefix(url, "nats://localhost:") {
		t.Errorf("got %s", url)
	}
}

func TestServerReadsItsAuthority(t *testing.T) {
	t.Parallel()
	cert, key := certificate(t)
	stranger, _ := certificate(t)
	for ca, words := range map[string]string{cert + ".missing": ".missing", key: "holds no certificate", stranger: "would not trust"} {
		b, err := broker.Start("0", cluster.Credentials{Cert: cert, Key: key, CA: ca}, ignore)
		if _, input := errors.AsType[*petri.Error](err); !input || !strings.Contains(err.Error(), words) {
			t.Errorf("got %v, and expected %q", err, words)
		}
		if b != nil {
			b.Close()
		}
	}
	try(t, embed(t, "0", cluster.Credentials{Cert: cert, Key: key, CA: cert}), spnsim.Credentials{CA: cert}, "")
}

func TestServerTellsOfASlowConsumer(t *testing.T) {
	t.Parallel()
	told := make(chan string, 100)
	b := sure(broker.Start("0", cluster.Credentials{}, func(line string) { told <- line }))
	defer b.Close()
	// A subscriber that reads no further than the answer to its ping, as a paused worker does.
	paused := sure(net.Dial("tcp", strings.TrimPrefix(b.Access().URL, "nats://")))
	defer paused.Close() //nolint:errcheck // the server has hung up
	sure(fmt.Fprint(paused, "CONNECT {\"verbose\":false}\r\nSUB work 1\r\nPING\r\n"))
	for answers := bufio.NewReader(paused); sure(answers.ReadString('\n')) != "PONG\r\n"; {
		continue
	}
	sender, message := sure(nats.Connect(b.Access().URL)), make([]byte, 1<<20)
	defer sender.Close()
	for range 100 {
		sure(0, sender.Publish("work", message))
	}
	sure(0, sender.FlushTimeout(time.Minute))
	if len(told) == 0 || !strings.Contains(<-told, "slow consumer") {
		t.Error("the server says nothing of the messages that it dropped")
	}
}
