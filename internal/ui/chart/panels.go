package chart

// Panels is a figure of other figures, one above another, for values that need
// scales of their own.
type Panels []Figure

const maxPanels = 12

func (f Panels) compose() sheet {
	s := sheet{description: "Charts"}
	if len(f) == 0 {
		s.empty()
		return s
	}
	shown := f[:min(len(f), maxPanels)]
	for i, figure := range shown {
		part := figure.compose()
		if i == 0 {
			s.description = part.description
		} else {
			s.description += "; " + part.description
			s.space(16)
		}
		s.strips = append(s.strips, part.strips...)
	}
	s.omitted(len(shown), len(f), "panels")
	return s
}
