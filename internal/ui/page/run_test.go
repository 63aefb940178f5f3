package page

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"net"
	"net/http"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/spnsim/spnsim"
	"github.com/spnsim/spnsim/internal/run/protocol"
	"github.com/spnsim/spnsim/nets"
)

// unwatched runs a form as the command line would.
func unwatched(tb testing.TB, form Form, adjust ...func(*spnsim.Options)) *spnsim.Result {
	tb.Helper()
	model, err := spnsim.Parse(form.Name, []byte(form.Text), spnsim.LoadOptions{})
	must(tb, err)
	options, err := (&Config{}).options(&form)
	must(tb, err)
	options.Protocol = form.Protocol
	for _, change := range adjust {
		change(&options)
	}
	result, err := spnsim.Run(context.Background(), model, options)
	must(tb, err)
	return result
}

func digest(r *spnsim.Result) string { return fmt.Sprintf("%016x", r.Digest) }

// withoutWallTime decodes a result, less all that differs between two runs on a modelled machine.
func withoutWallTime(t *testing.T, data []byte) (result map[string]any) {
	must(t, json.Unmarshal(data, &result))
	how := result["engine"].(map[string]any)
	delete(how, "seconds")
	delete(how, "load_seconds")
	return result
}

func TestWatchingChangesNoFigure(t *testing.T) {
	s := serve(t, Config{Form: cycle("")})
	for i, protocol := range protocol.Names() {
		t.Run(protocol, func(t *testing.T) {
			t.Parallel()
			form, c := cycle("600"), s.connect(t, "")
			form.Protocol, form.Seed = protocol, "7"
			c.finish(form, float64(i%2))
			_, got, err := s.get(t, c.file(resultJSON))
			must(t, err)
			want, err := json.Marshal(unwatched(t, form))
			must(t, err)
			if !reflect.DeepEqual(withoutWallTime(t, []byte(got)), withoutWallTime(t, want)) {
				t.Errorf("watched:\n%s\nunwatched:\n%s", got, want)
			}
		})
	}
}

// A long run at full speed has its arrivals muted for most rounds.
func TestSampledArrivalsAreTrueOnes(t *testing.T) {
	form := cycle("100000")
	form.Protocol = "padoc:mean"
	run := serve(t, Config{Form: form}).connect(t, "").finish(form, 0)[0]
	var trace strings.Builder
	want := unwatched(t, form, func(o *spnsim.Options) { o.Arrivals = &trace })
	if run.Digest != digest(want) || run.Rollbacks != want.Engine.Rollbacks {
		t.Errorf("digest %s and %d rollbacks, want %s and %d", run.Digest, run.Rollbacks, digest(want), want.Engine.Rollbacks)
	}
	if len(run.History.Clock) > keptSamples+1 || len(run.Channel.Seq) != shownMessages {
		t.Errorf("%d samples and %d messages are shown", len(run.History.Clock), len(run.Channel.Seq))
	}
	for i, seq := range run.Channel.Seq {
		_, row, _ := strings.Cut(trace.String(), fmt.Sprintf("\n0,1,%d,", int(seq)))
		var timestamp, delta float64
		_, err := fmt.Sscanf(row[:min(len(row), 80)], "%g,%g", &timestamp, &delta)
		if must(t, err); fmt.Sprintf("%.9g", delta) != fmt.Sprintf("%.9g", run.Channel.Delta[i]) {
			t.Fatalf("message %v has the step %v, and %v in the trace", seq, run.Channel.Delta[i], delta)
		}
	}
}

func TestSlowOrClosedBrowserChangesNothing(t *testing.T) {
	for name, leave := range map[string]func(*site, *client){
		"closed": func(_ *site, c *client) { must(c, c.socket.Close()) },
		// It reads no more, and is sent more than the buffers hold, so that the server's write blocks.
		"stuck": func(s *site, c *client) {
			s.lock.Lock()
			defer s.lock.Unlock()
			must(c, s.connections[0].(*net.TCPConn).SetWriteBuffer(1024))
			form := cycle("")
			form.Text = strings.Replace(form.Text, "description: ", "description: "+strings.Repeat("x", 1<<20), 1)
			c.ask(request{Do: "edit", Form: &form})
			eventually(c, "the edit was read", func() bool { return len(s.find(c.Hello.Session).loaded.Load().view.Description) > 1<<20 })
		},
	} {
		for _, platform := range []string{"cm5", "threads"} {
			form := cycle("10000")
			form.Platform = platform
			s := serve(t, Config{Form: form})
			c := s.connect(t, "")
			c.hold(form)
			session := s.find(c.Hello.Session)
			leave(s, c)
			session.throttle.change(func(p *pace) { p.paused, p.slowdown = false, 0 })
			eventually(t, "the run ended", func() bool { return !session.running() })
			if got, want := s.connect(t, c.Hello.Session).ended()[0], digest(unwatched(t, form)); got.Digest != want || got.State != "until" {
				t.Errorf("%s, on %s: ended by %s with digest %s, want %s", name, platform, got.State, got.Digest, want)
			}
		}
	}
}

func TestStepAndStop(t *testing.T) {
	s := serve(t, Config{Form: cycle("")})
	c, form := s.connect(t, ""), cycle("1e9")
	c.hold(form)
	for steps := 1; steps <= 3; steps++ {
		if c.await(func() bool { return len(c.Frame.Runs[0].Events.Clock) >= steps }); len(c.Frame.Runs[0].Events.Clock) != steps {
			t.Fatalf("%d steps show %d messages", steps, len(c.Frame.Runs[0].Events.Clock))
		}
		c.ask(request{Do: "step"})
	}
	c.ask(request{Do: "stop"})
	run := c.ended()[0]
	words := strings.Fields(run.Command)
	form.Until = words[slices.Index(words, "--until")+1]
	want := unwatched(t, form, func(o *spnsim.Options) { o.All = true })
	if run.State != "interrupted" || run.Digest != digest(want) {
		t.Errorf("%s with digest %s, but %s gives %s", run.State, run.Digest, run.Command, digest(want))
	}
	for p, place := range want.Places {
		if got := c.Frame.Tokens.Marking[p]; float64(got) != place.Final {
			t.Errorf("%s is drawn with %d tokens, and ends with %v", place.Name, got, place.Final)
		}
	}
}

func TestDownloads(t *testing.T) {
	s := serve(t, Config{Form: cycle(""), Version: "v9"})
	c, form := s.connect(t, ""), cycle("300")
	form.Protocol = "padoc:median"
	c.finish(form, 0)
	var trace, arrivals bytes.Buffer
	unwatched(t, form, func(o *spnsim.Options) { o.Trace, o.Arrivals = &trace, &arrivals })
	for file, want := range map[string]string{traceCSV: trace.String(), arrivalsCSV: arrivals.String()} {
		if _, got, err := s.get(t, c.file(file)); err != nil || got != want {
			t.Errorf("%s has %d bytes that are not the command line's %d: %v", file, len(got), len(want), err)
		}
	}
	for file, want := range map[string]string{resultCSV: "\nround_trip,measure,",
		reportHTML: "spnsim run cycle --until 300 --seed 1 --protocol padoc:median --platform cm5"} {
		if _, got, err := s.get(t, c.file(file)); err != nil || !strings.Contains(got, want) {
			t.Errorf("%s lacks %q: %v", file, want, err)
		}
	}
	for _, path := range []string{"/download/guess/0/result.json", strings.Replace(c.file(resultJSON), "/0/", "/1/", 1), c.file("other")} {
		if status, _, _ := s.get(t, path); status != http.StatusNotFound {
			t.Errorf("%s got %d", path, status)
		}
	}
}

func TestReplicationsAndFailures(t *testing.T) {
	source, _ := nets.Source("epidemic")
	form := Form{Name: "epidemic", Text: string(source), Replications: "50"}
	s := serve(t, Config{Form: form})
	run := s.connect(t, "").finish(form, 0)[0]
	if run.Replications != 50 || run.Digest != digest(unwatched(t, form)) || run.Trend == nil || run.Files[traceCSV] == "" {
		t.Errorf("replications gave %+v", run)
	}
	form = Form{Name: "bad.yaml", Text: "places: {P: 2}\ntransitions:\n  T: {in: P, rate: 1 - 2 * (2 - P)}\nrun: {until: 1000}"}
	if run := s.connect(t, "").finish(form, 0)[0]; run.State != "failed" || !strings.Contains(run.Error.Text, "rate") {
		t.Errorf("a negative rate gave %s, %+v", run.State, run.Error)
	}
}

func TestCommand(t *testing.T) {
	config := Config{Form: Form{Name: "my nets/shop.pnml", Text: "given"}, Args: []string{"my nets/shop.pnml", "--net", "B"}}
	for _, c := range []struct {
		form          Form
		want, unsaved string
	}{
		{config.Form, "my nets/shop.pnml --net B", ""},
		{Form{Name: config.Form.Name, Text: "edited"}, "shop.yaml", "shop.yaml"},
		{cycle(""), "cycle", ""},
		{Form{Name: "cycle", Text: "edited"}, "cycle.yaml", "cycle.yaml"},
		{Form{Name: "--odd.yml"}, "odd.yml", "odd.yml"},
	} {
		if args, unsaved := config.netArgs(&c.form, "YAML"); strings.Join(args, " ") != c.want || unsaved != c.unsaved {
			t.Errorf("%s is named %q, to be saved as %q", c.form.Name, args, unsaved)
		}
	}
	form := Form{
		Scenario: "DD", Set: map[string]string{"b": "2", "a": "1"}, Until: " 0", Seed: "0", Replications: "1e3", LPs: "2",
		Platform: "cm5", Cancel: "aggressive", Send: "early",
	}
	options, err := config.options(&form)
	must(t, err)
	const want = "spnsim run n --scenario DD --set a=1 --set b=2 --until 0 --seed 0 --replications 1000 --lps 2 --platform cm5 --cancel aggressive --send early"
	if got := strings.Join(command([]string{"n"}, options), " "); got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}

func TestThinnedStaysEvenAndBounded(t *testing.T) {
	kept := thinned[float64]{most: 100}
	for i := range 100_000 {
		kept.add(float64(i), float64(i))
	}
	if n := len(kept.items); n < 25 || n > 100 || kept.items[0] != 0 {
		t.Fatalf("kept %v", kept.items)
	}
	for i, item := range append(kept.items[1:], 100_000) {
		if item-kept.items[i] > 5000 {
			t.Errorf("nothing between %v and %v", kept.items[i], item)
		}
	}
}
