package output

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/spnsim/spnsim/arima"
	"github.com/spnsim/spnsim/internal/analysis/series"
	"github.com/spnsim/spnsim/internal/support/lossless"
	"github.com/spnsim/spnsim/internal/support/slice"
)

// barReach is how many characters stand for a correlation of 1.
const barReach = 15

// Correlations shows the analyses of series.
func Correlations(analyses []series.Analysis) View {
	return View{
		json:    analyses,
		records: func() [][]string { return analysisRecords(analyses) },
		text:    func() string { return paragraphs(slice.Map(analyses, analysisText)...) },
	}
}

func orNaN(x *float64) float64 {
	if x == nil {
		return math.NaN()
	}
	return *x
}

func orderName(a series.Analysis) string {
	return arima.Order{P: a.Order[0], D: a.Order[1], Q: a.Order[2]}.String()
}

func analysisText(a series.Analysis) string {
	fit := &table{columns: []column{label("model"), {orderName(a), prose}}, keys: 1}
	add := func(name string, digits int, values ...float64) {
		if !slices.ContainsFunc(values, finite) {
			return
		}
		largest := slices.Max(slice.Map(values, math.Abs))
		fit.add(name, strings.Join(slice.Map(values, func(x float64) string {
			if math.Abs(x) < largest*1e-12 { // a rounding error
				x = 0
			}
			return significant(x, digits)
		}), ", "))
	}
	add("AR", 4, a.AR...)
	add("MA", 4, a.MA...)
	add("mean", 6, orNaN(a.Mean))
	add("noise variance", 6, orNaN(a.Sigma2))
	add("AIC", 6, orNaN(a.AIC))
	add("Ljung-Box p", 3, orNaN(a.LjungBoxP))
	add("forecast", 6, slice.Map(a.Forecast, orNaN)...)
	return paragraphs(lagsText(a), fit.String())
}

// lagsText returns the heading and the correlations. With gaps, each lag has its own pairs and so its own band.
func lagsText(a series.Analysis) string {
	noise := 1.96 / math.Sqrt(float64(a.N))
	heading := fmt.Sprintf("%s: %s; # marks what lies beyond white noise's 95%% band, ±%s", a.Name, Counted(a.N, "value"), significant(noise, 2))
	lags := &table{columns: []column{{"lag", decimal}, {"ACF", decimal}, label(""), {"PACF", decimal}, label("")}, keys: 1}
	if a.Missing > 0 {
		heading = fmt.Sprintf("%s: %s, and %s missing; # marks what lies beyond its lag's 95%% band",
			a.Name, Counted(a.N, "value"), Count(a.Missing))
		lags.columns = slices.Insert(lags.columns, 1, column{"pairs", decimal})
	}
	for i := range a.ACF {
		row := []string{fmt.Sprint(i + 1)}
		acfBand, pacfBand := noise, noise
		if a.Missing > 0 {
			row = append(row, Count(a.Pairs[i]))
			acfBand, pacfBand = a.ACFBand[i], a.PACFBand[i]
		}
		lags.add(append(row, fixed(a.ACF[i], 3), bar(a.ACF[i], acfBand), fixed(a.PACF[i], 3), bar(a.PACF[i], pacfBand))...)
	}
	return paragraphs(line(heading), lags.String())
}

// bar draws a correlation on either side of an axis.
func bar(r, noise float64) string {
	ink := "."
	if math.Abs(r) > noise {
		ink = "#"
	}
	var drawn string
	if finite(r) {
		drawn = strings.Repeat(ink, int(math.Round(min(1, math.Abs(r))*barReach)))
	}
	if r < 0 {
		return fmt.Sprintf("%*s|", barReach, drawn)
	}
	return fmt.Sprintf("%*s|%s", barReach, "", drawn)
}

func analysisRecords(analyses []series.Analysis) [][]string {
	records := [][]string{{"series", "kind", "lag", "value"}}
	for _, a := range analyses {
		one := func(kind string, value float64) {
			records = append(records, []string{lossless.CellText(a.Name), kind, "", exact(value)})
		}
		list := func(kind string, values []float64) {
			for i, value := range values {
				records = append(records, []string{lossless.CellText(a.Name), kind, fmt.Sprint(i + 1), exact(value)})
			}
		}
		one("n", float64(a.N))
		list("acf", a.ACF)
		list("pacf", a.PACF)
		for i, kind := range []string{"p", "d", "q"} {
			one(kind, float64(a.Order[i]))
		}
		list("ar", a.AR)
		list("ma", a.MA)
		one("mean", orNaN(a.Mean))
		one("sigma2", orNaN(a.Sigma2))
		one("aic", orNaN(a.AIC))
		one("ljung_box_p", orNaN(a.LjungBoxP))
		list("forecast", slice.Map(a.Forecast, orNaN))
		if a.Missing > 0 {
			one("missing", float64(a.Missing))
			list("pairs", slice.Map(a.Pairs, func(n int) float64 { return float64(n) }))
			list("acf_band", a.ACFBand)
			list("pacf_band", a.PACFBand)
		}
	}
	return records
}
