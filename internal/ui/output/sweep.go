package output

import (
	"bytes"
	"io"
	"slices"
	"strings"

	"github.com/spnsim/spnsim"
	"github.com/spnsim/spnsim/internal/support/slice"
)

// Sweep writes the points of a sweep as they finish.
type Sweep interface {
	Add(point *spnsim.Result) error
	// Close makes what was written whole. It is due once a point was added, after a failure too.
	Close() error
}

// NewSweep returns a writer of a grid's points. With long, a table or CSV has a row for each figure, and not for each point.
func NewSweep(w io.Writer, format Format, grid spnsim.Grid, long bool, console *Console) Sweep {
	switch format {
	case JSON:
		return &sweepJSON{w: w}
	case CSV:
		return &sweepCSV{w: w, long: long, console: console}
	}
	return &sweepTable{w: w, grid: grid, long: long}
}

// pointKeys returns the names and values that tell a point from the others.
func pointKeys(r *spnsim.Result) (names, values []string) {
	if r.Scenario != "" {
		names, values = []string{"scenario"}, []string{r.Scenario}
	}
	for _, param := range r.Params {
		names, values = append(names, param.Name), append(values, param.Value)
	}
	return names, values
}

// PointLabel names a point of a sweep, as in "scenario=DD tokens=4".
func PointLabel(point *spnsim.Result) string {
	names, values := pointKeys(point)
	for i := range names {
		names[i] += "=" + values[i]
	}
	return strings.Join(names, " ")
}

// unsettled reports whether other points may have other figures: a family can change its size, and a distribution its range.
func unsettled(figures []figure) bool {
	return slices.ContainsFunc(figures, func(f figure) bool { return f.tokens != "" || strings.Contains(f.name, "[") })
}

func titlesOf(figures []figure) []string {
	return slice.Map(figures, func(f figure) string { return f.title })
}

type sweepJSON struct {
	w       io.Writer
	started bool
}

func (s *sweepJSON) Add(point *spnsim.Result) error {
	text, err := indented(point, "  ")
	if err != nil {
		return err
	}
	lead := "[\n"
	if s.started {
		lead = ",\n"
	}
	s.started = true
	_, err = s.w.Write(append([]byte(lead), bytes.TrimSuffix(text, []byte("\n"))...))
	return err
}

func (s *sweepJSON) Close() error {
	_, err := io.WriteString(s.w, "\n]\n")
	return err
}
