package fire

import (
	"encoding/binary"
	"hash/crc64"
	"math"
	"slices"

	"github.com/spnsim/spnsim/petri"
)

// Fits reports whether a message from another process is one that an LP can take.
func (p *Program) Fits(lp int, msg *Message) bool {
	part := &p.Parts[lp]
	_, isRegion := slices.BinarySearch(part.regions, msg.Region)
	if !isRegion || math.Float64bits(msg.Time) >= never || msg.Amount < 0 || msg.Amount > petri.MaxTokens ||
		!within(msg.Inlet, len(p.inlets)) || msg.Source != Anti && !p.IsSource(msg.Source) {
		return false
	}
	in, places := &p.inlets[msg.Inlet], p.shapes[regionAt(part.image, msg.Region).shape].places
	return !slices.ContainsFunc(in.touched, func(place int32) bool { return place >= places }) && in.variable < places
}

// IsSource reports whether a number is that of a transition.
func (p *Program) IsSource(source int32) bool { return within(source, len(p.transitions)) }

// IsClass reports whether a record may have this class.
func (p *Program) IsClass(class int32) bool { return class != 0 && within(class, len(p.classes.Timed)) }

func within(index int32, size int) bool { return index >= 0 && int(index) < size }

// Fingerprint tells whether two processes have compiled a net alike, so that their messages and records mean the same.
func (p *Program) Fingerprint() uint64 {
	sum, data := crc64.New(crc64.MakeTable(crc64.ECMA)), []byte(nil)
	add := func(list ...int32) {
		data = binary.LittleEndian.AppendUint32(data[:0], uint32(len(list)))
		for _, n := range list {
			data = binary.LittleEndian.AppendUint32(data, uint32(n))
		}
		_, _ = sum.Write(data) // a hash never fails
	}
	add(int32(len(p.shapes)), int32(len(p.inlets)), int32(len(p.classes.Timed)), int32(flag(p.Early)))
	add(p.transitions...)
	add(p.places...)
	for i := range p.Parts {
		add(p.Parts[i].origin...)
		add(halves(p.Parts[i].image)...)
	}
	return sum.Sum64()
}
