package series

import (
	"cmp"
	"fmt"
	"math"
	"strings"
)

// channel names a pair of LPs. A file that is no trace has just the zero channel.
type channel struct{ from, to int }

func (c channel) String() string { return fmt.Sprintf("%d:%d", c.from, c.to) }

func (c channel) compare(d channel) int {
	return cmp.Or(cmp.Compare(c.from, d.from), cmp.Compare(c.to, d.to))
}

func parseChannel(from, to string) (c channel, ok bool) {
	c = channel{parseWhole(from), parseWhole(to)}
	return c, c.from >= 0 && c.to >= 0
}

// parseWhole returns a count or an LP's number, which a spreadsheet may have saved as 1.0, or -1.
func parseWhole(cell string) int {
	cell = strings.TrimSpace(cell)
	v := parseWith(cell, '.')
	if math.IsNaN(v) {
		v = parseWith(cell, ',')
	}
	if v != math.Trunc(v) || v < 0 || v > math.MaxInt32 {
		return -1
	}
	return int(v)
}
