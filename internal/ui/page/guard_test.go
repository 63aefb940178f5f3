package page

import (
	"net"
	"net/http"
	"net/http/cookiejar"
	"net/http/httptest"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/gorilla/websocket"
)

func answer(g guard, target string, header http.Header) *httptest.ResponseRecorder {
	r, w := httptest.NewRequest(http.MethodGet, target, nil), httptest.NewRecorder()
	r.Header = header
	g.wrap(http.HandlerFunc(func(http.ResponseWriter, *http.Request) {})).ServeHTTP(w, r)
	return w
}

func TestHostAndOrigin(t *testing.T) {
	g := newGuard(&net.TCPAddr{IP: net.IPv4(127, 0, 0, 1), Port: 8080}, Config{Hosts: []string{"desk"}})
	for _, c := range []struct {
		host, origin string
		allowed      bool
	}{
		{"127.0.0.1:8080", "", true},
		{"LOCALHOST:9000", "http://localhost:9000", true},
		{"[::1]:8080", "http://[::1]:8080", true},
		{"localhost", "", true},
		{"desk:8080", "", false},
		{"192.0.2.1:8080", "", false},
		{"other.example:8080", "http://other.example:8080", false},
		{"127.0.0.1.other.example", "", false},
		{"localhost.other.example", "", false},
		{"127.0.0.1:8080", "http://other.example", false},
		{"127.0.0.1:8080", "http://127.0.0.1:8081", false},
		{"127.0.0.1:8080", "null", false},
	} {
		w := answer(g, "http://"+c.host+"/", http.Header{"Origin": {c.origin}})
		if (w.Code == http.StatusOK) != c.allowed {
			t.Errorf("Host %s with Origin %q got %d", c.host, c.origin, w.Code)
		}
		if policy := w.Header().Get("Content-Security-Policy"); !strings.HasPrefix(policy, "default-src 'none'") || strings.Contains(policy, "unsafe") {
			t.Errorf("the policy is %q", policy)
		}
	}
}

func TestAnyOtherAddressNeedsAToken(t *testing.T) {
	for _, ip := range []string{"0.0.0.0", "::", "192.0.2.1"} {
		g := newGuard(&net.TCPAddr{IP: net.ParseIP(ip), Port: 8080}, Config{Hosts: []string{"desk"}})
		for _, target := range []string{"desk:8080/", "localhost:8080/socket", "192.0.2.1:8080/?token=",
			"desk:8080/?token=guess", "other.example/?token=" + g.token} {
			if w := answer(g, "http://"+target, nil); w.Code != http.StatusForbidden {
				t.Errorf("on %s, %s got %d", ip, target, w.Code)
			}
		}
		entry := answer(g, g.url(), nil)
		cookie, _, _ := strings.Cut(entry.Header().Get("Set-Cookie"), ";")
		if w := answer(g, "http://desk:8080/main.js", http.Header{"Cookie": {cookie}}); entry.Code != http.StatusSeeOther || w.Code != http.StatusOK {
			t.Errorf("on %s, %s got %d and then %d", ip, g.url(), entry.Code, w.Code)
		}
		if w := answer(g, "http://desk:8080/main.js", http.Header{"Cookie": {cookie + "0"}}); w.Code != http.StatusForbidden {
			t.Errorf("on %s, a wrong cookie got %d", ip, w.Code)
		}
	}
}

func TestSocketIsGuarded(t *testing.T) {
	s := serve(t, Config{Form: cycle(""), Token: "a token; of one's own"})
	jar, err := cookiejar.New(nil)
	must(t, err)
	dial := func(header http.Header) int {
		socket, response, err := (&websocket.Dialer{Jar: jar}).Dial(s.address("ws", "/socket"), header)
		if err == nil {
			must(t, socket.Close())
		}
		must(t, response.Body.Close())
		return response.StatusCode
	}
	if status := dial(nil); status != http.StatusForbidden {
		t.Errorf("without the token: %d", status)
	}
	response, err := (&http.Client{Jar: jar}).Get(s.URL())
	must(t, err)
	must(t, response.Body.Close())
	if response.StatusCode != http.StatusOK || response.Request.URL.RawQuery != "" {
		t.Errorf("the address led to %s with %d", response.Request.URL, response.StatusCode)
	}
	if status := dial(http.Header{"Origin": {"http://other.example"}}); status != http.StatusForbidden {
		t.Errorf("from another site: %d", status)
	}
	if status := dial(http.Header{"Origin": {s.address("http", "")}}); status != http.StatusSwitchingProtocols {
		t.Errorf("from its own page: %d", status)
	}
}

func TestMessageSize(t *testing.T) {
	s := serve(t, Config{Form: cycle("")})
	c, form := s.connect(t, ""), cycle("")
	form.Text += "\n#" + strings.Repeat("x", MaxFileSize)
	if view := c.edit(form); view.Error == nil || !strings.Contains(view.Error.Text, "with spnsim run") {
		t.Errorf("a net over the limit gave %+v", view.Error)
	}
	_ = c.socket.WriteMessage(websocket.TextMessage, make([]byte, maxMessage+1)) // the server may hang up before the end
	eventually(t, "the server hung up", func() bool { return s.browsers(c.Hello.Session) == 0 })
	if again := s.connect(t, c.Hello.Session); again.Hello.Session != c.Hello.Session {
		t.Error("the session was lost")
	}
}

func TestBadRequestsAreRefused(t *testing.T) {
	c := serve(t, Config{Form: cycle("")}).connect(t, "")
	c.refused(request{Do: "dance"}, "unknown request")
	c.refused(request{Do: "open"}, "one net at a time")
	c.Refusal = ""
	must(t, c.socket.WriteMessage(websocket.TextMessage, []byte("{")))
	c.await(func() bool { return c.Refusal != "" })
	for _, change := range []func(*Form){
		func(f *Form) { f.Until = "1,5" }, func(f *Form) { f.Until = "NaN" }, func(f *Form) { f.Seed = "-1" }, func(f *Form) { f.LPs = "65" },
		func(f *Form) { f.Replications = "0.5" }, func(f *Form) { f.Beside = "timewrap" }, func(f *Form) { f.Scenario = "XX" },
		func(f *Form) { f.Cancel = "never" }, func(f *Form) { f.Set = map[string]string{"tokens": "-"} },
	} {
		form := cycle("")
		change(&form)
		c.refused(request{Do: "start", Form: &form}, "cannot start")
	}
}

func TestReadsNoFileThatItWasNotGiven(t *testing.T) {
	folder := t.TempDir()
	write := func(name, text string) string {
		must(t, os.WriteFile(filepath.Join(folder, name), []byte(text), 0o644))
		return filepath.Join(folder, name)
	}
	given, other, private := write("given.yaml", "latency: 7\n"), write("other.yaml", "latency: 7\n"), write("private.yaml", cycle("").Text)
	start := cycle("50")
	start.Platform = given
	s := serve(t, Config{Form: start})
	c := s.connect(t, "")

	// A listener of the test's own stands for any address.
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	must(t, err)
	called := make(chan bool)
	go func() {
		_, err := listener.Accept()
		called <- err == nil
	}()
	for _, platform := range []string{other, folder + "/./given.yaml", "CM5", "nats://" + listener.Addr().String()} {
		form := start
		form.Platform = platform
		c.refused(request{Do: "start", Form: &form}, "the page cannot use the platform")
	}
	if must(t, listener.Close()); <-called {
		t.Error("the server called the address")
	}

	c.refused(request{Do: "pick", Name: private}, "no built-in net")
	if view := c.edit(Form{Name: private}); view.Error == nil {
		t.Errorf("the form's name was opened: %+v", view)
	}
	greatSPN := "|0|\n|\nf 0 1 0 1 0 0 0\nP 1 1 1 1 1 0\nT 1.0 1 0 1 0 2 2 2 2 2 2 0\n 1 1 0 0\n 0\n 0\n"
	write("pair.def", "|256\n%\n|\n")
	if view := c.edit(Form{Name: filepath.Join(folder, "pair.net"), Text: strings.Replace(greatSPN, "T 1.0", "T -510", 1)}); view.Error == nil {
		t.Errorf("a rate that needs the .def file was read: %+v", view)
	}
	for _, path := range []string{"/server.go", "/../server.go", "/%2e%2e/server.go", "/" + url.PathEscape(private), c.file("..%2fserver.go")} {
		if status, _, err := s.get(t, path); err != nil || status == http.StatusOK {
			t.Errorf("%s got %d, %v", path, status, err)
		}
	}
	if runs := c.finish(start, 0); runs[0].State != "until" {
		t.Errorf("on the machine that was given: %+v", runs[0].Error)
	}
}

func TestRunsAreBounded(t *testing.T) {
	form := cycle("")
	form.Beside = "padoc:mean"
	s := serve(t, Config{Form: form})
	done := s.connect(t, "")
	done.finish(cycle("10"), 0)
	first, second, third := s.connect(t, ""), s.connect(t, ""), s.connect(t, "")
	first.hold(form)
	second.hold(form)
	third.refused(request{Do: "start", Form: new(cycle(""))}, "at most 4 runs")
	if status, _, _ := s.get(t, done.file(traceCSV)); status != http.StatusServiceUnavailable {
		t.Errorf("a trace, which takes a run, got %d", status)
	}

	must(t, first.socket.Close())
	eventually(t, "the first browser had gone", func() bool { return s.browsers(first.Hello.Session) == 0 })
	third.hold(form)
	if s.find(first.Hello.Session).running() || !s.find(second.Hello.Session).running() {
		t.Error("the runs to give way were not those without a browser")
	}
}

func TestSessionsAndSocketsAreBounded(t *testing.T) {
	s := serve(t, Config{Form: Form{Name: "tiny", Text: "places: {P: 1}\ntransitions: {T: {in: P, rate: 1}}"}})
	var clients []*client
	for range maxSockets {
		clients = append(clients, s.connect(t, ""))
	}
	if status, _, _ := s.get(t, "/socket"); status != http.StatusServiceUnavailable {
		t.Errorf("one more socket got %d", status)
	}
	left := clients[3]
	must(t, left.socket.Close())
	eventually(t, "a socket was free", func() bool { return len(s.sockets) < maxSockets })
	s.connect(t, "")
	if s.find(left.Hello.Session) != nil || s.find(clients[0].Hello.Session) == nil {
		t.Error("the session to be forgotten was not the one without a browser")
	}
}

func TestTracesAreBounded(t *testing.T) {
	s := serve(t, Config{Form: cycle("")}, func(s *Server) { s.traces = traceLimits{rows: 5000, bytes: 70_000} })
	c := s.connect(t, "")
	if files := c.finish(cycle("10000"), 0)[0].Files; !strings.Contains(files[traceCSV], "--trace") || files[resultJSON] != "" {
		t.Errorf("the page is told %q", files)
	}
	for _, file := range []string{traceCSV, arrivalsCSV} {
		if status, body, _ := s.get(t, c.file(file)); status != http.StatusConflict || !strings.Contains(body, "5,000 rows") {
			t.Errorf("%s of too many rows: %d %.80q", file, status, body)
		}
	}
	c = s.connect(t, "")
	c.finish(cycle("5000"), 0)
	if _, body, err := s.get(t, c.file(traceCSV)); err == nil || len(body) > 70_000 {
		t.Errorf("a trace of too many bytes came as %d, with the error %v", len(body), err)
	}
}

func TestServeEndsAfterItsSockets(t *testing.T) {
	s := serve(t, Config{Form: cycle("")})
	s.connect(t, "")
	if s.stop(); len(s.sockets) > 0 {
		t.Error("the process could end before its pages are told")
	}
}
