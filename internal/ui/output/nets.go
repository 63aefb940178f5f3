package output

import (
	"github.com/spnsim/spnsim/internal/support/lossless"
	"github.com/spnsim/spnsim/internal/support/slice"
)

// BuiltIn describes a built-in net.
type BuiltIn struct {
	Name        string   `json:"name"`
	Description string   `json:"description"`
	Params      []string `json:"params"`
	Scenarios   []string `json:"scenarios"`
}

// Nets lists built-in nets.
func Nets(nets []BuiltIn) View {
	return View{
		json: nets,
		records: func() [][]string {
			return append([][]string{{"name", "description"}}, slice.Map(nets, func(net BuiltIn) []string {
				return []string{lossless.CellText(net.Name), lossless.CellText(net.Description)}
			})...)
		},
		text: func() string {
			t := &table{columns: []column{label("net"), {"description", prose}}, keys: 1}
			for _, net := range nets {
				t.add(net.Name, net.Description)
			}
			return t.String()
		},
	}
}
