//go:build unix

package output

import (
	"errors"
	"io/fs"
	"os"
	"syscall"
)

func copyOwner(to *os.File, from fs.FileInfo) error {
	stat, ok := from.Sys().(*syscall.Stat_t)
	if !ok {
		return errors.ErrUnsupported
	}
	return to.Chown(int(stat.Uid), int(stat.Gid))
}

func isClosedPipe(err error) bool { return errors.Is(err, syscall.EPIPE) }

func understandsEscapes() bool { return os.Getenv("TERM") != "dumb" }
