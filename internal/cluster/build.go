package cluster

import (
	"cmp"
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"fmt"
	"runtime/debug"
	"slices"
	"strconv"
)

// Release is what the linker stamped on the program, if anything. Set it before connecting.
var Release string

const module = "github.com/spnsim/spnsim"

// build is what two processes must share to compute alike, and to read each other's bytes.
type build struct {
	Release string
	Layout  string // of numbers in memory, which is also their layout in messages
	Proof   proof
}

func ownBuild() build {
	b := build{Release: Release, Layout: layout(), Proof: ownProof()}
	if info, ok := debug.ReadBuildInfo(); ok {
		for _, m := range append(slices.Clone(info.Deps), &info.Main) {
			if m.Path == module {
				b.Release = cmp.Or(b.Release, m.Version)
			}
		}
	}
	b.Release = cmp.Or(b.Release, "(devel)")
	return b
}

func layout() string {
	order := "big"
	if binary.NativeEndian.Uint16([]byte{1, 0}) == 1 {
		order = "little"
	}
	return fmt.Sprintf("%d-bit %s-endian processors", strconv.IntSize, order)
}

func (b build) String() string {
	return relayed(b.Release + " for " + cmp.Or(b.Layout, "one architecture"))
}

// token names the build in a subject.
func (b build) token() string {
	return fmt.Sprintf("%.8x", sha256.Sum256(fmt.Append(nil, b, b.Proof)))
}

// admit refuses work of another build.
func (b build) admit(other build) error {
	switch {
	case b.Release != other.Release || b.Layout != other.Layout:
		return fmt.Errorf("it is spnsim %v, and the work is for %v; run the same release on such processors everywhere", b, other)
	case b.Proof != other.Proof:
		return errors.New("its test of arithmetic came out otherwise than the client's, so their results would differ; " +
			"build both from the same source with the standard Go compiler")
	}
	return nil
}
