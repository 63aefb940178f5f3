package draw

import (
	"fmt"
	"image/color"

	"github.com/spnsim/spnsim/internal/support/palette"
	"github.com/spnsim/spnsim/petri"
)

const (
	ink   = "#222222"
	faint = "#555555"
	paper = "#ffffff"
)

// lpColours has the palest last.
var lpColours = [...]color.NRGBA{
	palette.Blue, palette.Orange, palette.Green, palette.Purple, palette.Vermillion, palette.Sky, palette.Black, palette.Yellow,
}

// colour returns the colour of an LP, or the ink for none, mixed into white with the given strength.
func colour(lp int32, strength float64) string {
	rgb := [3]float64{0x22, 0x22, 0x22}
	if lp >= 0 {
		c := lpColours[int(lp)%len(lpColours)]
		rgb = [3]float64{float64(c.R), float64(c.G), float64(c.B)}
	}
	for i, channel := range rgb {
		rgb[i] = 255 + strength*(channel-255)
	}
	return fmt.Sprintf("#%02x%02x%02x", int(rgb[0]), int(rgb[1]), int(rgb[2]))
}

// fill follows the field's custom: an immediate is a solid bar, an exponential a hollow box, and any other delay a shaded box.
func fill(net *petri.Net, n *Node) string {
	if n.Kind != Transition {
		if n.LP < 0 || n.Copy {
			return paper
		}
		return colour(n.LP, 0.18)
	}
	switch rule := net.RuleOf(n.Index); {
	case rule.Timing == petri.Immediate:
		return colour(n.LP, 1)
	case rule.Timing == petri.Rate || rule.Delay.Law == petri.ExponentialRate || rule.Delay.Law == petri.ExponentialMean:
		return paper
	}
	return colour(n.LP, 0.6)
}

// isChannel reports whether an arc of a net that is drawn in full leads from one LP to another.
func (l *Layout) isChannel(e Edge) bool {
	from, to := &l.Nodes[e.From], &l.Nodes[e.To]
	return from.Kind != LP && from.LP != to.LP
}
