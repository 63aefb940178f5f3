package link

import (
	"encoding/binary"
	"hash/crc32"
)

// frame is one NATS message: a header, a piece of a message, and a checksum.
type frame struct {
	conversation uint64
	// seq numbers a frame with data, from 1. In any other it counts the frames with data sent so far, which shows up a lost last one.
	seq   uint64
	ack   uint64 // the frames with data received in order
	flags uint8
	data  []byte
}

const (
	hasData     = 1 << iota
	endsMessage // the last piece
	opens       // the sender has dialled, and has heard nothing yet
	missing     // send again all after ack
	hangsUp
)

const (
	headerSize = 25
	overhead   = headerSize + crc32.Size
)

func (f *frame) has(flag uint8) bool { return f.flags&flag != 0 }

func (f *frame) appendTo(out []byte) []byte {
	for _, n := range []uint64{f.conversation, f.seq, f.ack} {
		out = binary.LittleEndian.AppendUint64(out, n)
	}
	out = append(append(out, f.flags), f.data...)
	return binary.LittleEndian.AppendUint32(out, crc32.ChecksumIEEE(out))
}

func parseFrame(in []byte) (f frame, ok bool) {
	end, order := len(in)-crc32.Size, binary.LittleEndian
	if len(in) < overhead || crc32.ChecksumIEEE(in[:end]) != order.Uint32(in[end:]) {
		return f, false
	}
	return frame{order.Uint64(in), order.Uint64(in[8:]), order.Uint64(in[16:]), in[24], in[headerSize:end:end]}, true
}
