package cluster

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"runtime"
	"runtime/debug"
	"slices"
)

// Release is what the linker stamped on the program, if anything. Set it before connecting.
var Release string

const module = "github.com/spnsim/spnsim"

// build is what two processes must share to compute alike, and to read each other's bytes.
type build struct {
	Release, Architecture string
}

func ownBuild() build {
	b := build{Release: Release, Architecture: runtime.GOARCH}
	if info, ok := debug.ReadBuildInfo(); ok {
		for _, m := range append(slices.Clone(info.Deps), &info.Main) {
			if m.Path == module {
				b.Release = cmp.Or(b.Release, m.Version)
			}
		}
		for _, setting := range info.Settings {
			if setting.Key == "GOAMD64" { // from v3 on, the compiler fuses multiplications and additions
				b.Architecture += "/" + setting.Value
			}
		}
	}
	b.Release = cmp.Or(b.Release, "(devel)")
	return b
}

func (b build) String() string { return relayed(b.Release + " for " + b.Architecture) }

// token names the build in a subject.
func (b build) token() string { return fmt.Sprintf("%.8x", sha256.Sum256([]byte(b.String()))) }

// admit refuses work of another build.
func (b build) admit(other build) error {
	if other != b {
		return fmt.Errorf("it is spnsim %v, and the work is for %v; run the same release on the same architecture everywhere", b, other)
	}
	return nil
}
