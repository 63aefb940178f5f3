package output

import (
	"errors"
	"os"
	"syscall"
)

func isClosedPipe(err error) bool {
	const errorNoData = syscall.Errno(232) // "the pipe is being closed"
	return errors.Is(err, syscall.ERROR_BROKEN_PIPE) || errors.Is(err, errorNoData)
}

// Windows Terminal does; the older console prints them.
func understandsEscapes() bool { return os.Getenv("WT_SESSION") != "" }
