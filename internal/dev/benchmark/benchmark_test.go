package main

import (
	"io"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestMain(m *testing.M) {
	if os.Getenv(childVariable) != "" {
		main()
		return
	}
	m.Run()
}

func TestBaselinesSimulateTheSameNets(t *testing.T) {
	const firings = 1_000_000
	b := &bench{folder: t.TempDir()}
	for w, scale := range map[workload]float64{
		ringLoad:      1,
		kanbanLoad:    1,
		torusLoad(16): 4 * 10.0 / (16 * 16), // from the eastward throughput to the share of busy stations
	} {
		ours, theirs := b.once(b.job(w, 1, firings)), b.once(job{Kind: baselineJob, Net: w.net, Size: w.size, Firings: firings})
		if b.err != nil {
			t.Fatal(b.err)
		}
		if math.Abs(scale*ours.Value/theirs.Value-1) > 0.02 {
			t.Errorf("%v: spnsim finds %v, and the baseline %v", w, scale*ours.Value, theirs.Value)
		}
		if math.Abs(float64(ours.Firings)/firings-1) > 0.1 || ours.PeakBytes == 0 {
			t.Errorf("%v: %d firings in %d bytes, want about %d", w, ours.Firings, ours.PeakBytes, firings)
		}
	}
}

func TestSectionsRewriteTheirTables(t *testing.T) {
	manual, err := os.ReadFile("../../../docs/performance.md")
	if err != nil {
		t.Fatal(err)
	}
	page := filepath.Join(t.TempDir(), "page.md")
	if err := os.WriteFile(page, manual, 0o600); err != nil {
		t.Fatal(err)
	}
	for _, s := range sections {
		if err := rewrite(page, s.name, "stale "+s.name+"\n"); err != nil {
			t.Error(err)
		}
	}
	// The other sections compile programs, load large nets or need two idle cores.
	if err := run([]string{"-quick", "-only", "machine,scaling", "-write", page}, io.Discard, io.Discard); err != nil {
		t.Fatal(err)
	}
	written, err := os.ReadFile(page)
	if err != nil {
		t.Fatal(err)
	}
	for text, want := range map[string]bool{"of short runs": true, "| last over first |": true, "stale speed": true, "stale scaling": false, "NaN": false} {
		if strings.Contains(string(written), text) != want {
			t.Errorf("the page should hold %q: %v\n%s", text, want, written)
		}
	}
}

func TestTunedJobChangesOnlyTheRounds(t *testing.T) {
	b := &bench{folder: t.TempDir()}
	ordinary := b.job(torusLoad(8), 1, 5000).under("timewarp", 2)
	ordinary.Platform = "workstations"
	byKind := map[jobKind]sample{}
	for _, kind := range []jobKind{ordinaryJob, tunedJob} {
		j := ordinary
		j.Kind = kind
		j.Interval = 1
		byKind[kind] = b.once(j)
		if b.err != nil || byKind[kind].PeakBytes == 0 {
			t.Fatalf("kind %d gives %+v: %v", kind, byKind[kind], b.err)
		}
	}
	if tuned := byKind[tunedJob]; tuned.Digest != byKind[ordinaryJob].Digest || tuned.Rounds < 10 || tuned.ModelledSeconds == 0 {
		t.Errorf("eager GVT gives %+v, and lazy %+v", tuned, byKind[ordinaryJob])
	}
}

func TestMistakesAreRefused(t *testing.T) {
	for _, args := range []string{"-only sped", "-rounds 0", "speed", "-only machine -write doc.go"} {
		if run(strings.Fields(args), io.Discard, io.Discard) == nil {
			t.Errorf("%s is accepted", args)
		}
	}
}

func TestJobsThatDisagreeAreAnError(t *testing.T) {
	b := &bench{rounds: 1}
	b.alike(job{Net: "ring", Firings: 10, Beside: 1}, job{Net: "ring", Firings: 11})
	if b.err == nil || !strings.Contains(b.err.Error(), "digest") {
		t.Errorf("the error is %v", b.err)
	}
}

func TestFigureShowsMedianAndRange(t *testing.T) {
	if got, want := (figure{9, 1, 4, 600, 10}).over(figure{2, 2, 2, 2, 2}).String(), "4.50 (0.50 to 300)"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}
