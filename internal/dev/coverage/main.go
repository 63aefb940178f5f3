package main

import (
	"context"
	"flag"
	"fmt"
	"io"
	"log"
	"os"
	"strings"
)

// search is a range of seeds, each of which is tried for every kind of net, in one run and in replications.
type search struct {
	first, seeds    uint64
	maxFirings      uint64
	maxReplications int
	only            string // part of the name of the rows to try
	show            func(o outcome, text string)
}

// row counts the outcomes of one kind of net and one way to run it.
type row struct {
	name   string
	counts [outcomes]int
}

func (r row) stated() int { return r.counts[covered] + r.counts[missed] + r.counts[warned] }

func (r row) trials() int { return r.stated() + r.counts[withheld] }

// run returns a row for each kind and way, and last their total.
func (s search) run(ctx context.Context) ([]row, error) {
	var rows []row
	total := row{name: "all"}
	for _, way := range []string{"one run", "replications"} {
		for _, k := range kinds {
			r := row{name: k.name + ", " + way}
			if !strings.Contains(r.name, s.only) {
				continue
			}
			for seed := s.first; seed < s.first+s.seeds; seed++ {
				o, text, err := newTrial(k, way == "replications", seed, s.maxFirings).run(ctx, s.maxReplications)
				if err != nil {
					return nil, fmt.Errorf("%s, seed %d: %w\n%s", r.name, seed, err, text)
				}
				r.counts[o]++
				total.counts[o]++
				s.show(o, fmt.Sprintf("# %s, trial %d\n%s", r.name, seed, text))
			}
			rows = append(rows, r)
		}
	}
	return append(rows, total), nil
}

func writeTable(w io.Writer, rows []row) {
	share := func(part, whole int) string {
		return fmt.Sprintf("%d (%.1f%%)", part, 100*float64(part)/float64(max(whole, 1)))
	}
	fmt.Fprintln(w, "| Nets | Trials | No interval | Intervals | Missed with no warning |\n|---|---|---|---|---|")
	for _, r := range rows {
		fmt.Fprintf(w, "| %s | %d | %s | %d | %s |\n",
			r.name, r.trials(), share(r.counts[withheld], r.trials()), r.stated(), share(r.counts[missed], r.stated()))
	}
}

func main() {
	var s search
	flag.Uint64Var(&s.first, "first", 1, "the first seed")
	flag.Uint64Var(&s.seeds, "seeds", 100, "how many seeds to try for each row")
	flag.Uint64Var(&s.maxFirings, "firings", 2_000_000, "the most firings in one long run")
	flag.IntVar(&s.maxReplications, "replications", 150_000, "the most replications in one trial")
	flag.StringVar(&s.only, "only", "", "try only the rows whose name holds this")
	showMissed := flag.Bool("show", false, "print each net whose interval missed with no warning")
	showWithheld := flag.Bool("show-withheld", false, "print each net that got no interval")
	flag.Parse()
	s.show = func(o outcome, text string) {
		if o == missed && *showMissed || o == withheld && *showWithheld {
			fmt.Println(text)
		}
	}
	rows, err := s.run(context.Background())
	if err != nil {
		log.Fatal(err)
	}
	writeTable(os.Stdout, rows)
}
