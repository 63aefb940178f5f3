package main

import (
	"math"
	"os"
	"syscall"
)

// Where the program is linked with the GNU C library, that reserves 64 MiB of addresses for each thread, and never uses them.
// Under a limit on address space, a few cores would so leave nothing for the heap. Only a variable that it reads as the process
// starts prevents that, so the command starts itself again, before it has more threads.
func init() {
	const variable = "MALLOC_ARENA_MAX"
	var limit syscall.Rlimit
	err := syscall.Getrlimit(syscall.RLIMIT_AS, &limit)
	if _, set := os.LookupEnv(variable); set || err != nil || limit.Cur >= math.MaxInt64 {
		return
	}
	if self, err := os.Executable(); err == nil {
		_ = syscall.Exec(self, os.Args, append(os.Environ(), variable+"=1")) // if that fails, there is just less room
	}
}
