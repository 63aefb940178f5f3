package spnsim

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/spnsim/spnsim/internal/analysis/study"
	"github.com/spnsim/spnsim/internal/net/importer"
	"github.com/spnsim/spnsim/internal/net/source"
	"github.com/spnsim/spnsim/internal/support/option"
	"github.com/spnsim/spnsim/internal/support/phrase"
	"github.com/spnsim/spnsim/internal/support/textfile"
	"github.com/spnsim/spnsim/nets"
	"github.com/spnsim/spnsim/petri"
)

// Model is a net as it was read, with its params still open. Goroutines may share it.
type Model struct {
	Format string   // of the file, such as "YAML", "PNML" or "GreatSPN PNPRO"
	Files  []string // the files that were read
	Notes  []string // what an import assumed or left out
	// Warnings names what another tool's file holds and the net does not, where that could change the results. Each Result repeats them.
	Warnings []string

	notes   []option.Text
	parsed  *petri.Model
	file    string
	limits  petri.Limits
	reading time.Duration
	resumed *study.Checkpoint // nil unless it came from a checkpoint, which Files then names
}

// Petri returns the model for packages petri and partition.
func (m *Model) Petri() *petri.Model { return m.parsed }

// Worded returns a copy whose notes spell each option as the caller's own users know it. As loaded, they name the fields of LoadOptions.
func (m Model) Worded(spell func(Option) string) *Model {
	m.Notes = option.Strings(m.notes, spell)
	return &m
}

// LoadOptions says how to read a file. The zero value is the default.
type LoadOptions struct {
	Net     string            // picks one net of a file that holds several
	Set     map[string]string // values for the constants that another tool's file leaves open
	Dialect string            // of a stochastic PNML file: prom or pm4py
	Limits  petri.Limits
}

// Load reads a file in any known format, standard input for "-", or else the built-in net of that name.
func Load(name string, options LoadOptions) (*Model, error) {
	limit := options.Limits.MaxFileSize
	if name == "-" {
		const stdin = "stdin"
		data, err := readAll(stdin, os.Stdin, limit)
		if err != nil {
			return nil, err
		}
		return Parse(stdin, data, options)
	}
	info, err := os.Stat(name)
	if source, builtIn := nets.Source(name); builtIn && (err != nil || info.IsDir()) {
		return Parse(name, source, options)
	}
	if errors.Is(err, fs.ErrNotExist) {
		return nil, &petri.Error{Position: petri.Position{File: name}, Cause: "no such file or built-in net", Remedy: suggestNet(name)}
	}
	var files []string
	open := func(path string) ([]byte, error) {
		file, err := os.Open(path)
		if err != nil {
			return nil, err
		}
		defer func() { _ = file.Close() }()
		files = append(files, path)
		return readAll(path, file, limit)
	}
	data, err := open(name)
	if err != nil {
		return nil, source.InFile(name, err)
	}
	model, err := parse(name, data, options, open)
	if err == nil {
		model.Files = files
	}
	return model, err
}

// suggestNet names the file or the built-in net that a missing one most likely stands for.
func suggestNet(name string) string {
	folder, base := filepath.Split(name)
	stem := func(file string) string { return strings.TrimSuffix(file, filepath.Ext(file)) }
	byStem := map[string]string{}
	if folder == "" {
		for _, builtIn := range nets.Names() {
			byStem[builtIn] = builtIn
		}
	}
	entries, _ := os.ReadDir(cmp.Or(folder, ".")) // without them there is just less to suggest
	for _, entry := range entries {
		key := stem(entry.Name())
		if !entry.IsDir() && (byStem[key] == "" || filepath.Ext(entry.Name()) == ".yaml") {
			byStem[key] = folder + entry.Name()
		}
	}
	if closest, ok := phrase.Nearest(stem(base), maps.Keys(byStem)); ok {
		return fmt.Sprintf("did you mean %q?", byStem[closest])
	}
	return "the built-in nets are " + strings.Join(nets.Names(), ", ")
}

func readAll(name string, r io.Reader, limit int64) ([]byte, error) {
	data, err := textfile.ReadAll(r, limit)
	if err != nil {
		return nil, source.InFile(name, err)
	}
	return data, nil
}

// Parse reads a net from memory, in any known format. It opens no file; the name is for errors, and for a net that has none.
func Parse(name string, data []byte, options LoadOptions) (*Model, error) {
	return parse(name, data, options, nil)
}

func parse(name string, data []byte, options LoadOptions, open func(string) ([]byte, error)) (*Model, error) {
	began := time.Now()
	loaded, err := importer.Load(name, data, importer.Options{
		Net: options.Net, Set: study.Assignments(options.Set), Dialect: options.Dialect, Limits: options.Limits, Open: open,
	})
	if err != nil {
		return nil, err
	}
	return &Model{
		Format: loaded.Format, Notes: option.Strings(loaded.Notes, nil), notes: loaded.Notes, Warnings: loaded.Warnings,
		parsed: (*petri.Model)(loaded.Model), file: name, limits: options.Limits, reading: time.Since(began),
	}, nil
}
