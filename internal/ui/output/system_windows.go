package output

import (
	"errors"
	"io/fs"
	"os"
	"syscall"
)

// A new file takes its rights from its folder.
func copyOwner(*os.File, fs.FileInfo) error { return nil }

func isClosedPipe(err error) bool {
	const errorNoData = syscall.Errno(232) // "the pipe is being closed"
	return errors.Is(err, syscall.ERROR_BROKEN_PIPE) || errors.Is(err, errorNoData)
}

// Windows Terminal does; the older console prints them.
func understandsEscapes() bool { return os.Getenv("WT_SESSION") != "" }
