package format

import (
	"io"
	"reflect"
	"slices"
	"strings"

	"github.com/spnsim/spnsim/internal/net/expr"
	"github.com/spnsim/spnsim/internal/net/yamltree"
	"github.com/spnsim/spnsim/petri"
)

// WriteYAML writes a file that stands for the same net as the model does under the binding.
// With an empty binding that is the model's source. Otherwise the binding is written into the params and measures,
// and families are kept but comments are not. Where that cannot be done, each place and transition is written out.
func WriteYAML(w io.Writer, model *petri.Model, binding petri.Binding) error {
	net, err := model.Bind(binding)
	if err != nil {
		return err
	}
	source := boundSource(model, binding, net)
	if source == "" {
		source = flatten(net).yaml().String()
	}
	_, err = io.WriteString(w, source)
	return err
}

// boundSource returns the model's source with the binding applied, or "" if that would not give net.
func boundSource(model *petri.Model, binding petri.Binding, net *petri.Net) string {
	if binding.Scenario == "" && len(binding.Set)+len(binding.Measures) == 0 {
		return model.Source()
	}
	root, err := yamltree.Parse(model.Source())
	if err != nil {
		return ""
	}
	applyBinding(root, binding)
	var b strings.Builder
	if name := lookUp(root, "name", strings.EqualFold); name == nil {
		b.WriteString("name: " + scalar(net.Name) + "\n")
	}
	writeMapping(&b, root, "")
	// The net was within the user's limits, whatever they were.
	rewritten, err := petri.Parse("", []byte(b.String()), petri.Limits{MaxFileSize: 1 << 31, MaxElements: 1 << 31})
	if err != nil {
		return ""
	}
	if again, err := rewritten.Bind(petri.Binding{}); err != nil || !sameLaw(net, again) {
		return ""
	}
	return b.String()
}

func sameLaw(a, b *petri.Net) bool {
	return slices.Equal(a.Places, b.Places) && slices.Equal(a.Transitions, b.Transitions) &&
		reflect.DeepEqual([]any{a.Rules, a.Arcs, a.Probes, a.Measures, a.Run}, []any{b.Rules, b.Arcs, b.Probes, b.Measures, b.Run})
}

func lookUp(mapping *yamltree.Node, key string, same func(a, b string) bool) *yamltree.Node {
	if i := indexOf(mapping, key, same); i >= 0 {
		return &mapping.Items[i+1]
	}
	return nil
}

// indexOf returns where a key stands among the items of a mapping, or -1.
func indexOf(mapping *yamltree.Node, key string, same func(a, b string) bool) int {
	for i := 0; mapping != nil && i < len(mapping.Items); i += 2 {
		if same(mapping.Items[i].Text, key) {
			return i
		}
	}
	return -1
}

func sameName(a, b string) bool { return plainName(a) == plainName(b) }

// put sets the value of a key, or removes the key if value is nil. It copies the items, which an alias may share.
func put(mapping *yamltree.Node, key string, same func(a, b string) bool, value *yamltree.Node) {
	i, items := indexOf(mapping, key, same), slices.Clone(mapping.Items)
	switch {
	case value == nil && i >= 0:
		items = slices.Delete(items, i, i+2)
	case value != nil && i >= 0:
		items[i+1] = *value
	case value != nil:
		items = append(items, yamltree.Node{Kind: yamltree.Scalar, Text: key}, *value)
	}
	mapping.Kind, mapping.Items = yamltree.Mapping, items
}

func applyBinding(root *yamltree.Node, binding petri.Binding) {
	section := func(key string) *yamltree.Node {
		if lookUp(root, key, strings.EqualFold) == nil {
			put(root, key, strings.EqualFold, &yamltree.Node{})
		}
		return lookUp(root, key, strings.EqualFold)
	}
	if scenario := lookUp(lookUp(root, "scenarios", strings.EqualFold), binding.Scenario, sameName); scenario != nil {
		for name, value := range scenario.Pairs() {
			put(section("params"), name.Text, sameName, value)
		}
		put(root, "scenarios", strings.EqualFold, nil)
	}
	for _, text := range binding.Set {
		name, value := cutOption(text)
		put(section("params"), name, sameName, &yamltree.Node{Kind: yamltree.Scalar, Text: value})
		// What is set wins over every scenario.
		if scenarios := lookUp(root, "scenarios", strings.EqualFold); scenarios != nil {
			for _, scenario := range scenarios.Pairs() {
				put(scenario, name, sameName, nil)
			}
		}
	}
	for _, text := range binding.Measures {
		name, value := cutOption(text)
		put(section("measures"), name, sameName, &yamltree.Node{Kind: yamltree.Scalar, Text: value})
	}
}

// cutOption splits name=value, where the name may be in backticks.
func cutOption(text string) (name, value string) {
	text, start := strings.TrimSpace(text), 0
	if _, length, ok := expr.Unquote(text); ok && text[0] == '`' {
		start = length
	}
	rest, value, _ := strings.Cut(text[start:], "=")
	return strings.TrimSpace(text[:start] + rest), strings.TrimSpace(value)
}

// writeMapping writes one line for each key, down to those of a transition.
func writeMapping(b *strings.Builder, mapping *yamltree.Node, indent string) {
	for key, value := range mapping.Pairs() {
		b.WriteString(indent + scalar(key.Text) + ":")
		switch {
		case value.Kind == yamltree.Mapping && len(value.Items) > 0 && len(indent) < 4:
			b.WriteString("\n")
			writeMapping(b, value, indent+"  ")
			continue
		case value.Kind == yamltree.Scalar:
			b.WriteString(" " + scalar(value.Text))
		case value.Kind != yamltree.Null:
			b.WriteString(" " + flowText(value))
		}
		b.WriteString("\n")
	}
}

func flowText(n *yamltree.Node) string {
	var parts []string
	switch n.Kind {
	case yamltree.Sequence:
		for i := range n.Items {
			parts = append(parts, flowText(&n.Items[i]))
		}
		return "[" + strings.Join(parts, ", ") + "]"
	case yamltree.Mapping:
		for key, value := range n.Pairs() {
			if value.Bare {
				parts = append(parts, flowText(key))
			} else {
				parts = append(parts, flowText(key)+": "+flowText(value))
			}
		}
		return "{" + strings.Join(parts, ", ") + "}"
	}
	return flowScalar(n.Text)
}
