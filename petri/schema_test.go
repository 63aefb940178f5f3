package petri

import (
	"encoding/json"
	"maps"
	"os"
	"slices"
	"testing"

	"github.com/spnsim/spnsim/internal/net/law"
	"github.com/spnsim/spnsim/internal/net/yaml"
)

type schema struct {
	Properties, Definitions map[string]schema
	Examples                []string
}

func TestSchemaMatchesTheReader(t *testing.T) {
	data, err := os.ReadFile("../docs/net.schema.json")
	if err != nil {
		t.Fatal(err)
	}
	var root schema
	if err := json.Unmarshal(data, &root); err != nil {
		t.Fatal(err)
	}
	root.Definitions["net"] = root
	for name, keys := range map[string][]string{"net": yaml.NetKeys, "place": yaml.PlaceKeys, "transition": yaml.TransitionKeys, "run": yaml.RunKeys} {
		if got, want := slices.Sorted(maps.Keys(root.Definitions[name].Properties)), slices.Sorted(slices.Values(keys)); !slices.Equal(got, want) {
			t.Errorf("the schema's %s has the keys %v, and the reader's %v", name, got, want)
		}
	}
	suggested := map[Law]bool{}
	for _, delay := range root.Definitions["transition"].Properties["delay"].Examples {
		suggested[mustLoad(t, "transitions: {T: {delay: "+delay+"}}").RuleOf(0).Delay.Law] = true
	}
	if len(suggested) != len(law.Specs) {
		t.Errorf("the schema suggests %d of the %d laws", len(suggested), len(law.Specs))
	}
}
