package output

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync"

	"github.com/spnsim/spnsim/internal/net/source"
	"github.com/spnsim/spnsim/petri"
)

// Files holds the files of one command, so that no output lands on an input or on another output,
// and so that earlier outputs stay as they were until Commit. The zero value is ready for use.
type Files struct {
	mutex  sync.Mutex // Discard may come from a signal handler
	claims []claim
	open   []*File
}

// claim identifies a file that is spoken for: by identity if it exists, and else by its folder and name.
type claim struct {
	role         string
	file, folder fs.FileInfo
	name         string
}

func (c claim) same(other claim) bool {
	if c.file != nil || other.file != nil {
		return os.SameFile(c.file, other.file)
	}
	ignoresCase := runtime.GOOS == "windows" || runtime.GOOS == "darwin"
	return os.SameFile(c.folder, other.folder) && (c.name == other.name || ignoresCase && strings.EqualFold(c.name, other.name))
}

// Protect keeps outputs off an input, where "-" is standard input. A path that names no regular file is passed over.
func (f *Files) Protect(path string) {
	info, err := os.Stat(path)
	role := "the input " + path
	if path == "-" {
		info, err = os.Stdin.Stat()
		role = "standard input"
	}
	if err == nil && info.Mode().IsRegular() {
		f.claims = append(f.claims, claim{role: role, file: info})
	}
}

// Create opens the output that a flag names, where "-" is standard output. Its error is a *petri.Error.
func (f *Files) Create(flag, path string) (*File, error) {
	return f.add(flag, path, (*File).openTemporary)
}

// CreateLasting is Create for an output whose rows are worth having even if the command is killed or fails:
// they go to PATH.partial, which Discard keeps. With resume, that file goes on from what it holds, or else from a copy of PATH.
func (f *Files) CreateLasting(flag, path string, resume bool) (*File, error) {
	return f.add(flag, path, func(file *File) error {
		if _, err := f.claim(flag, file.target+partialSuffix); err != nil {
			return err
		}
		return file.openPartial(resume)
	})
}

// Reserve checks an output that other code replaces by renaming, and returns its path with symbolic links followed.
func (f *Files) Reserve(flag, path string) (string, error) {
	file, err := f.claim(flag, path)
	if err != nil {
		return "", refusal(flag, path, err)
	}
	if file.direct {
		return "", refusal(flag, path, errors.New("it is not a regular file"))
	}
	if err := file.openBeside(); err != nil {
		return "", refusal(flag, path, err)
	}
	file.discard()
	return file.target, nil
}

func (f *Files) add(flag, path string, openDraft func(*File) error) (*File, error) {
	file, err := f.claim(flag, path)
	if err != nil {
		return nil, refusal(flag, path, err)
	}
	if file.direct {
		// Opening a named pipe waits for its reader, so it is done outside the lock.
		err = file.openDirect()
	}
	f.mutex.Lock()
	defer f.mutex.Unlock()
	if !file.direct {
		err = openDraft(file)
	}
	if err != nil {
		file.discard()
		return nil, refusal(flag, path, err)
	}
	f.open = append(f.open, file)
	return file, nil
}

// claim finds what a path stands for, and checks that it is free and may be written.
func (f *Files) claim(flag, path string) (*File, error) {
	file, err := locate(path)
	if err != nil {
		return nil, err
	}
	if null, err := os.Stat(os.DevNull); err == nil && os.SameFile(null, file.earlier) {
		return file, nil
	}
	mine := claim{role: "the output of " + flag, file: file.earlier, name: filepath.Base(file.target)}
	if file.earlier == nil {
		mine.folder, err = os.Stat(filepath.Dir(file.target))
		if err != nil {
			return nil, err
		}
	}
	for _, other := range f.claims {
		if mine.same(other) {
			return nil, &petri.Error{Cause: "it is also " + other.role, Remedy: "choose another name"}
		}
	}
	if !file.direct && file.earlier != nil {
		if isStdout(file.earlier) {
			return nil, &petri.Error{Cause: "standard output goes there too", Remedy: "choose another name"}
		}
		// A rename would replace even a read-only file.
		probe, err := os.OpenFile(file.target, os.O_WRONLY, 0)
		if err != nil {
			return nil, err
		}
		_ = probe.Close() // nothing was written
	}
	f.claims = append(f.claims, mine)
	return file, nil
}

// Commit puts every output in its place. None is replaced unless all were written whole.
func (f *Files) Commit() error {
	f.mutex.Lock()
	defer f.mutex.Unlock()
	for _, file := range f.open {
		if err := file.close(); err != nil {
			return err
		}
	}
	for len(f.open) > 0 {
		if err := f.open[0].replace(); err != nil {
			return err
		}
		f.open = f.open[1:]
	}
	return nil
}

// Drop gives up one output, and leaves the others to be committed.
func (f *Files) Drop(file *File) {
	f.mutex.Lock()
	defer f.mutex.Unlock()
	file.discard()
	f.open = slices.DeleteFunc(f.open, func(other *File) bool { return other == file })
}

// Discard drops the outputs that were not committed, and returns the paths of the partial files that it kept.
func (f *Files) Discard() (kept []string) {
	f.mutex.Lock()
	defer f.mutex.Unlock()
	for _, file := range f.open {
		if file.discard() {
			kept = append(kept, file.draft)
		}
	}
	f.open = nil
	return kept
}

func refusal(flag, path string, err error) error {
	fault := &petri.Error{Cause: source.Reason(err).Error()}
	if errors.Is(err, fs.ErrNotExist) {
		fault = &petri.Error{Cause: "its folder does not exist", Remedy: "create the folder, or choose another path"}
	}
	errors.As(err, &fault)
	return &petri.Error{Cause: fmt.Sprintf("%s: cannot write %s: %s", flag, path, fault.Cause), Remedy: fault.Remedy}
}
