package output

import (
	"fmt"
	"math"

	"github.com/spnsim/spnsim"
	"github.com/spnsim/spnsim/internal/support/lossless"
)

// figure is one number of a result: a row of a run's CSV, and a column of a sweep's.
type figure struct {
	name, kind       string
	title            string // unique within a result
	value, low, high float64
	estimate         bool // it can have an interval
	time, p, tokens  string
}

var figureColumns = []string{"name", "kind", "value", "low", "high", "time", "p", "tokens"}

func (f figure) record() []string {
	return []string{lossless.CellText(f.name), f.kind, exact(f.value), exact(f.low), exact(f.high), f.time, f.p, f.tokens}
}

func plainFigure(name, kind string, value float64) figure {
	return figure{name: name, kind: kind, title: kind + "(" + name + ")", value: value, low: math.NaN(), high: math.NaN()}
}

func measureFigure(m spnsim.Measure) figure {
	return figure{name: m.Name, kind: "measure", title: m.Name, value: m.Value, low: m.Low, high: m.High, estimate: true}
}

func figuresOf(r *spnsim.Result) []figure {
	var figures []figure
	for _, m := range r.Measures {
		figures = append(figures, measureFigure(m))
		if m.Censored != nil {
			figures = append(figures, plainFigure(m.Name, "censored", float64(*m.Censored)))
		}
		for _, q := range m.Quantiles {
			figures = append(figures, figure{
				name: m.Name, kind: "quantile", title: fmt.Sprintf("quantile(%s %v)", m.Name, q.P),
				value: q.Value, low: q.Low, high: q.High, estimate: true, p: exact(q.P),
			})
		}
	}
	for _, at := range r.Transient {
		for _, m := range at.Measures {
			f := measureFigure(m)
			f.kind = "transient"
			f.time = exact(at.Time)
			f.title += "@" + f.time
			figures = append(figures, f)
		}
	}
	for _, d := range r.Distributions {
		for _, count := range d.Counts {
			for _, f := range []figure{plainFigure(d.Place, "share", count.Share), plainFigure(d.Place, "final_share", count.Final)} {
				f.tokens = fmt.Sprint(count.Tokens)
				f.title = fmt.Sprintf("%s(%s=%s)", f.kind, f.name, f.tokens)
				figures = append(figures, f)
			}
		}
	}
	for _, p := range r.Places {
		figures = append(figures,
			plainFigure(p.Name, "mean", p.Mean), plainFigure(p.Name, "max", float64(p.Max)), plainFigure(p.Name, "final", p.Final))
	}
	for _, t := range r.Transitions {
		figures = append(figures, plainFigure(t.Name, "firings", float64(t.Firings)), plainFigure(t.Name, "throughput", t.Throughput))
	}
	return figures
}
