package unfold

import (
	"github.com/spnsim/spnsim/internal/net/source"
	"github.com/spnsim/spnsim/internal/support/option"
	"github.com/spnsim/spnsim/internal/support/phrase"
)

// Binding chooses one of the nets that a Model stands for. The zero value chooses the file's own params.
type Binding struct {
	Scenario string
	Set      []string // "name=value": these win over the scenario, and a later one over an earlier
	Measures []string // "name=expression": measures to add; one named like a measure of the file replaces it
}

// fromOption returns a part of an assignment. Its position is the option that holds the assignment.
func fromOption(name option.Name, assignment, part string) source.Expr {
	return source.Expr{Text: part, At: source.Position{File: name.Set(phrase.Quote(assignment)).String()}}
}

// markOption lets whoever shows a fault word its position, if that is one of the binding's assignments.
func (b Binding) markOption(fault *source.Error) {
	for name, assignments := range map[option.Name][]string{option.Set: b.Set, option.Measures: b.Measures} {
		for _, assignment := range assignments {
			if given := name.Set(phrase.Quote(assignment)); fault.File == given.String() {
				source.MarkOption(fault, given)
				return
			}
		}
	}
}
