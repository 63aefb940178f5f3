package cluster

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/nats-io/nats-server/v2/server"

	"github.com/spnsim/spnsim/internal/analysis/study"
	"github.com/spnsim/spnsim/internal/cluster/link"
	"github.com/spnsim/spnsim/internal/kernel/wire"
	"github.com/spnsim/spnsim/internal/net/commit"
	"github.com/spnsim/spnsim/internal/run/platform"
	"github.com/spnsim/spnsim/petri"
)

func TestNoServerOrNoWorker(t *testing.T) {
	s := newSite(t, 0)
	s.access.timing.start = 50 * time.Millisecond
	_, err := Connect(t.Context(), s.access)
	wantError(t, err, "no worker answers at "+s.access.URL)
	s.Stop()
	_, err = Connect(t.Context(), s.access)
	wantError(t, err, "no NATS server answers at "+s.access.URL)
	_, err = StartWorker(t.Context(), WorkerOptions{Access: s.access, Cores: 1})
	wantError(t, err, "no NATS server answers")
}

func TestForbiddenSubjectIsNamed(t *testing.T) {
	s := newSite(t, 0, func(o *server.Options) {
		denying := func(name, subject string) *server.User {
			return &server.User{Username: name, Password: "p", Permissions: &server.Permissions{Publish: &server.SubjectPermission{Deny: []string{subject}}}}
		}
		o.Users = []*server.User{denying("all", "other"), denying("none", "spnsim.>"), denying("idle", jobsPrefix+">")}
	})
	as := func(user string) { s.access.URL = strings.Replace(s.URL(), "//", "//"+user+":p@", 1) }
	as("all")
	s.add(WorkerOptions{})
	as("idle")
	_, err := sweep(t.Context(), t, s.connect(), builtIn("cycle", 10), tokens(2), func(int) {})
	wantError(t, err, "forbids a subject")
	as("none")
	w, err := StartWorker(t.Context(), WorkerOptions{Access: s.access, Cores: 1})
	must(t, err)
	wantError(t, w.Wait(), "forbids a subject")
	s.access.timing.start, s.access.timing.request = 0, time.Second
	_, err = Connect(t.Context(), s.access)
	wantError(t, err, "forbids a subject")
}

func TestAddressesKeepTheirSecrets(t *testing.T) {
	for address, want := range map[string]string{
		"nats://secret@host:1":                    "nats://host:1",
		"tls://me:secret@a:1,tls://me:secret@b:2": "tls://a:1,tls://b:2",
		"nats://se/cr@et,x@host:1":                "nats://host:1",
		"nats://secret%zz@host":                   "nats://host",
		"secret://secret@host":                    "nats://host",
		"costs@home.yaml":                         "costs@home.yaml",
		"nats://host:4222":                        "nats://host:4222",
	} {
		if got := Redact(address); got != want {
			t.Errorf("%s: got %s, not %s", address, got, want)
		}
	}
	for _, address := range []string{"nats://", "http://secret@127.0.0.1:1", "nats://me:secret",
		"nats://se/secret@127.0.0.1:1", "nats://secret@127.0.0.1:99999"} {
		_, err := Connect(t.Context(), Access{URL: address})
		if _, input := errors.AsType[*petri.Error](err); !input || strings.Contains(err.Error(), "secret") {
			t.Errorf("%s: got %v", address, err)
		}
	}
}

func TestWorkersOfAnotherBuildAreRefused(t *testing.T) {
	s := newSite(t, 0)
	s.access.timing.start = 200 * time.Millisecond
	other := s.add(WorkerOptions{build: build{Release: "v0.0.1", Layout: "mips", Proof: ownProof()}})
	_, err := Connect(t.Context(), s.access)
	wantError(t, err, "it is spnsim v0.0.1 for mips")

	s.add(WorkerOptions{})
	s.access.timing = quick
	c, task := s.connect(), onLPs(builtIn("cycle", 20), "timewarp", 2)
	if got := same(t, c, task, study.Study{}); !strings.Contains(strings.Join(got.EngineNotes, "\n"), other.Name()+" on "+other.hostname+" is left out") {
		t.Errorf("got the notes %q", got.EngineNotes)
	}
	c.census.workers = c.census.others
	_, err = runOn(t.Context(), c, task, study.Study{})
	wantError(t, err, "refuses the run: it is spnsim v0.0.1 for mips")
}

func TestWorkerThatComputesOtherwiseIsRefused(t *testing.T) {
	s := newSite(t, 0)
	if ownProof().Run == 0 {
		t.Fatal("the run of the proof fails")
	}
	odd := ownBuild()
	odd.Proof.Numbers++
	_, err := StartWorker(t.Context(), WorkerOptions{Access: s.access, Cores: 1, build: odd})
	wantError(t, err, "fails the test of arithmetic")

	odd = ownBuild()
	odd.Proof.Run++
	if odd.token() == ownBuild().token() {
		t.Error("it would take the others' jobs from the queue")
	}
	s.add(WorkerOptions{build: odd})
	s.access.timing.start = 200 * time.Millisecond
	_, err = Connect(t.Context(), s.access)
	wantError(t, err, "its test of arithmetic came out otherwise")
}

func TestWorkersImposeTheirLimits(t *testing.T) {
	s := newSite(t, 0)
	for words, limits := range map[string]Limits{
		"--max-elements":  {Limits: petri.Limits{MaxElements: 20}},
		"--max-file-size": {Limits: petri.Limits{MaxFileSize: 20}},
		"--max-timers":    {MaxTimers: 2},
	} {
		s.add(WorkerOptions{Limits: limits})
		const source = "places: {A: 9, 'B[i in 1..20]': 0}\ntransitions: {T: {in: A, out: 'B[1]', delay: 1, servers: infinite}}"
		c, task := s.connect(), onLPs(study.Task{File: "wide", Source: source}, "timewarp", 2)
		for _, replications := range []int{1, 2} {
			task.Settings.Replications = replications
			_, err := runOn(t.Context(), c, task, study.Study{})
			wantError(t, err, words)
		}
		c.Close()
		w := s.workers[0]
		s.remove(false)
		eventually(t, "the worker has gone", w.conn.IsClosed)
	}
}

func TestJobCannotChooseAWorkersPlatform(t *testing.T) {
	s := newSite(t, 1)
	task := builtIn("cycle", 10)
	var err error
	task.Engine.Platform, err = platform.Parse("cm5")
	must(t, err)
	out, err := s.connect().Execute(t.Context(), study.Job{Task: &task})
	must(t, err)
	if out.Summary.Engine.Modelled {
		t.Error("the worker ran it on the client's modelled machine")
	}
}

// stage returns what a client has when it is about to dial its hosts.
func stage(t *testing.T, c *Client) (order, *wire.Config) {
	task := onLPs(builtIn("stations", 10), "timewarp", 2)
	c.Place(&task)
	experiment, err := study.Prepare(&task)
	must(t, err)
	config := wire.Config{Program: experiment.Plan().Program(), History: 64, Interval: 16}
	return newRemoteLPs(c, &task, config).order, &config
}

func TestWorkerSurvivesMalformedMessages(t *testing.T) {
	s := newSite(t, 1)
	c, name, random := s.connect(), s.workers[0].Name(), rand.NewChaCha8([32]byte{})
	noise := func(k kind) []byte {
		message := make([]byte, 1+random.Uint64()%300)
		_, _ = random.Read(message)
		message[0] = byte(k)
		return message
	}
	for _, subject := range []string{censusSubject, c.queue.subject("1"), "spnsim.link." + name + "." + c.endpoint.Name()} {
		must(t, c.conn.Publish(subject, noise(0)))
		must(t, c.conn.Publish(subject, nil))
	}
	good, config := stage(t, c)
	good.Hosts, good.Bounds = []string{name}, []int{0, 2}
	start := encode(stateKind, func(out *codec) { out.state(&commit.State{Time: -1}) })
	verdict := func(v wire.Verdict) []byte {
		return encode(verdictKind, func(out *codec) { out.verdict(&v, new(bool)) })
	}
	opening := verdict(wire.Verdict{Opens: true, Marks: []float64{10}, Horizon: 10})
	conversations := [][][]byte{{nil}, {noise(orderKind)}, {asJSON(orderKind, order{Build: c.build})}}
	for _, spoil := range []func(*order){
		func(o *order) { o.Fingerprint++ }, func(o *order) { o.Bounds = []int{0, 3} }, func(o *order) { o.Bounds = nil },
		func(o *order) { o.Hosts = []string{">"} }, func(o *order) { o.Hosts = []string{c.endpoint.Name()} },
		func(o *order) { o.History = math.MaxInt },
	} {
		bad := good
		spoil(&bad)
		conversations = append(conversations, [][]byte{asJSON(orderKind, bad), start})
	}
	overdue := &commit.State{Time: 5, Marking: make([]int64, len(config.Program.Net.Places)), Timers: []commit.Timer{{Transition: -1}}}
	for _, rest := range [][][]byte{
		{noise(stateKind)}, {encode(stateKind, func(out *codec) { out.state(overdue) })},
		{start, noise(verdictKind)}, {start, noise(reportsKind)}, {start, verdict(wire.Verdict{})},
		{start, verdict(wire.Verdict{Opens: true})}, {start, verdict(wire.Verdict{Opens: true, Marks: []float64{1}, Horizon: 2})},
		{start, opening, opening}, {start, opening, {byte(saveKind)}}, {start, opening, verdict(wire.Verdict{Horizon: math.NaN()})},
	} {
		conversations = append(conversations, append([][]byte{asJSON(orderKind, good)}, rest...))
	}
	for i, messages := range conversations {
		l, refused := c.endpoint.Dial(name, nil), false
		for _, message := range messages {
			l.Send(message)
		}
		for message, err := l.Receive(t.Context()); err == nil; message, err = l.Receive(t.Context()) {
			k, _ := open(message)
			refused = refused || k == refusalKind || k == troubleKind
		}
		if !refused || !errors.Is(l.Err(), link.ErrClosed) {
			t.Errorf("conversation %d was not refused, and ended with %v", i, l.Err())
		}
	}
	s.idle()
	s.emptyQueue()
	same(t, c, onLPs(builtIn("cycle", 20), "timewarp", 2), study.Study{})
}

// The client plays the second host, to take real mail and to send what is wrong.
func TestMailIsVettedAndAPanicIsContained(t *testing.T) {
	s := newSite(t, 1)
	c, name := s.connect(), s.workers[0].Name()
	o, config := stage(t, c)
	o.Hosts, o.Bounds = []string{name, c.endpoint.Name()}, []int{0, 1, 2}
	var good wire.Envelope
	for i := int32(0); vetMail([]wire.Envelope{good}, span{1, 2}, span{0, 1}, config.Program) != nil; i++ {
		good = wire.Envelope{From: 1, Message: wire.Message{Key: wire.Key{Time: 1, Region: i}}}
	}
	for words, spoil := range map[string][]func(*wire.Envelope){
		"malformed": {
			func(e *wire.Envelope) { e.To = 1 }, func(e *wire.Envelope) { e.From = -1 },
			func(e *wire.Envelope) { e.Region = math.MaxInt32 },
			func(e *wire.Envelope) { e.Inlet = 1 << 20 }, func(e *wire.Envelope) { e.Source = -2 },
			func(e *wire.Envelope) { e.Time = math.NaN() },
		},
		"an LP failed": {func(e *wire.Envelope) { e.Source = wire.Anti }}, // it cancels what was never sent
	} {
		for _, spoil := range spoil {
			o.Conversation = link.NewConversation()
			l, peer := c.endpoint.Dial(name, nil), c.endpoint.Join(name, o.Conversation, func([]byte) error { return nil })
			l.Send(asJSON(orderKind, o))
			l.Send(encode(stateKind, func(out *codec) { out.state(&commit.State{Time: -1}) }))
			_, err := l.Receive(t.Context())
			must(t, err)
			mail := []wire.Envelope{good}
			spoil(&mail[0])
			peer.Send(bytesOf(mail))
			if words != "malformed" { // LPs read mail only during a leg
				eventually(t, "the mail has come", func() bool { peer.Finish(); return peer.Err() != nil })
				l.Send(encode(verdictKind, func(out *codec) { out.verdict(&wire.Verdict{Opens: true, Marks: []float64{0}}, new(bool)) }))
			}
			var said failure
			for message, err := l.Receive(t.Context()); err == nil; message, err = l.Receive(t.Context()) {
				_ = fromJSON(message, troubleKind, &said)
			}
			if !strings.Contains(said.Error(), words) && !strings.Contains(said.Error(), "lost touch") {
				t.Errorf("%+v: got %q", mail[0], said.Text)
			}
		}
	}
	s.idle()
}

func TestReportsAreVetted(t *testing.T) {
	s := newSite(t, 1)
	_, config := stage(t, s.connect())
	must(t, vetReport(new(wire.Report), 0, config))
	config.Tracing = true
	for _, r := range []wire.Report{
		{Min: wire.Key{Time: math.NaN()}}, {Sent: []wire.Sent{{To: 0}}},
		{Received: []wire.Received{{From: 7}}}, {Ahead: []float64{math.NaN()}},
		{Records: []commit.Record{{Class: -1}}}, {Records: []commit.Record{{Class: 1 << 20}}}, {Trace: []wire.Traced{{Source: 1 << 20}}},
		{Arrivals: []wire.Arrival{{From: 1}}},
	} {
		if vetReport(&r, 0, config) == nil {
			t.Errorf("%+v is admitted", r)
		}
	}
}

func TestCensusIgnoresNonsense(t *testing.T) {
	var r census
	own := build{Release: "v1"}
	good := asJSON(0, workerInfo{Name: "AAAAAAAAAAAA", Build: own, Cores: 2})[1:]
	for _, answer := range [][]byte{nil, []byte("{"), good, good, asJSON(0, workerInfo{Name: "a.>", Build: own, Cores: 1})[1:],
		asJSON(0, workerInfo{Name: "BBBBBBBBBBBB", Build: own})[1:]} {
		r.add(answer, own)
	}
	if !slices.Equal(r.workers, []workerInfo{{Name: "AAAAAAAAAAAA", Build: own, Cores: 2}}) || r.others != nil {
		t.Errorf("got %+v", r)
	}
}

func TestCensusWaitsOnlyForWorkersThatMayBeThere(t *testing.T) {
	s := newSite(t, 3)
	know := func(count int) func() bool {
		return func() bool {
			return !slices.ContainsFunc(s.workers, func(w *Worker) bool { return w.roster.size() != count })
		}
	}
	eventually(t, "all know of each other", know(3))
	s.remove(true)
	s.access.timing.latecomer = 500 * time.Millisecond
	s.connect()
	eventually(t, "the dead one is forgotten", know(2))
}
