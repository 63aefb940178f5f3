package atomicfile

import (
	"cmp"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"syscall"
)

// Write replaces target with the parts, by way of the file draft in the same folder. It leaves no draft behind.
func Write(target, draft string, parts ...[]byte) error {
	_ = os.Remove(draft) // a killed process may have left one
	earlier, _ := os.Stat(target)
	file, err := Open(draft, os.O_EXCL, earlier)
	if err != nil {
		return err
	}
	for _, part := range parts {
		_, writeErr := file.Write(part)
		err = cmp.Or(err, writeErr)
	}
	err = cmp.Or(err, Close(file))
	if err == nil {
		err = Rename(draft, target)
	}
	if err != nil {
		_ = os.Remove(draft)
	}
	return err
}

// Open creates or opens a draft, with further flags of os.OpenFile. earlier is the file that it will replace, or nil.
func Open(draft string, flag int, earlier fs.FileInfo) (*os.File, error) {
	flag |= os.O_RDWR | os.O_CREATE
	if earlier == nil {
		return os.OpenFile(draft, flag, 0o666)
	}
	file, err := os.OpenFile(draft, flag, earlier.Mode().Perm())
	if err == nil {
		// Both fail where the file system or the user has no such powers, which is no reason to lose a run.
		copyOwner(file, earlier)
		_ = file.Chmod(earlier.Mode().Perm()) // the umask may have narrowed it
	}
	return file, err
}

// Close syncs a draft and closes it. Otherwise its new name could reach the disk before its content.
func Close(draft *os.File) error {
	err := draft.Sync()
	if errors.Is(err, errors.ErrUnsupported) || errors.Is(err, syscall.EINVAL) {
		err = nil // this file system cannot sync
	}
	return cmp.Or(err, draft.Close())
}

// Rename puts a closed draft in the place of target, and syncs the folder so that the change outlasts a power cut.
func Rename(draft, target string) error {
	if err := os.Rename(draft, target); err != nil {
		return err
	}
	if folder, err := os.Open(filepath.Dir(target)); err == nil { // not every system can sync a folder
		_ = folder.Sync()
		_ = folder.Close()
	}
	return nil
}
