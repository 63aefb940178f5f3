package main

import (
	"fmt"
	"os"
	"strings"
)

// peakMemory returns the most bytes that were resident. Getrusage would count the parent's too, up to the exec.
func peakMemory() (uint64, error) {
	status, err := os.ReadFile("/proc/self/status")
	if err != nil {
		return 0, err
	}
	_, line, _ := strings.Cut(string(status), "VmHWM:")
	var kibibytes uint64
	_, err = fmt.Sscan(line, &kibibytes)
	return kibibytes << 10, err
}
