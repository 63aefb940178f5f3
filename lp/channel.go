package lp

import (
	"slices"

	"github.com/spnsim/spnsim/internal/kernel/compile"
	"github.com/spnsim/spnsim/internal/kernel/wire"
)

// channels counts an LP's messages, so that a GVT round can tell exactly which are on their way.
type channels struct {
	lp      int32
	part    *compile.Part
	outbox  []wire.Envelope
	outputs []output
	inputs  []input
	lowest  wire.Key // of the messages sent since the last report
}

type output struct {
	sent int64
	lows []wire.Sent // ascending in both key and sequence
}

type input struct {
	received, reported int64
	// Of the token messages, while arrivals are traced.
	tokens int64
	last   float64
}

func newChannels(lp int, part *compile.Part) channels {
	outputs, inputs := make([]output, len(part.Outputs)), make([]input, len(part.Inputs))
	return channels{lp: int32(lp), part: part, outputs: outputs, inputs: inputs, lowest: wire.End}
}

func (c *channels) post(msg *wire.Message) {
	to := c.part.Remote(msg.Region)
	e := wire.Envelope{Message: *msg, From: c.lp, To: int32(c.part.Outputs[to.Output])}
	e.Region = to.Region
	c.outbox = append(c.outbox, e)
	c.lowest.Lower(&msg.Key)
	out := &c.outputs[to.Output]
	out.sent++
	out.lows = appendLow(out.lows, wire.Sent{Key: msg.Key, Seq: out.sent, To: e.To})
}

// appendLow drops the messages that are not below a later one: while they are on their way, so is that.
func appendLow(lows []wire.Sent, sent wire.Sent) []wire.Sent {
	n := len(lows)
	for n > 0 && !lows[n-1].Key.Before(&sent.Key) {
		n--
	}
	return append(lows[:n], sent)
}

func (c *channels) input(from int32) *input {
	i, _ := slices.BinarySearch(c.part.Inputs, int(from))
	return &c.inputs[i]
}

// report tells what was sent and received since the last report.
func (c *channels) report(report *wire.Report) {
	c.lowest = wire.End
	report.Sent = report.Sent[:0]
	report.Received = report.Received[:0]
	for i := range c.outputs {
		out := &c.outputs[i]
		report.Sent = append(report.Sent, out.lows...)
		out.lows = out.lows[:0]
	}
	for i := range c.inputs {
		if in := &c.inputs[i]; in.received != in.reported {
			in.reported = in.received
			report.Received = append(report.Received, wire.Received{From: int32(c.part.Inputs[i]), Count: in.received})
		}
	}
}

// transit is the coordinator's view of all channels.
type transit struct {
	byEnds  map[[2]int32]*channel
	unequal []*channel // those whose two ends have not reported the same count
}

type channel struct {
	sent, received int64
	lows           []wire.Sent
	listed         bool // in unequal
}

func newTransit() transit { return transit{byEnds: map[[2]int32]*channel{}} }

func (t *transit) channel(from, to int32) *channel {
	c := t.byEnds[[2]int32{from, to}]
	if c == nil {
		c = &channel{}
		t.byEnds[[2]int32{from, to}] = c
	}
	if !c.listed {
		c.listed = true
		t.unequal = append(t.unequal, c)
	}
	return c
}

func (t *transit) add(lp int32, report *wire.Report) {
	var c *channel
	for i, sent := range report.Sent {
		if i == 0 || sent.To != report.Sent[i-1].To {
			c = t.channel(lp, sent.To)
		}
		c.sent = sent.Seq
		c.lows = appendLow(c.lows, sent)
	}
	for _, received := range report.Received {
		t.channel(received.From, lp).received = received.Count
	}
}

// lowest returns the lowest key among the messages reported as sent and not as received, and whether all counts agree.
func (t *transit) lowest() (key wire.Key, quiet bool) {
	key = wire.End
	t.unequal = slices.DeleteFunc(t.unequal, func(c *channel) bool {
		c.lows = slices.DeleteFunc(c.lows, func(sent wire.Sent) bool { return sent.Seq <= c.received })
		if len(c.lows) > 0 {
			key.Lower(&c.lows[0].Key)
		}
		c.listed = c.sent != c.received
		return !c.listed
	})
	return key, len(t.unequal) == 0
}
