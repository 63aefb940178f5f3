//go:build unix

package output

import (
	"errors"
	"os"
	"syscall"
)

func isClosedPipe(err error) bool { return errors.Is(err, syscall.EPIPE) }

func understandsEscapes() bool { return os.Getenv("TERM") != "dumb" }
