package memory

import (
	"slices"
	"strconv"
	"testing"
	"testing/fstest"
)

func TestResidentLimits(t *testing.T) {
	size := func(mebibytes int) string { return strconv.Itoa(mebibytes*mib) + "\n" }
	const own = 10 * mib
	for name, c := range map[string]struct {
		files map[string]string
		want  []int64 // MiB
	}{
		"nothing to read": {},
		"machine":         {map[string]string{"proc/meminfo": "MemTotal: 9999999 kB\nMemAvailable:  102400 kB\n"}, []int64{110}},
		"version 2, limited above, with other processes and cached files": {map[string]string{
			"proc/self/cgroup":               "0::/a/b\n",
			"sys/fs/cgroup/a/b/memory.max":   "max\n",
			"sys/fs/cgroup/a/memory.max":     size(500),
			"sys/fs/cgroup/a/memory.current": size(300),
			"sys/fs/cgroup/a/memory.stat":    "inactive_file " + size(150) + "active_file " + size(40),
		}, []int64{400}},
		"version 1, in a container that sees only its own group": {map[string]string{
			"proc/self/cgroup":                           "5:cpu:/other\n4:memory:/docker/abc\n0::/\n",
			"sys/fs/cgroup/memory/memory.limit_in_bytes": size(256),
			"sys/fs/cgroup/memory/memory.usage_in_bytes": size(40),
			"sys/fs/cgroup/memory/memory.stat":           "inactive_file 0\ntotal_inactive_file " + size(24),
		}, []int64{250}},
		"version 1, unlimited": {map[string]string{
			"proc/self/cgroup":                           "4:memory:/\n",
			"sys/fs/cgroup/memory/memory.limit_in_bytes": "9223372036854771712\n",
		}, nil},
	} {
		root := fstest.MapFS{}
		for file, text := range c.files {
			root[file] = &fstest.MapFile{Data: []byte(text)}
		}
		var got []int64
		for _, l := range residentLimits(root, own) {
			got = append(got, mebibytes(l.bytes))
		}
		if !slices.Equal(got, c.want) {
			t.Errorf("%s: %v MiB, want %v", name, got, c.want)
		}
	}
}
