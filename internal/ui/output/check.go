package output

import (
	"fmt"
	"math/big"
	"strings"

	"github.com/spnsim/spnsim/internal/net/lint"
	"github.com/spnsim/spnsim/internal/support/lossless"
	"github.com/spnsim/spnsim/internal/support/slice"
	"github.com/spnsim/spnsim/partition"
	"github.com/spnsim/spnsim/petri"
)

// The most rows of a list, and names of an LP's members, that check's table shows unasked.
const (
	listedRows  = 20
	listedNames = 6
)

// Checked is what is known of a net without running it.
type Checked struct {
	Format     string
	Net        *petri.Net
	Regions    *partition.Regions
	Assignment *partition.Assignment
	Lint       lint.Report
}

type checkJSON struct {
	Net            string        `json:"net"`
	Scenario       *string       `json:"scenario"`
	Format         string        `json:"format"`
	Places         int           `json:"places"`
	Transitions    int           `json:"transitions"`
	Arcs           int           `json:"arcs"`
	Tokens         *big.Int      `json:"tokens"` // many places may each hold 2^53
	Measures       int           `json:"measures"`
	Regions        int           `json:"regions"`
	LPs            int           `json:"lps"`
	CutArcs        int           `json:"cut_arcs"`
	OutputArcs     int           `json:"output_arcs"`
	PerLP          []lpJSON      `json:"per_lp"`
	Channels       []channelJSON `json:"channels"`
	Invariants     []string      `json:"invariants"`
	InvariantsNote string        `json:"invariants_note"`
	Fusion         []string      `json:"fusion"`
	Warnings       []string      `json:"warnings"`
}

type lpJSON struct {
	Regions     int      `json:"regions"`
	Places      int      `json:"places"`
	Transitions int      `json:"transitions"`
	Load        nullable `json:"load"`
}

type channelJSON struct {
	From    int      `json:"from"`
	To      int      `json:"to"`
	Arcs    int      `json:"arcs"`
	Traffic nullable `json:"traffic"`
}

// Check shows a net's size, partition and likely mistakes. Without all, the table cuts long lists short.
func Check(c Checked, all bool) View {
	summary := partition.Summarise(c.Net, c.Regions, c.Assignment)
	facts := &checkJSON{
		Net: c.Net.Name, Format: c.Format, Places: len(c.Net.Places), Transitions: len(c.Net.Transitions), Arcs: len(c.Net.Arcs),
		Tokens: new(big.Int), Measures: len(c.Net.Measures), Regions: c.Regions.Count,
		LPs: len(summary.LPs), CutArcs: summary.CutArcs, OutputArcs: summary.OutputArcs,
		PerLP: slice.Map(summary.LPs, func(lp partition.LP) lpJSON {
			return lpJSON{lp.Regions, lp.Places, lp.Transitions, nullable(lp.Load)}
		}),
		Channels: slice.Map(summary.Channels, func(c partition.Channel) channelJSON {
			return channelJSON{c.From, c.To, c.Arcs, nullable(c.Traffic)}
		}),
		Invariants: append([]string{}, c.Lint.Invariants...), InvariantsNote: c.Lint.InvariantsNote,
		Fusion: append([]string{}, c.Lint.Fusion...), Warnings: slice.Map(c.Lint.Warnings, lint.Warning.String),
	}
	if c.Net.Scenario != "" {
		facts.Scenario = &c.Net.Scenario
	}
	var tokens big.Int
	for _, place := range c.Net.Places {
		facts.Tokens.Add(facts.Tokens, tokens.SetInt64(place.Tokens))
	}
	return View{json: facts, records: facts.records, text: func() string { return facts.text(c, all) }}
}

func (f *checkJSON) text(c Checked, all bool) string {
	tokens := f.Tokens.String() + " tokens"
	if f.Tokens.IsInt64() {
		tokens = Counted(f.Tokens.Int64(), "token")
	}
	size := line(fmt.Sprintf("%s: %s, %s, %s, %s, %s", subject(f.Net, c.Net.Scenario),
		Counted(f.Places, "place"), Counted(f.Transitions, "transition"), Counted(f.Arcs, "arc"), tokens, Counted(f.Measures, "measure")))
	split := Counted(f.Regions, "region") + " on " + Counted(f.LPs, "LP")
	var lps, channels string
	if f.LPs > 1 {
		split += fmt.Sprintf("; %s of %s cut (%s%%)", Count(f.CutArcs), Counted(f.OutputArcs, "output arc"),
			significant(100*float64(f.CutArcs)/float64(max(1, f.OutputArcs)), 3))
		lps, channels = shortTable(f.lpTable(c), all), shortTable(f.channelTable(), all)
	}
	invariants := list("Place invariants:", f.Invariants, all)
	if f.InvariantsNote != "" {
		invariants += line("Place invariants: " + f.InvariantsNote)
	}
	warnings := list(Counted(len(f.Warnings), "warning")+":", f.Warnings, all)
	if warnings == "" {
		warnings = "No warnings.\n"
	}
	return paragraphs(size+line(split), lps, channels, list("What fuses regions:", f.Fusion, all), invariants, warnings)
}

func (f *checkJSON) lpTable(c Checked) *table {
	names := make([][]string, f.LPs)
	collect := func(regions []int32, name func(int32) string) {
		for i, region := range regions {
			if lp := c.Assignment.OfRegion[region]; len(names[lp]) < listedNames {
				names[lp] = append(names[lp], name(int32(i)))
			}
		}
	}
	collect(c.Regions.OfPlace, c.Net.PlaceName)
	collect(c.Regions.OfTransition, c.Net.TransitionName)
	t := newTable([]string{"LP"}, "regions", "places", "transitions", "load %")
	t.columns = append(t.columns, column{"holds", prose})
	for i, lp := range f.PerLP {
		if lp.Places+lp.Transitions > listedNames {
			names[i] = append(names[i][:listedNames/2], "...")
		}
		t.add(fmt.Sprint(i), Count(lp.Regions), Count(lp.Places), Count(lp.Transitions),
			fixed(100*float64(lp.Load), 1), strings.Join(names[i], ", "))
	}
	return t
}

func (f *checkJSON) channelTable() *table {
	t := newTable([]string{"channel"}, "arcs", "messages per unit of time, roughly")
	for _, c := range f.Channels {
		t.add(fmt.Sprintf("%d:%d", c.From, c.To), Count(c.Arcs), significant(float64(c.Traffic), 2))
	}
	return t
}

// shorten returns the first few items, and a line that owns up to the rest.
func shorten[T any](items []T, all bool) ([]T, string) {
	if all || len(items) <= listedRows {
		return items, ""
	}
	return items[:listedRows], fmt.Sprintf("... and %s more, which --all shows\n", Count(len(items)-listedRows))
}

func shortTable(t *table, all bool) string {
	var rest string
	t.rows, rest = shorten(t.rows, all)
	return t.String() + rest
}

func list(heading string, items []string, all bool) string {
	if len(items) == 0 {
		return ""
	}
	items, rest := shorten(items, all)
	return heading + "\n" + strings.Join(slice.Map(items, func(item string) string { return "  " + wrap(item, 4) + "\n" }), "") + rest
}

func (f *checkJSON) records() [][]string {
	records := [][]string{{"kind", "of", "value"}}
	add := func(kind, of string, value any) {
		records = append(records, []string{kind, of, lossless.CellText(fmt.Sprint(value))})
	}
	size := func(of string, regions, places, transitions int) {
		add("places", of, places)
		add("transitions", of, transitions)
		add("regions", of, regions)
	}
	size("net", f.Regions, f.Places, f.Transitions)
	add("arcs", "net", f.Arcs)
	add("tokens", "net", f.Tokens)
	add("measures", "net", f.Measures)
	add("lps", "net", f.LPs)
	add("cut_arcs", "net", f.CutArcs)
	add("output_arcs", "net", f.OutputArcs)
	for i, lp := range f.PerLP {
		size(fmt.Sprint("lp ", i), lp.Regions, lp.Places, lp.Transitions)
		add("load", fmt.Sprint("lp ", i), exact(float64(lp.Load)))
	}
	for _, c := range f.Channels {
		of := fmt.Sprintf("channel %d:%d", c.From, c.To)
		add("arcs", of, c.Arcs)
		add("traffic", of, exact(float64(c.Traffic)))
	}
	sentences := func(kind string, texts []string) {
		for _, text := range texts {
			add(kind, "net", text)
		}
	}
	sentences("invariant", f.Invariants)
	sentences("fusion", f.Fusion)
	sentences("warning", f.Warnings)
	return records
}
