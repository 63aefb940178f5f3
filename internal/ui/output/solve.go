package output

import (
	"fmt"
	"slices"

	"github.com/spnsim/spnsim"
	"github.com/spnsim/spnsim/internal/support/lossless"
)

// exactDigits is about as many as the solver's tolerance vouches for.
const exactDigits = 7

// Solution shows an exact answer.
func Solution(s *spnsim.Solution) View {
	return View{
		json:    s,
		records: func() [][]string { return solutionRecords(s) },
		text: func() string {
			return paragraphs(
				line(fmt.Sprintf("%s: %s, solved in %s",
					subject(s.Net, s.Scenario), Counted(s.States, "tangible state"), duration(s.Seconds))),
				exactTable("measure", "value", s.Measures), exactTable("place", "mean", s.Places),
				exactTable("transition", "throughput", s.Transitions))
		},
	}
}

func exactTable(key, title string, values []spnsim.Exact) string {
	t := newTable([]string{key}, title)
	if slices.ContainsFunc(values, func(v spnsim.Exact) bool { return finite(v.Happens) }) {
		t = newTable([]string{key}, title, "chance that it happens")
	}
	for _, v := range values {
		row := []string{v.Name, significant(v.Value, exactDigits)}
		if finite(v.Happens) {
			row = append(row, significant(v.Happens, exactDigits))
		}
		t.add(row...)
	}
	return t.String()
}

func solutionRecords(s *spnsim.Solution) [][]string {
	records := [][]string{{"name", "kind", "value"}}
	add := func(kind string, values []spnsim.Exact) {
		for _, v := range values {
			records = append(records, []string{lossless.CellText(v.Name), kind, exact(v.Value)})
			if finite(v.Happens) {
				records = append(records, []string{lossless.CellText(v.Name), "happens", exact(v.Happens)})
			}
		}
	}
	add("measure", s.Measures)
	add("mean", s.Places)
	add("throughput", s.Transitions)
	return records
}
