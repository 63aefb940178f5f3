package output

import (
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/spnsim/spnsim/internal/net/source"
	"github.com/spnsim/spnsim/internal/support/atomicfile"
)

const (
	partialSuffix = ".partial"
	maxLinks      = 40
	longName      = 200 // bytes: with a suffix, it might be more than a file system takes
)

// File is one output. A regular file is written as a draft, which takes its place on commit.
// A device, a pipe or an inherited descriptor is written directly.
type File struct {
	path    string      // as the user gave it
	target  string      // with symbolic links followed
	earlier fs.FileInfo // what stands at target, or nil
	direct  bool
	draft   string
	lasting bool // the draft is worth keeping if the command fails
	stale   bool // the draft still holds what an earlier command left
	partial bool // the draft has a name that a later command can find
	handle  *os.File
}

// locate follows symbolic links by hand, since the last one may dangle, or name a descriptor as /dev/stdout does.
func locate(path string) (*File, error) {
	if path == "-" {
		info, err := os.Stdout.Stat()
		return &File{path: "standard output", earlier: info, direct: true}, err
	}
	file := &File{path: path, target: path}
	info, err := os.Stat(path)
	switch {
	case err == nil && info.IsDir() || path != "" && os.IsPathSeparator(path[len(path)-1]):
		return nil, errors.New("it is a folder")
	case err == nil:
		file.earlier = info
		file.direct = !info.Mode().IsRegular()
	case !errors.Is(err, fs.ErrNotExist):
		return nil, err
	}
	for links := 0; !file.direct && links < maxLinks; links++ {
		folder, name := filepath.Split(file.target)
		folder, err = filepath.EvalSymlinks(folder + ".")
		if err != nil {
			return nil, err
		}
		file.target = filepath.Join(folder, name)
		file.direct = folder == "/dev/fd" || strings.HasPrefix(folder, "/proc/")
		link, _ := os.Readlink(file.target)
		if link == "" {
			break
		}
		file.target = link
		if !filepath.IsAbs(link) {
			file.target = folder + string(filepath.Separator) + link
		}
	}
	return file, nil
}

func isStdout(info fs.FileInfo) bool {
	stdout, err := os.Stdout.Stat()
	return err == nil && os.SameFile(stdout, info)
}

func (f *File) openDirect() (err error) {
	if isStdout(f.earlier) {
		f.handle = os.Stdout // a second descriptor would have an offset of its own
		return nil
	}
	f.handle, err = os.OpenFile(f.path, os.O_WRONLY|os.O_APPEND, 0)
	return err
}

// openTemporary falls back on the temporary folder for a writable file in a folder that is not.
func (f *File) openTemporary() error {
	err := f.openBeside()
	if errors.Is(err, fs.ErrPermission) && f.earlier != nil {
		f.handle, err = os.CreateTemp("", "spnsim-")
		if err == nil {
			f.draft = f.handle.Name()
		}
	}
	return err
}

func (f *File) openBeside() error {
	folder, name := filepath.Split(f.target)
	if len(name) > longName {
		name = "spnsim"
	}
	// Not hidden, so that the user notices a large one that a kill left behind.
	return f.openDraft(folder+name+".draft-"+rand.Text()[:8], os.O_EXCL)
}

func (f *File) openDraft(path string, flag int) error {
	handle, err := atomicfile.Open(path, flag, f.earlier)
	if err != nil {
		return err
	}
	f.handle, f.draft = handle, path
	return nil
}

// openPartial changes nothing yet, so that a command which is then refused leaves an earlier one's partial file as it was.
func (f *File) openPartial(resume bool) error {
	path := f.target + partialSuffix
	_, err := os.Stat(path)
	found := err == nil
	if resume && !found && f.earlier != nil {
		if err := f.copyEarlier(path); err != nil {
			return err
		}
	}
	if err := f.openDraft(path, 0); err != nil {
		return err
	}
	f.partial = true
	f.lasting = found
	f.stale = found && !resume
	return nil
}

// copyEarlier goes through a draft, so that a kill leaves no half copy for the next resume to trust.
func (f *File) copyEarlier(to string) error {
	if err := f.openBeside(); err != nil {
		return err
	}
	if err := copyInto(f.handle, f.target); err != nil {
		return err
	}
	return atomicfile.Rename(f.draft, to)
}

// copyInto fills and closes to.
func copyInto(to *os.File, path string) error {
	from, err := os.Open(path)
	if err != nil {
		return errors.Join(err, to.Close())
	}
	_, err = io.Copy(to, from)
	return errors.Join(err, from.Close(), atomicfile.Close(to))
}

// Write names the user's path in its errors, and not the draft's.
func (f *File) Write(data []byte) (int, error) {
	if f.handle == os.Stdout {
		return Stdout.Write(data)
	}
	if f.stale {
		if err := f.handle.Truncate(0); err != nil {
			return 0, f.fault(err)
		}
	}
	f.lasting = f.partial
	f.stale = false
	n, err := f.handle.Write(data)
	return n, f.fault(err)
}

// Writer returns f, with the means to sync, read and cut it back if it is a partial file.
func (f *File) Writer() io.Writer {
	if f.partial {
		return partialFile{f, f.handle}
	}
	return f
}

type partialFile struct {
	io.Writer
	rewindable
}

type rewindable interface {
	io.Seeker
	io.ReaderAt
	Truncate(size int64) error
	Sync() error
}

func (f *File) fault(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("cannot write %s: %w", f.path, source.Reason(err))
}

func (f *File) close() error {
	switch {
	case f.handle == os.Stdout:
		return nil
	case f.direct:
		return f.fault(f.handle.Close())
	}
	return f.fault(atomicfile.Close(f.handle))
}

// replace copies where a rename is impossible, as onto a file that is mounted into a container.
func (f *File) replace() error {
	if f.direct {
		return nil
	}
	if filepath.Dir(f.draft) == filepath.Dir(f.target) {
		if err := atomicfile.Rename(f.draft, f.target); err == nil {
			return nil
		}
	}
	target, err := os.OpenFile(f.target, os.O_WRONLY|os.O_CREATE|os.O_TRUNC, 0o666)
	if err == nil {
		err = copyInto(target, f.draft)
	}
	if err != nil {
		f.lasting = true // the draft is now the only whole copy
		return f.fault(err)
	}
	return os.Remove(f.draft)
}

// discard reports whether it kept a draft with some of this work in it.
func (f *File) discard() bool {
	if f.handle != os.Stdout {
		_ = f.handle.Close() // it may be nil or closed, and what it held is being dropped
	}
	if f.draft != "" && !f.lasting {
		_ = os.Remove(f.draft) // there is nothing more to try
	}
	return f.lasting && !f.stale
}
