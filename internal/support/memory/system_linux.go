package memory

import (
	"io/fs"
	"math"
	"os"
	"path"
	"runtime"
	"strconv"
	"strings"
	"syscall"
)

const (
	// The runtime takes addresses for its heap in arenas, and for a moment one more, to align them.
	arena = 64 << 20
	// It has one from its start, of which about this much is there whatever the limit.
	firstArena = 40 << 20
	// It starts a thread for each core, and a few for system calls and signals.
	threadStack, spareThreads = 8 << 20, 5
)

func systemLimits(h heap) []limit {
	root := os.DirFS("/")
	status := readFile(root, "proc/self/status")
	limits := residentLimits(root, field(status, "RssAnon:"))
	stacks := threadStack * max(int64(runtime.GOMAXPROCS(0))+spareThreads-field(status, "Threads:"), 1) // yet to come
	if bytes, set := rlimit(syscall.RLIMIT_AS); set {
		// Most of this is what the runtime reserves at its start.
		taken := field(status, "VmSize:") - h.mapped + arena + stacks
		limits = append(limits, limit{max(bytes-taken, firstArena), under("the address space limit (ulimit -v)", bytes), true})
	}
	if bytes, set := rlimit(syscall.RLIMIT_DATA); set {
		taken := field(status, "VmData:") - h.mapped + stacks
		limits = append(limits, limit{bytes - taken, under("the data limit (ulimit -d)", bytes), true})
	}
	return limits
}

func rlimit(resource int) (bytes int64, set bool) {
	var r syscall.Rlimit
	err := syscall.Getrlimit(resource, &r)
	return int64(r.Cur), err == nil && r.Cur < math.MaxInt64
}

// hierarchy is where one version of control groups keeps its figures.
type hierarchy struct {
	mount, limit, usage string
	prefix              string // of the fields of memory.stat that count the groups below too
}

var (
	cgroupV1 = hierarchy{"sys/fs/cgroup/memory", "memory.limit_in_bytes", "memory.usage_in_bytes", "total_"}
	cgroupV2 = hierarchy{"sys/fs/cgroup", "memory.max", "memory.current", ""}
)

// residentLimits returns the limits that the process shares with others, given what it holds itself. Swap does not count.
func residentLimits(root fs.FS, own int64) (limits []limit) {
	if available := field(readFile(root, "proc/meminfo"), "MemAvailable:"); available > 0 {
		limits = append(limits, limit{bytes: available + own, name: onMachine})
	}
	for line := range strings.Lines(readFile(root, "proc/self/cgroup")) {
		_, rest, _ := strings.Cut(strings.TrimSpace(line), ":")
		controllers, group, _ := strings.Cut(rest, ":")
		if controllers == "" {
			limits = append(limits, cgroupV2.limits(root, group, own)...)
		} else if strings.Contains(controllers, "memory") {
			limits = append(limits, cgroupV1.limits(root, group, own)...)
		}
	}
	return limits
}

// limits returns those of a group and of all above it. In a container, the top may be the only one that can be seen.
func (h hierarchy) limits(root fs.FS, group string, own int64) (limits []limit) {
	const unlimited = 1 << 62 // version 1 has a huge number where version 2 has "max"
	for group = path.Join("/", group); ; group = path.Dir(group) {
		read := func(file string) string { return readFile(root, path.Join(h.mount, group, file)) }
		if bytes := number(read(h.limit)); bytes > 0 && bytes < unlimited {
			stat := read("memory.stat")
			// The kernel drops cached files before it kills.
			cached := field(stat, h.prefix+"inactive_file") + field(stat, h.prefix+"active_file")
			others := max(number(read(h.usage))-cached-own, 0)
			limits = append(limits, limit{bytes: bytes - others, name: under("the container's limit (cgroup)", bytes)})
		}
		if group == "/" {
			return limits
		}
	}
}

// readFile returns "" for a file that this system does not have, and so no limit.
func readFile(root fs.FS, name string) string {
	data, _ := fs.ReadFile(root, name)
	return string(data)
}

// field returns the bytes on a line such as "VmSize: 120 kB", or 0.
func field(text, name string) int64 {
	_, rest, _ := strings.Cut("\n"+text, "\n"+name)
	line, _, _ := strings.Cut(rest, "\n")
	if kibibytes, found := strings.CutSuffix(line, "kB"); found {
		return 1024 * number(kibibytes)
	}
	return number(line)
}

func number(text string) int64 {
	n, _ := strconv.ParseInt(strings.TrimSpace(text), 10, 64)
	return n
}
