package yamltree

import "fmt"

// settle refuses a mapping's duplicate keys, and replaces its merge keys with the entries that it does not give itself.
func settle(n Node) (Node, *Error) {
	if n.Kind != Mapping {
		return n, nil
	}
	seen := make(map[string]*Node, len(n.Items)/2)
	merges := false
	for key := range n.Pairs() {
		if isMerge(key) {
			merges = true
		} else if first := seen[key.Text]; first != nil {
			return n, errorAt(key, fmt.Sprintf("the key %q is given twice, first on line %d", key.Text, first.Line), "remove or rename one")
		} else {
			seen[key.Text] = key
		}
	}
	if !merges {
		return n, nil
	}
	var items []Node
	for key, value := range n.Pairs() {
		if !isMerge(key) {
			items = append(items, *key, *value)
			continue
		}
		sources := value.Items
		if value.Kind != Sequence {
			sources = []Node{*value}
		}
		for _, source := range sources {
			if source.Kind != Mapping {
				return n, errorAt(key, "<< can merge only mappings", "give it the alias of a mapping, or a list of such")
			}
			for key, value := range source.Pairs() {
				if seen[key.Text] == nil {
					seen[key.Text] = key
					items = append(items, *key, *value)
				}
			}
		}
	}
	n.Items = items
	return n, nil
}

func isMerge(key *Node) bool { return key.Text == "<<" && !key.Quoted }
