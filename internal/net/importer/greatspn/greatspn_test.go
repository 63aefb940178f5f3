package greatspn

import (
	"strings"
	"testing"

	"github.com/spnsim/spnsim/internal/net/expr"
	"github.com/spnsim/spnsim/internal/net/importer/draft"
	"github.com/spnsim/spnsim/internal/net/source"
)

func FuzzExpression(f *testing.F) {
	for _, seed := range []string{"when #P-1 = 1 : 2; ever Max[k, #P / 2];", "!(k < 2) && True -> #P >= 1e3",
		"0.5*I[1] + 0.5*I[k]", "Pow[-k, 2] * R[1,2]", "2 E{#P} + X{T}"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		g := newReader(&draft.Draft{Net: &source.Net{}})
		g.AddPlace("P", 1)
		g.addParam("k", 1, realValue)
		general := g.AddTransition("T", 1)
		g.index(refuseNamesake)
		translations := []string{"0"}
		setDensity := func() (err error) {
			defer source.Catch(&err)
			g.setDensity(general, text)
			return nil
		}
		if setDensity() == nil {
			translations = append(translations, general.Delay.Text)
		}
		if parsed, err := g.parse(text, integerValue); err == nil {
			translations = append(translations, parsed.String())
		}
		for _, ours := range translations {
			if _, err := expr.Parse(ours); err != nil && !strings.Contains(err.Error(), "nests deeper") {
				t.Fatalf("%q became %q: %v", text, ours, err)
			}
		}
	})
}
