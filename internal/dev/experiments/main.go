package main

import (
	"cmp"
	"flag"
	"fmt"
	"io"
	"maps"
	"os"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"sync"

	"github.com/spnsim/spnsim/internal/support/phrase"
)

// experiments make the tables, by the names that mark them in the page.
var experiments = map[string]func(*lab) *table{
	"auto": autoAgainstBest, "speedup": speedup, "early": earlySending,
	"table2": table2, "figure2": figure2, "figure8": figure8, "confidence": confidence, "forecasts": forecasts,
	"throttle": twoSided, "breathing": breathing, "oracle": oracle, "load": changeOfLoad, "memory": pipelineMemory,
}

func main() {
	page := flag.String("update", "", "also put the tables into this `page`")
	flag.Parse()
	if err := run(os.Stdout, flag.Args(), *page); err != nil {
		fmt.Fprintln(os.Stderr, "experiments:", err)
		os.Exit(1)
	}
}

func run(out io.Writer, names []string, page string) error {
	all := slices.Sorted(maps.Keys(experiments))
	if len(names) == 0 {
		names = all
	}
	for _, name := range names {
		if experiments[name] == nil {
			return fmt.Errorf("unknown table %q: %s", name, phrase.Remedy(name, "tables", slices.Values(all)))
		}
	}
	tables := make([]string, len(names))
	errs := make([]error, len(names))
	var group sync.WaitGroup
	cores := make(chan struct{}, runtime.GOMAXPROCS(0))
	for i, name := range names {
		cores <- struct{}{}
		group.Go(func() {
			l := newLab()
			tables[i] = experiments[name](l).String()
			errs[i] = l.err
			<-cores
		})
	}
	group.Wait()
	for i, name := range names {
		if errs[i] != nil {
			return fmt.Errorf("%s: %w", name, errs[i])
		}
		fmt.Fprintf(out, "## %s\n\n%s\n", name, tables[i])
	}
	if page == "" {
		return nil
	}
	return update(page, names, tables)
}

// update replaces the table that follows each <!-- table: NAME --> of a page.
func update(page string, names, tables []string) error {
	text, err := os.ReadFile(page)
	if err != nil {
		return err
	}
	for i, name := range names {
		marker := "<!-- table: " + name + " -->\n"
		old := regexp.MustCompile(marker + `(\|.*\n)*`)
		if !old.Match(text) {
			return fmt.Errorf("%s has no line %s", page, strings.TrimSpace(marker))
		}
		text = old.ReplaceAllLiteral(text, []byte(marker+tables[i]))
	}
	return os.WriteFile(page, text, 0o644)
}

// table is a Markdown table.
type table struct{ strings.Builder }

func newTable(headings ...string) *table {
	t := &table{}
	t.row("%s", strings.Join(headings, " | "))
	t.WriteString(strings.Repeat("|---", len(headings)) + "|\n")
	return t
}

func (t *table) row(format string, cells ...any) { fmt.Fprintf(t, "| "+format+" |\n", cells...) }

func ratio[T int64 | float64](a, b T) float64 { return float64(a) / float64(cmp.Or(b, 1)) }
