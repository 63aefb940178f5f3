package memory

import "golang.org/x/sys/unix"

// systemLimits gives all of the machine's memory, since macOS compresses and swaps out other programs to make room.
func systemLimits(heap) []limit {
	bytes, err := unix.SysctlUint64("hw.memsize")
	if err != nil {
		return nil
	}
	return []limit{{bytes: int64(bytes), name: onMachine}}
}
