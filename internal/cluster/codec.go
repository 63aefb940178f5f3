package cluster

import (
	"unsafe"

	"github.com/spnsim/spnsim/internal/kernel/wire"
	"github.com/spnsim/spnsim/internal/net/commit"
	"github.com/spnsim/spnsim/internal/support/option"
)

// codec writes a binary message or reads one, by the same code. Both ends are one build,
// so a value that holds no pointer travels as its own bytes.
type codec struct {
	data    []byte // written so far, or yet to be read
	reading bool
	failed  bool
}

func encode(k kind, fields func(*codec)) []byte {
	c := codec{data: append(make([]byte, 0, 512), byte(k))}
	fields(&c)
	return c.data
}

func decode(body []byte, fields func(*codec)) error {
	c := codec{data: body, reading: true}
	fields(&c)
	if c.failed || len(c.data) > 0 {
		return errMalformed
	}
	return nil
}

func bytesOf[T any](values []T) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(values))), uintptr(len(values))*unsafe.Sizeof(values[0]))
}

func (c *codec) bytes(field []byte) {
	switch {
	case !c.reading:
		c.data = append(c.data, field...)
	case len(field) > len(c.data):
		c.failed = true
	default:
		c.data = c.data[copy(field, c.data):]
	}
}

// plain carries a value that holds no pointer.
func plain[T any](c *codec, field *T) { c.bytes(bytesOf(unsafe.Slice(field, 1))) }

// list carries values that hold no pointer. It reads into the room that the field has.
func list[T any](c *codec, field *[]T) {
	count := uint64(len(*field))
	plain(c, &count)
	if c.reading {
		if c.failed || count > uint64(uintptr(len(c.data))/unsafe.Sizeof((*field)[0])) {
			c.failed, count = true, 0
		}
		*field = append((*field)[:0], make([]T, count)...)
	}
	c.bytes(bytesOf(*field))
}

func (c *codec) flag(field *bool) {
	var bit byte
	if *field {
		bit = 1
	}
	plain(c, &bit)
	if c.reading {
		*field = bit != 0
	}
}

// text carries a message as JSON, and an empty one, which nearly all are, as nothing.
func (c *codec) text(field *option.Text) {
	var data []byte
	if !c.reading && field.String() != "" {
		data, _ = field.MarshalJSON() // strings and numbers always encode
	}
	list(c, &data)
	if c.reading {
		*field = option.Text{}
		c.failed = c.failed || len(data) > 0 && field.UnmarshalJSON(data) != nil
	}
}

func (c *codec) verdict(v *wire.Verdict, done *bool) {
	c.flag(done)
	c.flag(&v.Opens)
	c.flag(&v.Census)
	c.flag(&v.Unheard)
	list(c, &v.Marks)
	plain(c, &v.Horizon)
	plain(c, &v.GVT)
	plain(c, &v.Commit)
	plain(c, &v.Transit)
	plain(c, &v.Leader)
	plain(c, &v.Second)
	plain(c, &v.Farthest)
	plain(c, &v.Run)
}

func (c *codec) reports(reports []*wire.Report, insist *bool) {
	c.flag(insist)
	for _, r := range reports {
		plain(c, &r.Min)
		c.text(&r.Fault)
		plain(c, &r.FaultKey)
		list(c, &r.Sent)
		list(c, &r.Received)
		list(c, &r.Ahead)
		plain(c, &r.Totals)
		list(c, &r.Records)
		list(c, &r.Trace)
		list(c, &r.Arrivals)
		plain(c, &r.Work)
	}
}

// holding is a place that has tokens. A worker's part of a marking leaves the other places out.
type holding struct {
	place, tokens int64
}

// state carries a state whose Marking has its full length on both sides. Reading adds to the marking.
func (c *codec) state(s *commit.State) {
	var holdings []holding
	for place, tokens := range s.Marking {
		if tokens != 0 && !c.reading {
			holdings = append(holdings, holding{int64(place), tokens})
		}
	}
	plain(c, &s.Time)
	list(c, &holdings)
	list(c, &s.Timers)
	list(c, &s.Clocks)
	for i := 0; c.reading && i < len(holdings); i++ {
		h := holdings[i]
		c.failed = c.failed || h.place < 0 || h.place >= int64(len(s.Marking))
		if !c.failed {
			s.Marking[h.place] += h.tokens
		}
	}
}
