package solve

import (
	"bytes"
	"encoding/binary"
	"hash/maphash"
)

// table numbers markings in the order in which they are added.
type table struct {
	keys  []byte   // the packed markings, end to end
	start []int    // where each begins, and where the last ends
	slots []uint64 // open addressing: 32 bits of a key's hash above its number plus 1, or 0
	seed  maphash.Seed
}

const leastSlots = 32

func newTable() *table {
	return &table{start: []int{0}, slots: make([]uint64, leastSlots), seed: maphash.MakeSeed()}
}

func (t *table) size() int { return len(t.start) - 1 }

func (t *table) clear() {
	t.keys, t.start, t.slots = t.keys[:0], t.start[:1], t.slots[:leastSlots]
	clear(t.slots)
}

func (t *table) key(number int32) []byte { return t.keys[t.start[number]:t.start[number+1]] }

// number returns the number of a packed marking, which it adds if it is new.
func (t *table) number(key []byte) int32 {
	hash, mask := maphash.Bytes(t.seed, key)>>32, uint64(len(t.slots)-1)
	at := hash & mask
	for ; t.slots[at] != 0; at = (at + 1) & mask {
		if number := int32(t.slots[at]) - 1; t.slots[at]>>32 == hash && bytes.Equal(t.key(number), key) {
			return number
		}
	}
	if len(t.keys)+len(key) > cap(t.keys) {
		t.keys = append(make([]byte, 0, 2*len(t.keys)+len(key)), t.keys...)
	}
	t.keys = append(t.keys, key...)
	t.start = push(t.start, len(t.keys))
	t.slots[at] = hash<<32 | uint64(t.size())
	if 3*t.size() > 2*len(t.slots) {
		t.grow()
	}
	return int32(t.size() - 1)
}

func (t *table) grow() {
	slots := make([]uint64, 2*len(t.slots))
	mask := uint64(len(slots) - 1)
	for _, slot := range t.slots {
		if slot == 0 {
			continue
		}
		at := slot >> 32 & mask
		for slots[at] != 0 {
			at = (at + 1) & mask
		}
		slots[at] = slot
	}
	t.slots = slots
}

// many stands for a count too large for a place's two bits. The rest of it follows those as a varint.
const many = 3

// pack writes a marking over key.
func pack(marking []int64, key []byte) []byte {
	key = append(key[:0], make([]byte, (len(marking)+3)/4)...)
	for p, tokens := range marking {
		key[uint(p)/4] |= byte(min(tokens, many)) << (uint(p) % 4 * 2)
		if tokens >= many {
			key = binary.AppendUvarint(key, uint64(tokens-many))
		}
	}
	return key
}

// unpack writes the marking of a number over marking.
func (t *table) unpack(number int32, marking []int64) {
	key := t.key(number)
	rest := key[(len(marking)+3)/4:]
	for p := range marking {
		marking[p] = int64(key[uint(p)/4] >> (uint(p) % 4 * 2) & many)
		if marking[p] == many {
			more, length := binary.Uvarint(rest)
			marking[p], rest = many+int64(more), rest[length:]
		}
	}
}
