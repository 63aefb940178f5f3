package atomicfile

import (
	"os"
	"path/filepath"
	"testing"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func TestWriteKeepsTheModeAndTakesOverAStaleDraft(t *testing.T) {
	folder := t.TempDir()
	target, draft := filepath.Join(folder, "target"), filepath.Join(folder, "draft")
	must(t, os.WriteFile(target, []byte("old"), 0o600))
	must(t, os.Chmod(target, 0o660)) // wider than the usual umask allows
	must(t, os.WriteFile(draft, []byte("left by a killed run"), 0o600))
	before, err := os.Stat(target)
	must(t, err)

	must(t, Write(target, draft, []byte("new")))

	data, err := os.ReadFile(target)
	must(t, err)
	after, err := os.Stat(target)
	must(t, err)
	if string(data) != "new" || after.Mode() != before.Mode() {
		t.Errorf("got %q with mode %v, want the new content with mode %v", data, after.Mode(), before.Mode())
	}
	if _, err := os.Stat(draft); err == nil {
		t.Error("the draft is still there")
	}
}

func TestFailedWriteLeavesNoDraft(t *testing.T) {
	folder := t.TempDir()
	target, draft := filepath.Join(folder, "target"), filepath.Join(folder, "draft")
	must(t, os.MkdirAll(filepath.Join(target, "inner"), 0o700))
	if err := Write(target, draft, []byte("new")); err == nil {
		t.Error("a folder was replaced")
	}
	if _, err := os.Stat(draft); err == nil {
		t.Error("the draft is still there")
	}
}
