package textfile

import (
	"fmt"
	"io"

	"github.com/spnsim/spnsim/internal/support/memory"
	"github.com/spnsim/spnsim/internal/support/option"
)

// DefaultMaxSize is the size in bytes of the largest file that is read unless the user raises the limit.
const DefaultMaxSize = 64 << 20

// CheckSize returns an *Error if size is over limit. A limit of 0 means DefaultMaxSize.
func CheckSize(size, limit int64) error {
	limit = orDefault(limit)
	if size <= limit {
		return nil
	}
	most := fmt.Sprintf("%d bytes", limit)
	if limit%(1<<20) == 0 {
		most = fmt.Sprintf("%d MiB", limit>>20)
	}
	return &Error{Cause: "the file is larger than the limit of " + most, Remedy: "raise it with %v", Options: []option.Name{option.MaxFileSize}}
}

// ReadAll reads r to its end, but gives up as CheckSize does once past limit, so that an endless stream is refused.
func ReadAll(r io.Reader, limit int64) ([]byte, error) {
	limit = orDefault(limit)
	data, err := io.ReadAll(io.LimitReader(&affordable{Reader: r}, max(limit, limit+1))) // limit+1 may overflow
	if err == nil {
		err = CheckSize(int64(len(data)), limit)
	}
	if err != nil {
		return nil, err
	}
	return data, nil
}

// affordable ends a stream once there is no room for it. io.ReadAll gathers it in pieces, and then copies them.
type affordable struct {
	io.Reader
	read, checked int64
}

func (a *affordable) Read(p []byte) (int, error) {
	if a.read > a.checked+memory.Small {
		a.checked = a.read
		if err := memory.Check(2 * a.read); err != nil {
			return 0, &Error{Cause: "reading this file " + memory.Growing(err).Error(), Remedy: "give the process more memory"}
		}
	}
	n, err := a.Reader.Read(p)
	a.read += int64(n)
	return n, err
}

func orDefault(limit int64) int64 {
	if limit <= 0 {
		return DefaultMaxSize
	}
	return limit
}
