package format

import (
	"io"
	"reflect"
	"slices"

	"github.com/spnsim/spnsim/internal/net/draw"
	"github.com/spnsim/spnsim/internal/net/importer/pnml"
	"github.com/spnsim/spnsim/internal/net/unfold"
	"github.com/spnsim/spnsim/internal/net/yaml"
	"github.com/spnsim/spnsim/petri"
)

// WriteYAML writes a file that stands for the same net as the model does under the binding.
// With an empty binding that is the model's source. Otherwise the binding is written into the params and measures,
// and families are kept but comments are not. Where that cannot be done, each place and transition is written out.
func WriteYAML(w io.Writer, model *petri.Model, binding petri.Binding) error {
	net, err := bindFor(model, binding, yamlCost)
	if err != nil {
		return err
	}
	text := boundSource(model, binding, net)
	if text == "" {
		text = flatYAML(net)
	}
	_, err = io.WriteString(w, text)
	return err
}

// WritePNML writes the bound net as an ISO PNML P/T net, which [Read] reads back whole.
// Whatever that grammar lacks is in toolspecific blocks. The notes say what other tools will therefore miss.
func WritePNML(w io.Writer, model *petri.Model, binding petri.Binding) (notes []string, err error) {
	net, err := bindFor(model, binding, pnmlCost)
	if err != nil {
		return nil, err
	}
	var nodes []draw.Node
	if !draw.IsLarge(net) {
		nodes = draw.Arrange(net, draw.LPs{}).Nodes
	}
	return pnml.Write(w, unfold.Flatten((*unfold.Net)(net)), boundSource(model, binding, net), nodes)
}

// Writing YAML binds the net a second time, to compare. PNML also spells out each element.
var (
	yamlCost = unfold.NetCost
	pnmlCost = unfold.Cost{Place: 350, Transition: 500, Arc: 300, Measure: 1000}
)

func bindFor(model *petri.Model, binding petri.Binding, cost unfold.Cost) (*petri.Net, error) {
	net, err := (*unfold.Model)(model).BindFor(binding, unfold.Use{What: "writing this net", Bytes: cost.Of})
	return (*petri.Net)(net), err
}

func flatYAML(net *petri.Net) string {
	flat := unfold.Flatten((*unfold.Net)(net))
	flat.Tidy()
	text, _ := yaml.Print(flat) // a value that is too long to read back is written all the same, for the user to shorten
	return text
}

// boundSource returns the model's source with the binding applied, or "" if that would not give net.
func boundSource(model *petri.Model, binding petri.Binding, net *petri.Net) string {
	if binding.Scenario == "" && len(binding.Set)+len(binding.Measures) == 0 {
		return model.Source()
	}
	text, err := yaml.Rewrite(model.Source(), net.Name, binding.Scenario, binding.Set, binding.Measures)
	if err != nil {
		return ""
	}
	// The net was within the user's limits, whatever they were.
	rewritten, err := petri.Parse("", []byte(text), petri.Limits{MaxFileSize: 1 << 31, MaxElements: 1 << 31})
	if err != nil {
		return ""
	}
	if again, err := rewritten.Bind(petri.Binding{}); err != nil || !sameNet(net, again) {
		return ""
	}
	return text
}

func sameNet(a, b *petri.Net) bool {
	return slices.Equal(a.Places, b.Places) && slices.Equal(a.Transitions, b.Transitions) &&
		reflect.DeepEqual([]any{a.Rules, a.Arcs, a.Probes, a.Measures, a.Run}, []any{b.Rules, b.Arcs, b.Probes, b.Measures, b.Run})
}
