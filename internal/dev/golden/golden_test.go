package golden

import (
	"flag"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"os"
	"strings"
	"testing"

	"github.com/spnsim/spnsim"
	"github.com/spnsim/spnsim/internal/cluster"
	"github.com/spnsim/spnsim/internal/net/expr"
	"github.com/spnsim/spnsim/internal/net/law"
	"github.com/spnsim/spnsim/petri"
)

var update = flag.Bool("update", false, "write the answers anew")

const (
	laws       = "testdata/laws.yaml"
	operations = "testdata/operations.yaml"
)

// Replications keep times small, where the last bit of a delay still shows in the digest.
var runs = []struct {
	name, net string
	options   spnsim.Options
}{
	{"laws", laws, spnsim.Options{}},
	{"operations", operations, spnsim.Options{}},
	{"replications-to-a-precision", operations, spnsim.Options{Replications: 10, Precision: 0.1, Until: new(20.0)}},
	{"queues", "torus", spnsim.Options{Set: map[string]string{"n": "4"}, Until: new(2000.0), Warmup: new(10.0)}},
	{"warm-up-and-precision", "kanban", spnsim.Options{AutoWarmup: true, Precision: 0.03}},
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func load(t *testing.T, net string) *spnsim.Model {
	t.Helper()
	model, err := spnsim.Load(net, spnsim.LoadOptions{})
	must(t, err)
	return model
}

func answer(r *spnsim.Result) string {
	var text strings.Builder
	fmt.Fprintf(&text, "digest %016x\nfirings %d\nreplications %d\nwarmup %v\nuntil %v\n", r.Digest, r.Firings, r.Replications, r.Warmup, r.Until)
	for _, m := range r.Measures {
		fmt.Fprintln(&text, m.Name, m.Value, m.Low, m.High)
	}
	return text.String()
}

func TestAnswers(t *testing.T) {
	for _, run := range runs {
		t.Run(run.name, func(t *testing.T) {
			result, err := spnsim.Run(t.Context(), load(t, run.net), run.options)
			must(t, err)
			got, file := answer(result), "testdata/"+run.name+".txt"
			if *update {
				must(t, os.WriteFile(file, []byte(got), 0o644))
			}
			want, err := os.ReadFile(file)
			must(t, err)
			if got != string(want) {
				t.Errorf("got\n%s\nand %s has\n%s\nif the change is meant, run this test with -update", got, file, want)
			}
		})
	}
}

func TestAWorkerWouldBeAdmitted(t *testing.T) { must(t, cluster.CheckArithmetic()) }

func rulesOf(t *testing.T, net string) []petri.Rule {
	t.Helper()
	bound, err := load(t, net).Petri().Bind(petri.Binding{})
	must(t, err)
	return bound.Rules
}

func TestEveryLawIsUsed(t *testing.T) {
	used := map[law.Law]bool{}
	for _, rule := range rulesOf(t, laws) {
		used[rule.Delay.Law] = true
	}
	for l := range law.Specs {
		if !used[law.Law(l)] {
			t.Errorf("%s has no transition with law %d, %v", laws, l, law.Law(l))
		}
	}
}

// operationNames reads them from the source, so that a new one cannot be missed.
func operationNames(t *testing.T) (names []string) {
	file, err := parser.ParseFile(token.NewFileSet(), "../../net/expr/expr.go", nil, 0)
	must(t, err)
	for _, declaration := range file.Decls {
		block, ok := declaration.(*ast.GenDecl)
		if ok && block.Tok == token.CONST && fmt.Sprint(block.Specs[0].(*ast.ValueSpec).Type) == "Op" {
			for _, spec := range block.Specs {
				names = append(names, spec.(*ast.ValueSpec).Names[0].Name)
			}
		}
	}
	if len(names) <= int(expr.Log) {
		t.Fatalf("found only the operations %v", names)
	}
	return names
}

func TestEveryOperationIsUsed(t *testing.T) {
	used := map[expr.Op]bool{}
	var visit func(...*expr.Expr)
	visit = func(trees ...*expr.Expr) {
		for _, e := range trees {
			if e != nil {
				used[e.Op] = true
				visit(e.Args...)
			}
		}
	}
	for _, rule := range rulesOf(t, operations) {
		visit(rule.Rate, rule.Guard, rule.Weight)
		visit(rule.Delay.Args...)
	}
	for op, name := range operationNames(t) {
		if !used[expr.Op(op)] {
			t.Errorf("no transition of %s applies %s to the marking", operations, name)
		}
	}
}
