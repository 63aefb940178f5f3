//go:build unix

package platform

import (
	"syscall"
	"time"
)

// processorTime returns what all threads of the process have had, or 0 if the system does not tell.
func processorTime() time.Duration {
	var usage syscall.Rusage
	if syscall.Getrusage(syscall.RUSAGE_SELF, &usage) != nil {
		return 0
	}
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
}
