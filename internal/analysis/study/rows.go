package study

import (
	"bytes"
	"fmt"
	"io"

	"github.com/spnsim/spnsim/internal/kernel/wire"
	"github.com/spnsim/spnsim/internal/net/commit"
	"github.com/spnsim/spnsim/internal/run/engine"
	"github.com/spnsim/spnsim/internal/support/lossless"
	"github.com/spnsim/spnsim/petri"
)

const (
	traceHeader    = "time,transition\n"
	arrivalsHeader = "from,to,seq,timestamp,delta,straggler,forecast,confidence,clock\n"
	flushSize      = 64 << 10
	tailSize       = 128
)

// rows streams CSV. It writes whole rows only.
type rows struct {
	name    string
	out     io.Writer
	pending []byte
	end     traceEnd
	err     error
}

// traceEnd is how much of a trace has been written, with its last bytes, by which the file is known again.
type traceEnd struct {
	Length int64  `json:"length"`
	Tail   []byte `json:"tail"`
}

func (r *rows) firings(net *petri.Net) func([]commit.Firing) error {
	return func(firings []commit.Firing) error {
		for _, f := range firings {
			row := append(lossless.AppendNumber(r.pending, f.Time), ',')
			r.endRow(lossless.AppendCell(row, net.TransitionName(f.Transition)))
		}
		return r.err
	}
}

func (r *rows) arrivals(arrivals []wire.Arrival) error {
	for _, a := range arrivals {
		straggler := 0.0
		if a.Straggler {
			straggler = 1
		}
		row := r.pending
		for _, x := range [...]float64{float64(a.From), float64(a.To), float64(a.Seq), a.Timestamp, a.Delta, straggler, a.Forecast, a.Confidence} {
			row = append(lossless.AppendNumber(row, x), ',')
		}
		r.endRow(lossless.AppendNumber(row, a.Clock))
	}
	return r.err
}

func (r *rows) endRow(pending []byte) {
	r.pending = append(pending, '\n')
	if len(r.pending) >= flushSize {
		r.err = r.flush()
	}
}

// flush does nothing for nil rows.
func (r *rows) flush() error {
	if r == nil {
		return nil
	}
	if r.err == nil && len(r.pending) > 0 {
		_, err := r.out.Write(r.pending)
		r.fail(err)
		r.end = traceEnd{r.end.Length + int64(len(r.pending)), bytes.Clone(r.pending[max(len(r.pending)-tailSize, 0):])}
	}
	r.pending = r.pending[:0]
	return r.err
}

func (r *rows) fail(err error) {
	if err != nil && r.err == nil {
		r.err = fmt.Errorf("cannot write the %s: %w", r.name, err)
	}
}

// file is a writer that can be cut back.
type file interface {
	io.Seeker
	Truncate(size int64) error
}

// sync makes all rows durable, so that no checkpoint is ahead of its trace.
func (r *rows) sync() (*traceEnd, error) {
	if r.flush() != nil {
		return nil, r.err
	}
	if out, ok := r.out.(interface{ Sync() error }); ok && !isStream(r.out) {
		r.fail(out.Sync())
	}
	return new(r.end), r.err
}

// isStream reports whether out has the methods of a file but is none, as a pipe or a terminal.
func isStream(out io.Writer) bool {
	seeker, ok := out.(io.Seeker)
	if !ok {
		return false
	}
	_, err := seeker.Seek(0, io.SeekCurrent)
	return err != nil
}

// resume cuts a trace back to where a checkpoint left it, or to nothing if end is nil. It reports whether earlier rows were kept.
func (r *rows) resume(end *traceEnd) (continued bool, err error) {
	out, isFile := r.out.(file)
	var size int64
	if isFile && !isStream(r.out) {
		size, err = out.Seek(0, io.SeekEnd)
		r.fail(err)
	}
	if size == 0 {
		r.pending = []byte(traceHeader)
		return false, r.err
	}
	if end == nil {
		end = &traceEnd{}
		r.pending = []byte(traceHeader)
	}
	const remedy = "name the trace that the checkpoint's run wrote, or a new file"
	if size < end.Length {
		return false, engine.Refuse(remedy, "the trace has %d bytes, and had %d at the checkpoint", size, end.Length)
	}
	if in, ok := r.out.(io.ReaderAt); ok {
		tail := make([]byte, len(end.Tail))
		// A file that is open for writing only cannot be checked.
		if n, _ := in.ReadAt(tail, end.Length-int64(len(tail))); n == len(tail) && !bytes.Equal(tail, end.Tail) {
			return false, engine.Refuse(remedy, "the trace does not hold the rows that it held at the checkpoint")
		}
	}
	r.fail(out.Truncate(end.Length))
	_, err = out.Seek(end.Length, io.SeekStart)
	r.fail(err)
	r.end = *end
	return end.Length > 0, r.err
}
