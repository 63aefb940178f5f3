package onearena

import (
	"math"
	"syscall"
)

// If any step fails, the program goes on with less room.
func init() {
	const variable = "MALLOC_ARENA_MAX"
	var limit syscall.Rlimit
	err := syscall.Getrlimit(syscall.RLIMIT_AS, &limit)
	if _, set := syscall.Getenv(variable); set || err != nil || limit.Cur >= math.MaxInt64 {
		return
	}
	path := make([]byte, syscall.PathMax)
	length, err := syscall.Readlink("/proc/self/exe", path)
	if args := arguments(); err == nil && args != nil {
		_ = syscall.Exec(string(path[:length]), args, append(syscall.Environ(), variable+"=1"))
	}
}

// arguments returns what os.Args will hold, or nil.
func arguments() (args []string) {
	file, err := syscall.Open("/proc/self/cmdline", syscall.O_RDONLY|syscall.O_CLOEXEC, 0)
	if err != nil {
		return nil
	}
	defer func() { _ = syscall.Close(file) }()
	var arg []byte
	buffer := make([]byte, 4096)
	for {
		length, err := syscall.Read(file, buffer)
		if err != nil {
			return nil
		}
		if length == 0 {
			return args
		}
		for _, c := range buffer[:length] {
			if c != 0 {
				arg = append(arg, c)
				continue
			}
			args = append(args, string(arg))
			arg = arg[:0]
		}
	}
}
