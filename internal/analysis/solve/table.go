package solve

import (
	"bytes"
	"encoding/binary"
	"hash/maphash"
)

// table numbers markings in the order in which they are added.
type table struct {
	keys  []byte // the packed markings, end to end
	start []int  // where each begins, and where the last ends
	slots []slot // open addressing; their number is a power of two, so a mask wraps an index round
	seed  maphash.Seed
}

// slot keeps a part of the key's hash, so that few probes touch a key, and growing touches none.
type slot struct {
	hash  uint32
	count int32 // the key's number plus 1, or 0 if the slot is free
}

const leastSlots = 32

func newTable() *table {
	return &table{start: []int{0}, slots: make([]slot, leastSlots), seed: maphash.MakeSeed()}
}

func (t *table) size() int { return len(t.start) - 1 }

func (t *table) clear() {
	t.keys, t.start, t.slots = t.keys[:0], t.start[:1], t.slots[:leastSlots]
	clear(t.slots)
}

func (t *table) key(number int32) []byte { return t.keys[t.start[number]:t.start[number+1]] }

// number returns the number of a packed marking, which it adds if it is new.
func (t *table) number(key []byte) int32 {
	hash := uint32(maphash.Bytes(t.seed, key))
	mask := uint32(len(t.slots) - 1)
	at := hash & mask
	for ; t.slots[at].count != 0; at = (at + 1) & mask {
		if s := t.slots[at]; s.hash == hash && bytes.Equal(t.key(s.count-1), key) {
			return s.count - 1
		}
	}
	if len(t.keys)+len(key) > cap(t.keys) {
		t.keys = append(make([]byte, 0, 2*len(t.keys)+len(key)), t.keys...)
	}
	t.keys = append(t.keys, key...)
	t.start = push(t.start, len(t.keys))
	t.slots[at] = slot{hash, int32(t.size())}
	if 3*t.size() > 2*len(t.slots) {
		t.grow()
	}
	return int32(t.size() - 1)
}

func (t *table) grow() {
	slots := make([]slot, 2*len(t.slots))
	mask := uint32(len(slots) - 1)
	for _, s := range t.slots {
		if s.count == 0 {
			continue
		}
		at := s.hash & mask
		for slots[at].count != 0 {
			at = (at + 1) & mask
		}
		slots[at] = s
	}
	t.slots = slots
}

// Most places hold few tokens, so a key gives each two bits. The highest value stands for any larger count too,
// and the rest of that count follows all the bits as a varint.
const (
	bitsPerPlace  = 2
	placesPerByte = 8 / bitsPerPlace
	many          = 1<<bitsPerPlace - 1
)

func shiftOf(place int) uint { return uint(place) % placesPerByte * bitsPerPlace }

// pack writes a marking over key.
func pack(marking []int64, key []byte) []byte {
	key = append(key[:0], make([]byte, (len(marking)+placesPerByte-1)/placesPerByte)...)
	for p, tokens := range marking {
		key[uint(p)/placesPerByte] |= byte(min(tokens, many)) << shiftOf(p)
		if tokens >= many {
			key = binary.AppendUvarint(key, uint64(tokens-many))
		}
	}
	return key
}

// unpack writes the marking of a number over marking.
func (t *table) unpack(number int32, marking []int64) {
	key := t.key(number)
	rest := key[(len(marking)+placesPerByte-1)/placesPerByte:]
	for p := range marking {
		marking[p] = int64(key[uint(p)/placesPerByte] >> shiftOf(p) & many)
		if marking[p] == many {
			more, length := binary.Uvarint(rest)
			marking[p] = many + int64(more)
			rest = rest[length:]
		}
	}
}
