package spnsim_test

import (
	"go/scanner"
	"go/token"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/spnsim/spnsim"
	"github.com/spnsim/spnsim/petri"
)

// speakOfFlags lists the folders whose reader has a command line.
var speakOfFlags = []string{"cmd", "internal/ui", "internal/dev"}

func TestOnlyTheCommandAndThePageNameFlags(t *testing.T) {
	flag := regexp.MustCompile(`(^|[^-!<\w])--[a-z]{2}`)
	err := filepath.WalkDir(".", func(path string, _ fs.DirEntry, err error) error {
		switch path := filepath.ToSlash(path); {
		case err != nil:
			return err
		case slices.Contains(speakOfFlags, path):
			return fs.SkipDir
		case !strings.HasSuffix(path, ".go") || strings.HasSuffix(path, "_test.go"):
			return nil
		}
		source, err := os.ReadFile(path)
		file := token.NewFileSet().AddFile(path, -1, len(source))
		var s scanner.Scanner
		s.Init(file, source, nil, 0)
		for at, kind, text := s.Scan(); kind != token.EOF; at, kind, text = s.Scan() {
			if kind == token.STRING && flag.MatchString(text) {
				t.Errorf("%v: %s names a flag; use package option", file.Position(at), text)
			}
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
}

func TestAProgramIsToldOfFields(t *testing.T) {
	model, err := spnsim.Load("cycle", spnsim.LoadOptions{})
	if err != nil {
		t.Fatal(err)
	}
	_, err = spnsim.Run(t.Context(), model, spnsim.Options{Until: new(-1.0)})
	if err == nil || !strings.HasPrefix(err.Error(), "Options.Until is -1") {
		t.Errorf("got %v", err)
	}
	result, err := spnsim.Run(t.Context(), model, spnsim.Options{Until: new(5.0), Warmup: new(0.0)})
	if err != nil {
		t.Fatal(err)
	}
	worded := result.Worded(func(o spnsim.Option) string { return "<" + o.Flag + ">" })
	if !strings.HasSuffix(result.Warnings[0], "raise Options.Until") || !strings.HasSuffix(worded.Warnings[0], "raise <until>") {
		t.Errorf("got %q and %q", result.Warnings, worded.Warnings)
	}
}

// Programs may assert the type, and not only ask errors.As.
func TestAnErrorThatNamesAnOptionIsAPlainPetriError(t *testing.T) {
	model, err := spnsim.Load("kanban", spnsim.LoadOptions{})
	if err != nil {
		t.Fatal(err)
	}
	_, lps := spnsim.Run(t.Context(), model, spnsim.Options{LPs: -1})
	_, address := spnsim.Run(t.Context(), model, spnsim.Options{Platform: "localhost:4222"})
	_, states := spnsim.Solve(t.Context(), model, spnsim.Options{MaxStates: 10})
	for _, err := range []error{lps, address, states} {
		if _, plain := err.(*petri.Error); !plain || !strings.Contains(err.Error(), "Options.") { //nolint:errorlint // the assertion is the subject
			t.Errorf("%T: %v", err, err)
		}
	}
}
