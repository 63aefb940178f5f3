package checkpoint

import (
	"bufio"
	"bytes"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/spnsim/spnsim/internal/net/source"
	"github.com/spnsim/spnsim/internal/support/atomicfile"
	"github.com/spnsim/spnsim/internal/support/memory"
	"github.com/spnsim/spnsim/internal/support/option"
	"github.com/spnsim/spnsim/petri"
)

const (
	// Version is the format that is written, and the newest that is read.
	Version = 2
	magic   = "spnsim checkpoint "
)

// Write replaces the file with a checkpoint of content. After a crash at any moment, the file is whole: the old one or the new.
func Write(path string, content any) error {
	target, err := filepath.EvalSymlinks(path)
	if err != nil {
		target = path // there is no file yet
	}
	body, err := json.Marshal(content)
	if err == nil {
		head := fmt.Appendf(nil, "%s%d\n%d %x\n", magic, Version, len(body), sha256.Sum256(body))
		err = atomicfile.Write(target, draftOf(target), head, body)
	}
	if err != nil {
		return fmt.Errorf("cannot write the checkpoint %s: %w", path, source.Reason(err))
	}
	return nil
}

// draftOf names the file that is renamed to path. The name is fixed, so that killed runs leave one at most.
func draftOf(path string) string {
	return filepath.Join(filepath.Dir(path), "."+filepath.Base(path)+".draft")
}

func refuse(path, cause, remedy string) error {
	return &petri.Error{Position: petri.Position{File: path}, Cause: cause, Remedy: remedy}
}

// CheckTarget refuses a path at which a checkpoint cannot be written, or would destroy something else.
func CheckTarget(path string) error {
	const remedy = "name another file"
	info, err := os.Stat(path)
	if errors.Is(err, fs.ErrNotExist) {
		_, err = os.Stat(filepath.Dir(path))
		if err == nil {
			return nil
		}
	}
	if err != nil {
		return refuse(path, "cannot write a checkpoint here: "+source.Reason(err).Error(), remedy)
	}
	if !info.Mode().IsRegular() {
		return refuse(path, "a checkpoint must be a regular file", remedy)
	}
	file, err := os.Open(path)
	if err != nil {
		return refuse(path, source.Reason(err).Error(), remedy)
	}
	defer func() { _ = file.Close() }()
	if start, _ := bufio.NewReader(file).Peek(len(magic)); !bytes.HasPrefix([]byte(magic), start) {
		return refuse(path, "this file is not a checkpoint, and would be lost", "remove it or "+remedy)
	}
	return nil
}

// Read decodes a checkpoint into content. It refuses a torn, foreign or newer file with a *petri.Error.
func Read(path string, content any) error {
	unreadable := func(err error) error {
		return refuse(path, "cannot read the checkpoint: "+source.Reason(err).Error(), "")
	}
	file, err := os.Open(path)
	if err != nil {
		return unreadable(err)
	}
	defer func() { _ = file.Close() }()
	reader := bufio.NewReader(file)
	start, err := reader.Peek(len(magic))
	if err != nil && !errors.Is(err, io.EOF) {
		return unreadable(err)
	}
	if len(start) == 0 || !bytes.HasPrefix([]byte(magic), start) {
		remedy := option.Textf("name a file that %v wrote", option.Checkpoint)
		return source.ErrorOf(petri.Position{File: path}, option.Plain("this is not a spnsim checkpoint"), remedy)
	}
	var version int
	var length int64
	var sum []byte
	if err := scanLine(reader, magic+"%d\n", &version); err != nil || version < 1 {
		return Damaged(path, "its header is cut short or altered")
	}
	if version > Version {
		return refuse(path, fmt.Sprintf("this checkpoint has format version %d, which is newer than this release's %d", version, Version),
			"resume it with a newer spnsim")
	}
	if err := scanLine(reader, "%d %x\n", &length, &sum); err != nil {
		return Damaged(path, "its header is cut short or altered")
	}
	if err := afford(file, length); err != nil {
		return source.TooLarge(err, petri.Position{File: path}, "reading this checkpoint", option.Plain("resume it on a larger machine"))
	}
	body, err := io.ReadAll(io.LimitReader(reader, length+1))
	switch actual := sha256.Sum256(body); {
	case err != nil:
		return unreadable(err)
	case int64(len(body)) < length:
		return Damaged(path, fmt.Sprintf("it is torn, with %d of its %d bytes", len(body), length))
	case int64(len(body)) > length || !bytes.Equal(actual[:], sum):
		return Damaged(path, "its checksum does not match")
	}
	if err := json.Unmarshal(body, content); err != nil {
		return Damaged(path, err.Error())
	}
	return nil
}

// afford returns a shortage unless there is room for a body, and for what is made of it. A damaged header may claim any length.
func afford(file *os.File, length int64) error {
	const copies = 4
	info, err := file.Stat()
	if err != nil {
		return nil //nolint:nilerr // reading will fail too, and say why
	}
	return memory.Check(copies * min(length, info.Size()))
}

func scanLine(reader *bufio.Reader, format string, values ...any) error {
	line, err := reader.ReadSlice('\n')
	if err == nil {
		_, err = fmt.Sscanf(string(line), format, values...)
	}
	return err
}

// Damaged is the refusal of a checkpoint that cannot be what was written.
func Damaged(path, cause string) error {
	return refuse(path, "this checkpoint is damaged: "+cause, "use another copy, or start the run again")
}
