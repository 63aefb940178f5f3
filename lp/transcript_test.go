package lp_test

import (
	"flag"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/diff"
	"github.com/rogpeppe/go-internal/txtar"
)

var update = flag.Bool("update", false, "rewrite the transcripts in testdata with what happens now")

const prompt = "> "

// TestTranscripts plays the scripts in testdata, whose README explains them.
// Whatever a transcript says, and with -update too, the LPs must commit what the sequential engine does.
func TestTranscripts(t *testing.T) {
	files, err := filepath.Glob("testdata/*.txt")
	if err != nil || len(files) == 0 {
		t.Fatalf("no transcripts found (%v)", err)
	}
	for _, file := range files {
		t.Run(strings.TrimSuffix(filepath.Base(file), ".txt"), func(t *testing.T) { checkTranscript(t, file) })
	}
}

func checkTranscript(t *testing.T, file string) {
	archive, err := txtar.ParseFile(file)
	if err != nil {
		t.Fatal(err)
	}
	if len(archive.Files) != 2 || archive.Files[0].Name != "net.yaml" || archive.Files[1].Name != "transcript" {
		t.Fatalf("%s needs two sections: net.yaml, and then transcript", file)
	}
	net, transcript := &archive.Files[0], &archive.Files[1]
	got := []byte(play(t, string(net.Data), string(transcript.Data)))
	if *update {
		transcript.Data = got
		if err := os.WriteFile(file, txtar.Format(archive), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	if difference := diff.Diff("recorded", transcript.Data, "now", got); difference != nil {
		t.Errorf("%s tells another story; if the new one is right, run with -update:\n%s", file, difference)
	}
}

// play carries out the commands of a transcript, and returns it with its indented lines written anew.
func play(t *testing.T, net, transcript string) string {
	s := &stage{t: t, source: net}
	defer func() {
		if t.Failed() {
			t.Logf("the story so far:\n%s", &s.story)
		}
	}()
	for line := range strings.Lines(transcript) {
		if strings.HasPrefix(line, indent) {
			continue
		}
		s.story.WriteString(line)
		if command, ok := strings.CutPrefix(line, prompt); ok {
			s.do(strings.TrimSpace(command))
		}
	}
	if !s.finished {
		t.Fatal("the script must end with finish")
	}
	return s.story.String()
}
