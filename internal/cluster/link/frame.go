package link

import (
	"encoding/binary"
	"hash/crc32"
)

// frame is one NATS message: a header, a piece of a message, and a checksum.
type frame struct {
	conversation uint64
	// seq numbers a frame with data, from 1. In any other it counts the frames with data sent so far, which shows up a lost last one.
	seq uint64
	ack uint64 // the frames with data received in order
	// window is the most bytes that the receiver of this frame may leave unacknowledged.
	window uint32
	// pass counts the times that the sender has gone back to send again, and peerPass is the highest that it has heard.
	pass, peerPass uint32
	flags          uint8
	data           []byte
}

const (
	hasData     = 1 << iota
	endsMessage // the last piece
	opens       // the sender has dialled, and has heard nothing yet
	missing     // send again all after ack
	hangsUp
)

const (
	headerSize = 37
	overhead   = headerSize + crc32.Size
)

func (f *frame) has(flag uint8) bool { return f.flags&flag != 0 }

func (f *frame) appendTo(out []byte) []byte {
	for _, n := range []uint64{f.conversation, f.seq, f.ack} {
		out = binary.LittleEndian.AppendUint64(out, n)
	}
	for _, n := range []uint32{f.window, f.pass, f.peerPass} {
		out = binary.LittleEndian.AppendUint32(out, n)
	}
	out = append(append(out, f.flags), f.data...)
	return binary.LittleEndian.AppendUint32(out, crc32.ChecksumIEEE(out))
}

func parseFrame(in []byte) (f frame, ok bool) {
	end, order := len(in)-crc32.Size, binary.LittleEndian
	if len(in) < overhead || crc32.ChecksumIEEE(in[:end]) != order.Uint32(in[end:]) {
		return f, false
	}
	return frame{
		conversation: order.Uint64(in), seq: order.Uint64(in[8:]), ack: order.Uint64(in[16:]),
		window: order.Uint32(in[24:]), pass: order.Uint32(in[28:]), peerPass: order.Uint32(in[32:]),
		flags: in[36], data: in[headerSize:end:end],
	}, true
}
