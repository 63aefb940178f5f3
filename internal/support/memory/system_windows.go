package memory

import (
	"unsafe"

	"golang.org/x/sys/windows"
)

var globalMemoryStatus = windows.NewLazySystemDLL("kernel32.dll").NewProc("GlobalMemoryStatusEx")

// memoryStatus is MEMORYSTATUSEX.
type memoryStatus struct {
	length, _      uint32
	physical, _    uint64
	_, uncommitted uint64 // what the process can still commit
	_, _, _        uint64
}

// systemLimits gives the machine's memory, and what can still be committed, which is where an allocation fails.
func systemLimits(h heap) []limit {
	var status memoryStatus
	status.length = uint32(unsafe.Sizeof(status))
	succeeded, _, _ := globalMemoryStatus.Call(uintptr(unsafe.Pointer(&status)))
	if succeeded == 0 {
		return nil
	}
	return []limit{{bytes: min(int64(status.physical), int64(status.uncommitted)+h.used()), name: onMachine}}
}
