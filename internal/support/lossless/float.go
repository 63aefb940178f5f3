package lossless

import (
	"bytes"
	"encoding/binary"
	"encoding/json"
	"errors"
	"math"
	"strconv"
)

// Float is written as a number or, if it is not finite, as a string.
type Float float64

// MarshalJSON implements json.Marshaler.
func (f Float) MarshalJSON() ([]byte, error) {
	text := strconv.FormatFloat(float64(f), 'g', -1, 64)
	if math.IsNaN(float64(f)) || math.IsInf(float64(f), 0) {
		text = strconv.Quote(text)
	}
	return []byte(text), nil
}

// UnmarshalJSON implements json.Unmarshaler.
func (f *Float) UnmarshalJSON(text []byte) error {
	value, err := strconv.ParseFloat(string(bytes.Trim(text, `"`)), 64)
	*f = Float(value)
	return err
}

// Floats is written as its little-endian bits in base64, which is quick for long lists.
type Floats []float64

// MarshalJSON implements json.Marshaler.
func (list Floats) MarshalJSON() ([]byte, error) {
	bits, _ := binary.Append([]byte{}, binary.LittleEndian, []float64(list)) // floats always have a size
	return json.Marshal(bits)
}

// UnmarshalJSON implements json.Unmarshaler.
func (list *Floats) UnmarshalJSON(text []byte) error {
	var bits []byte
	if err := json.Unmarshal(text, &bits); err != nil {
		return err
	}
	if len(bits)%8 != 0 {
		return errors.New("a list of numbers is cut short")
	}
	*list = nil
	for ; len(bits) > 0; bits = bits[8:] {
		*list = append(*list, math.Float64frombits(binary.LittleEndian.Uint64(bits)))
	}
	return nil
}
