package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/spnsim/spnsim"
	"github.com/spnsim/spnsim/internal/dev/netgen"
	"github.com/spnsim/spnsim/internal/run/protocol"
)

func testLab(t *testing.T) *lab {
	t.Helper()
	l := newLab()
	t.Cleanup(func() {
		if l.err != nil {
			t.Error(l.err)
		}
	})
	return l
}

func atMost(t *testing.T, what string, got, limit float64) {
	t.Helper()
	if !(got <= limit) {
		t.Errorf("%s is %.3g, want at most %.3g", what, got, limit)
	}
}

func TestPADOCCutsWaste(t *testing.T) {
	l := testLab(t)
	for _, scenario := range []string{"DS", "SS"} {
		runs := confident(l, 4, scenario, "lazy", 0.9, 0)
		atMost(t, scenario+": E", runs[1].RPE/runs[0].RPE, 0.7)
		for _, lp := range runs[2].PerLP {
			atMost(t, scenario+": the share blocked at confidence 0", lp.Share.Blocking, 0)
		}
	}
	runs := confident(l, 100, "SS", "aggressive", 0.9)
	atMost(t, "the time over Time Warp's", pace(runs[1])/pace(runs[0]), 0.85)
}

func TestARIMAFindsTheFourTokens(t *testing.T) {
	l := testLab(t)
	channels := arrivals(l, "DD")
	if len(channels) != 2 {
		t.Fatalf("%d channels", len(channels))
	}
	for _, channel := range channels {
		if lag, height := peak(channel.Values); lag != 4 || height < 0.9 {
			t.Errorf("%s: the ACF peaks at lag %d with %.2f", channel.Name, lag, height)
		}
		atMost(t, "arima's error over mean's", miss(l, "arima", channel.Values)/miss(l, "mean", channel.Values), 0.5)
	}
}

func TestThrottleHalvesRPE(t *testing.T) {
	l := testLab(t)
	for _, net := range []string{"timeshared", "pipeline"} {
		plain, e := throttled(l, net, "workstations", "aggressive", 0)
		atMost(t, net+": E", e.RPE/plain.RPE, 0.5)
	}
}

func TestBreathingSparesAntimessages(t *testing.T) {
	l := testLab(t)
	for _, grain := range []time.Duration{0, coarse} {
		runs := breathe(l, crazyCancel, grain)
		atMost(t, "btw's antimessages over Time Warp's at grain "+grain.String(), ratio(runs[1].Antimessages, runs[0].Antimessages), 0.5)
	}
}

func TestOracle(t *testing.T) {
	l := testLab(t)
	c := oracleAgainstFixed(l, "phold n=16", "cm5", 5000)
	atMost(t, "the oracle's time over the best fixed K's", c.oraclePace/c.bestPace, 1.15)
	w := loaded(l)
	atMost(t, "K before the surge over K after it", w.meanK(20, 40)/w.meanK(60, 80), 0.5)
	_, held := piped(l, 0)
	_, free := piped(l, 1024)
	atMost(t, "the pipeline's history with time barriers over that without", float64(held.mostAhead)/float64(free.mostAhead), 0.1)
}

func TestEarlySendingSparesRollbacks(t *testing.T) {
	l := testLab(t)
	atMost(t, "early's rollbacks over firing's",
		ratio(sent(l, "torus n=32", "aggressive", "early").Rollbacks, sent(l, "torus n=32", "aggressive", "firing").Rollbacks), 0.9)
}

// On these nets a limit on optimism beats Time Warp by far, or loses by far.
func TestAutoKeepsUpWithTheBest(t *testing.T) {
	l := testLab(t)
	l.define("random", netgen.Random(11, netgen.Options{}))
	for _, net := range []string{"timeshared", "tandem", "kanban", "random"} {
		options := spnsim.Options{LPs: 4, Platform: "workstations", Send: "firing", Cancel: "aggressive", Firings: 15_000}
		r, rival := against(l, net, options, []string{"timewarp", "window", "padoc:mean"})
		if rival == "" {
			t.Fatalf("%s does not split", net)
		}
		atMost(t, net+": auto's time over that of "+rival, r, 1.1)
	}
}

// Without lookahead, with an LP that never has work, and with a source that outruns its consumer.
func TestNoProtocolStalls(t *testing.T) {
	l := testLab(t)
	l.define("awkward", `
places: {Queue: 0, Ping: 1, Pong: 0, Never: 0}
transitions:
  source: {rate: 50, out: Queue}
  consume: {rate: 1, in: Queue}
  ping: {rate: 5, in: Ping, out: Pong}
  pong: {delay: immediate, in: Pong, out: [Ping, Queue]}
  idle: {rate: 1, in: Never, out: Queue}
partition: [source, Queue, Ping, Pong, Never]
run: {until: 20}
`)
	want := l.result("awkward", spnsim.Options{Protocol: "sequential"}).Digest
	extremes := []string{"timewarp:n1=1,n2=1", "window:width=1e-300", "btw:n1=1,n2=2", "bsp:k=1", "padoc:confidence=0.999"}
	for _, name := range append(protocol.Names(), extremes...) {
		for _, platform := range []string{"cm5", "threads"} {
			got := l.result("awkward", spnsim.Options{Protocol: name, Platform: platform, LPs: 5})
			if e := got.Engine; got.Digest != want || name == "btb" && e.Antimessages > 0 || name == "buckets" && e.Rollbacks > 0 {
				t.Errorf("%s on %s: digest %x, want %x; %d rollbacks, %d antimessages",
					name, platform, got.Digest, want, e.Rollbacks, e.Antimessages)
			}
		}
	}
}

func TestUpdateReplacesOnlyItsTable(t *testing.T) {
	page := filepath.Join(t.TempDir(), "page.md")
	if err := os.WriteFile(page, []byte("before\n<!-- table: figure2 -->\n| old |\n\nafter\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	var out strings.Builder
	if err := run(&out, []string{"figure2"}, page); err != nil {
		t.Fatal(err)
	}
	table := strings.TrimPrefix(out.String(), "## figure2\n\n")
	if text, _ := os.ReadFile(page); string(text) != "before\n<!-- table: figure2 -->\n"+table+"after\n" {
		t.Errorf("the page is\n%s", text)
	}
	if err := run(&out, []string{"figur2"}, ""); err == nil || !strings.Contains(err.Error(), "did you mean") {
		t.Errorf("a misspelt table gives %v", err)
	}
}
