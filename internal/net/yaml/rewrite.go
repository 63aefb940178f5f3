package yaml

import (
	"slices"
	"strings"

	"github.com/spnsim/spnsim/internal/net/source"
	"github.com/spnsim/spnsim/internal/net/yamltree"
)

// Rewrite returns a net's YAML with a scenario and then the assignments "name=value" written into its params, and with
// more measures. It edits the tree, and so keeps what a source.Net does not hold: descriptions, and the order of keys.
func Rewrite(text, name, scenario string, set, measures []string) (string, error) {
	root, err := yamltree.Parse(text)
	if err != nil {
		return "", err
	}
	applyBinding(root, scenario, set, measures)
	var b strings.Builder
	if lookUp(root, "name", strings.EqualFold) == nil {
		b.WriteString("name: " + scalar(name) + "\n")
	}
	writeMapping(&b, root, "")
	return b.String(), nil
}

func lookUp(mapping *node, key string, same func(a, b string) bool) *node {
	if i := indexOf(mapping, key, same); i >= 0 {
		return &mapping.Items[i+1]
	}
	return nil
}

// indexOf returns where a key stands among the items of a mapping, or -1.
func indexOf(mapping *node, key string, same func(a, b string) bool) int {
	for i := 0; mapping != nil && i < len(mapping.Items); i += 2 {
		if same(mapping.Items[i].Text, key) {
			return i
		}
	}
	return -1
}

func sameName(a, b string) bool { return source.PlainName(a) == source.PlainName(b) }

// put sets the value of a key, or removes the key if value is nil. It copies the items, which an alias may share.
func put(mapping *node, key string, same func(a, b string) bool, value *node) {
	i := indexOf(mapping, key, same)
	items := slices.Clone(mapping.Items)
	switch {
	case value == nil && i >= 0:
		items = slices.Delete(items, i, i+2)
	case value != nil && i >= 0:
		items[i+1] = *value
	case value != nil:
		items = append(items, node{Kind: yamltree.Scalar, Text: key}, *value)
	}
	mapping.Kind = yamltree.Mapping
	mapping.Items = items
}

func applyBinding(root *node, scenarioName string, set, measures []string) {
	section := func(key string) *node {
		if lookUp(root, key, strings.EqualFold) == nil {
			put(root, key, strings.EqualFold, &node{})
		}
		return lookUp(root, key, strings.EqualFold)
	}
	if scenario := lookUp(lookUp(root, "scenarios", strings.EqualFold), scenarioName, sameName); scenario != nil {
		for name, value := range scenario.Pairs() {
			put(section("params"), name.Text, sameName, value)
		}
		put(root, "scenarios", strings.EqualFold, nil)
	}
	for _, text := range set {
		name, value, _ := source.CutAssignment(text)
		put(section("params"), name, sameName, &node{Kind: yamltree.Scalar, Text: value})
		// What is set wins over every scenario.
		if scenarios := lookUp(root, "scenarios", strings.EqualFold); scenarios != nil {
			for _, scenario := range scenarios.Pairs() {
				put(scenario, name, sameName, nil)
			}
		}
	}
	for _, text := range measures {
		name, value, _ := source.CutAssignment(text)
		put(section("measures"), name, sameName, &node{Kind: yamltree.Scalar, Text: value})
	}
}

// writeMapping writes one line for each key, down to those of a transition.
func writeMapping(b *strings.Builder, mapping *node, indent string) {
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

func flowText(n *node) string {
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
