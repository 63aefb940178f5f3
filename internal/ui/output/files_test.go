//go:build unix

package output

import (
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"syscall"
	"testing"

	"github.com/spnsim/spnsim/petri"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// inFolder moves to a new folder that holds old.csv.
func inFolder(t *testing.T) {
	t.Helper()
	t.Chdir(t.TempDir())
	must(t, os.WriteFile("old.csv", []byte("old"), 0o640))
}

func writeNew(t *testing.T, files *Files, path string) {
	t.Helper()
	file, err := files.Create("--trace", path)
	must(t, err)
	_, err = io.WriteString(file, "new")
	must(t, err)
}

func checkHolds(t *testing.T, path, want string) {
	t.Helper()
	if got, err := os.ReadFile(path); err != nil || string(got) != want {
		t.Errorf("%s holds %q (%v), want %q", path, got, err, want)
	}
}

func checkFolder(t *testing.T, want string) {
	t.Helper()
	entries, err := os.ReadDir(".")
	must(t, err)
	var names []string
	for _, entry := range entries {
		names = append(names, entry.Name())
	}
	if got := strings.Join(names, " "); got != want {
		t.Errorf("the folder holds %q, want %q", got, want)
	}
}

func TestDiscardLeavesAllAsItWas(t *testing.T) {
	inFolder(t)
	var files Files
	writeNew(t, &files, "old.csv")
	writeNew(t, &files, "other.csv")
	files.Discard()
	checkHolds(t, "old.csv", "old")
	checkFolder(t, "old.csv")
}

func TestCommitKeepsLinksAndPermissions(t *testing.T) {
	inFolder(t)
	must(t, os.Chmod("old.csv", 0o666))
	must(t, os.MkdirAll("a/b", 0o755))
	must(t, os.Symlink("a/b", "short"))
	must(t, os.Symlink("../../old.csv", "short/link"))
	must(t, os.Symlink("absent.csv", "dangling"))
	var files Files
	writeNew(t, &files, "short/link")
	writeNew(t, &files, "dangling")
	writeNew(t, &files, "short/../up.csv")
	checkHolds(t, "old.csv", "old")
	must(t, files.Commit())
	for _, path := range []string{"old.csv", "absent.csv", "a/up.csv"} {
		checkHolds(t, path, "new")
	}
	checkFolder(t, "a absent.csv dangling old.csv short")
	info, err := os.Stat("old.csv")
	must(t, err)
	if info.Mode() != 0o666 {
		t.Errorf("the mode became %v", info.Mode())
	}
}

func TestRefusals(t *testing.T) {
	inFolder(t)
	must(t, os.Link("old.csv", "hard"))
	must(t, os.Symlink("old.csv", "soft"))
	must(t, os.Symlink("taken.csv", "dangling"))
	must(t, os.Symlink("loop", "loop"))
	var files Files
	defer files.Discard()
	files.Protect("old.csv")
	writeNew(t, &files, "taken.csv")
	for path, want := range map[string]string{
		"./old.csv":   "also the input old.csv",
		"hard":        "also the input old.csv",
		"soft":        "also the input old.csv",
		"./taken.csv": "also the output of --trace",
		"dangling":    "also the output of --trace",
		"none/a.csv":  "its folder does not exist",
		"none/":       "it is a folder",
		".":           "it is a folder",
		"old.csv/a":   "not a directory",
		"loop":        "too many levels",
	} {
		_, err := files.Create("--arrivals", path)
		if _, ok := errors.AsType[*petri.Error](err); !ok || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", path, err, want)
		}
	}
}

func TestPipesDevicesAndDescriptorsAreWrittenDirectly(t *testing.T) {
	inFolder(t)
	must(t, syscall.Mkfifo("pipe", 0o600))
	pipe, err := os.OpenFile("pipe", os.O_RDONLY|syscall.O_NONBLOCK, 0)
	must(t, err)
	inherited, err := os.OpenFile("old.csv", os.O_WRONLY|os.O_APPEND, 0)
	must(t, err)
	var files Files
	for _, path := range []string{"pipe", os.DevNull, os.DevNull, fmt.Sprintf("/dev/fd/%d", inherited.Fd())} {
		writeNew(t, &files, path)
	}
	must(t, files.Commit())
	if got, err := io.ReadAll(pipe); err != nil || string(got) != "new" {
		t.Errorf("the pipe gave %q, %v", got, err)
	}
	checkHolds(t, "old.csv", "oldnew")
	must(t, errors.Join(pipe.Close(), inherited.Close()))
}

func TestLastingFileOutlivesAFailure(t *testing.T) {
	inFolder(t)
	extend := func(text string) *Files {
		files := new(Files)
		file, err := files.CreateLasting("--trace", "old.csv", true)
		must(t, err)
		_, err = file.Writer().(io.Seeker).Seek(0, io.SeekEnd)
		must(t, err)
		_, err = io.WriteString(file, text)
		must(t, err)
		return files
	}
	if kept := extend(" first").Discard(); len(kept) != 1 || kept[0] != "old.csv.partial" {
		t.Errorf("kept %q", kept)
	}
	checkHolds(t, "old.csv", "old")
	must(t, extend(" second").Commit())
	checkHolds(t, "old.csv", "old first second")
	checkFolder(t, "old.csv")
}

func TestPartialFileIsEmptiedOnlyByAWrite(t *testing.T) {
	inFolder(t)
	must(t, os.WriteFile("old.csv.partial", []byte("from a killed run"), 0o644))
	var refused, fresh Files
	_, err := refused.CreateLasting("--trace", "old.csv", false)
	must(t, err)
	refused.Discard()
	checkHolds(t, "old.csv.partial", "from a killed run")
	file, err := fresh.CreateLasting("--trace", "old.csv", false)
	must(t, err)
	_, err = io.WriteString(file.Writer(), "new")
	must(t, errors.Join(err, fresh.Commit()))
	checkHolds(t, "old.csv", "new")
}
