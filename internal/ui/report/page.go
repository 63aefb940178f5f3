package report

import (
	_ "embed"
	"fmt"
	"html/template"
	"io"
	"slices"
	"strings"
	"sync"

	"github.com/spnsim/spnsim"
	"github.com/spnsim/spnsim/internal/net/draw"
	"github.com/spnsim/spnsim/internal/ui/chart"
	"github.com/spnsim/spnsim/internal/ui/output"
)

// A page says what it leaves out beyond these.
const (
	maxRows     = 2000
	maxPlots    = 24
	maxRemarks  = 20
	maxSource   = 256 << 10
	unfoldedMax = 40 // a longer table starts folded
)

//go:embed page.html
var pageText string

var pageTemplate = sync.OnceValue(func() *template.Template { return template.Must(template.New("page").Parse(pageText)) })

type page struct {
	Kind, Name, Description, Summary string
	Command                          string
	Facts                            []fact
	Warnings, Notes                  []string
	Sections                         []*section
	Drawing                          template.HTML
	Caption                          string
	Params                           []fact
	Source                           string

	origin Origin
	drawn  *spnsim.Result
}

type fact struct{ Name, Value string }

type section struct {
	Title, Text string
	Blocks      []block
	MorePlots   int
	plots       int
}

// block is a plot or a table.
type block struct {
	Plot template.HTML
	output.Sheet
	Folded   bool
	MoreRows int
}

func newPage(kind, summary string, origin Origin, results []*spnsim.Result) *page {
	first := results[0]
	p := &page{
		Kind: kind, Name: first.Net, Description: origin.Model.Description(), Summary: summary, Command: CommandLine(origin.Command),
		Facts: []fact{{"Seed", fmt.Sprint(first.Seed)}, {"Version", "spnsim " + origin.Version}}, origin: origin, drawn: first,
	}
	var notes output.Notes
	for _, r := range results {
		if r.Engine.LPs > p.drawn.Engine.LPs {
			p.drawn = r
		}
		point, label := "", ""
		if len(results) > 1 && output.PointLabel(r) != "" {
			point = output.PointLabel(r)
			label = point + ": "
		}
		if r.Stop == spnsim.StopInterrupted {
			p.Warnings = remark(p.Warnings, label+"the run was interrupted, and its figures cover what was committed by then")
		}
		for _, warning := range r.Warnings {
			p.Warnings = remark(p.Warnings, label+warning)
		}
		for _, note := range notes.Of(r, point) {
			p.Notes = remark(p.Notes, note)
		}
	}
	return p
}

func remark(remarks []string, text string) []string {
	switch {
	case len(remarks) > maxRemarks || slices.Contains(remarks, text):
		return remarks
	case len(remarks) == maxRemarks:
		text = "there are more; --format json lists them all"
	}
	return append(remarks, text)
}

func (p *page) section(title, text string) *section {
	s := &section{Title: title, Text: text}
	p.Sections = append(p.Sections, s)
	return s
}

func (s *section) addSheets(sheets ...output.Sheet) {
	for _, sheet := range sheets {
		b := block{Sheet: sheet, Folded: len(sheet.Rows) > unfoldedMax, MoreRows: max(len(sheet.Rows)-maxRows, 0)}
		b.Rows = b.Rows[:len(b.Rows)-b.MoreRows]
		s.Blocks = append(s.Blocks, b)
	}
}

func (s *section) addPlots(figures ...chart.Figure) {
	for _, figure := range figures {
		s.plots++
		if s.plots > maxPlots {
			s.MorePlots++
			continue
		}
		var svg strings.Builder
		_ = chart.Write(&svg, figure, chart.SVG) // a Builder never fails
		s.Blocks = append(s.Blocks, block{Plot: template.HTML(svg.String())})
	}
}

// addNet draws the net of the run that had the most LPs.
func (p *page) addNet() error {
	r, binding := p.drawn, p.origin.Binding
	binding.Scenario = r.Scenario
	binding.Set = slices.Clone(binding.Set)
	for _, param := range r.Params {
		binding.Set = append(binding.Set, param.Name+"="+param.Value)
	}
	net, err := p.origin.Model.Bind(binding)
	if err != nil {
		return err
	}
	svg, err := Drawing(net, r.Engine.LPs)
	if err != nil {
		return err
	}
	p.Drawing = template.HTML(svg)
	p.Caption = Size(net) + "."
	if label := output.PointLabel(r); label != "" {
		p.Caption = Size(net) + ", with " + label + "."
	}
	if draw.IsLarge(net) {
		p.Caption += " A net this large is drawn as its LPs and channels."
	}
	for _, param := range net.Params {
		p.Params = append(p.Params, fact{param.Name, param.Text})
	}
	if source := p.origin.Model.Source(); len(source) <= maxSource {
		p.Source = source
	}
	return nil
}

func (p *page) write(w io.Writer) error {
	if err := p.addNet(); err != nil {
		return err
	}
	return pageTemplate().Execute(w, p)
}
