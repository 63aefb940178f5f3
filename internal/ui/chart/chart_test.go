package chart

import (
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"image/png"
	"io"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// texts draws a figure, checks that it is sound XML of harmless elements with
// finite coordinates, and returns its texts.
func texts(t *testing.T, f Figure) []string {
	t.Helper()
	var b bytes.Buffer
	if err := Write(&b, f, SVG); err != nil {
		t.Fatal(err)
	}
	if !strings.HasPrefix(b.String(), "<svg ") || b.Len() > 1<<20 {
		t.Fatalf("%d bytes that start with %.20q", b.Len(), b.String())
	}
	var all []string
	for decoder := xml.NewDecoder(&b); ; {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return all
		}
		if err != nil {
			t.Fatal(err)
		}
		switch token := token.(type) {
		case xml.StartElement:
			if !slices.Contains([]string{"svg", "title", "g", "path", "text"}, token.Name.Local) {
				t.Errorf("unexpected element %s", token.Name.Local)
			}
			for _, a := range token.Attr {
				if strings.Contains(a.Value, "NaN") || strings.Contains(a.Value, "Inf") {
					t.Fatalf("%s=%.80q", a.Name.Local, a.Value)
				}
			}
		case xml.CharData:
			all = append(all, string(token))
		}
	}
}

// everyKind returns a figure of each kind made of one text and some values.
func everyKind(s string, v []float64) []Figure {
	reversed := slices.Clone(v)
	slices.Reverse(reversed)
	var bars []Bar
	for i := range v {
		bars = append(bars, Bar{s, v[i], reversed[i], v[i]})
	}
	line := []Line{{s, v, reversed, v, reversed}}
	stacks := []Group{{s, []Stack{{s, s, v}}}}
	return []Figure{
		Correlograms{{s, s, v, v[:min(len(v), 50)], nil}},
		Lines{s, s, s, false, false, line},
		Lines{s, s, s, true, true, line},
		Histogram{s, s, s, v, reversed},
		Bars{s, s, bars},
		Shares{s, s, []string{s, s, s}, false, stacks},
		Shares{s, s, []string{s, s, s}, true, stacks},
	}
}

func TestAwkwardValues(t *testing.T) {
	nan, inf := math.NaN(), math.Inf(1)
	for _, v := range [][]float64{
		nil, {0}, {5}, {-5, -5}, {nan}, {inf, -inf}, {1, nan, 2, inf, 3}, {1e300, -1e300}, {1e300, 1e-300}, {1e300},
		{math.MaxFloat64, 1}, {5e-324, 0}, {1e-300, 2e-300}, {1e15, 1e15 + 1}, {1e17}, {1, 1 + 1e-11}, {1, 1 + 1e-15},
	} {
		for _, f := range everyKind("name", v) {
			if got := texts(t, f); !slices.Contains(got, "name") {
				t.Errorf("%T of %v lost its title", f, v)
			}
		}
	}
}

func TestTextStaysText(t *testing.T) {
	for _, f := range everyKind("<script>&\"é\x00\xff\n</svg>", []float64{1, 2}) {
		if got := texts(t, f); !slices.Contains(got, "<script>&\"é\ufffd\ufffd </svg>") {
			t.Errorf("%T has %q", f, got)
		}
	}
}

func TestLongTextKeepsItsEnds(t *testing.T) {
	style := lettering(10, ink)
	got := fit(style, "queue"+strings.Repeat("x", 1e5)+"[17]", 150)
	if !strings.HasPrefix(got, "queue") || !strings.HasSuffix(got, "[17]") || style.Width(got) > 150 {
		t.Errorf("got %q", got)
	}
}

func TestCrowdedFiguresSayWhatTheyOmit(t *testing.T) {
	if got := texts(t, Bars{Bars: make([]Bar, 500)}); !slices.Contains(got, "The first 120 of 500 bars are shown.") {
		t.Errorf("got %q", got[len(got)-5:])
	}
}

func TestThinningKeepsASpike(t *testing.T) {
	l := Line{X: make([]float64, 100_000), Y: make([]float64, 100_000)}
	for i := range l.X {
		l.X[i] = float64(i)
	}
	l.Y[54_321] = 7
	a := area{x: &axis{}, y: &axis{}}
	kept := a.thin(l.vertices(a.x, a.y))
	if len(kept) > maxPoints+2 || !slices.Contains(kept, vertex{54_321, 7, 7, 7}) {
		t.Errorf("%d points, or no spike", len(kept))
	}
}

func TestLongSeriesShowsItsLocalMean(t *testing.T) {
	values := slices.Repeat([]float64{0, 0, 0, 8}, 5000)
	if !slices.Contains(texts(t, Correlograms{{Values: values}}), "The series and its local mean") {
		t.Error("no local mean")
	}
	for _, v := range localMeans(Line{X: make([]float64, len(values)), Y: values}.vertices(&axis{}, &axis{})) {
		if math.Abs(v.y-2) > 1e-9 {
			t.Fatalf("a local mean of %v", v.y)
		}
	}
}

func TestPanels(t *testing.T) {
	var f Panels
	for i := range maxPanels + 1 {
		f = append(f, Bars{Title: fmt.Sprint("measure ", i), Bars: []Bar{{Value: 1}}})
	}
	got := texts(t, f)
	if !slices.Contains(got, "measure 11") || slices.Contains(got, "measure 12") ||
		!slices.Contains(got, "The first 12 of 13 panels are shown.") {
		t.Errorf("got %q", got)
	}
}

func TestTicks(t *testing.T) {
	for want, a := range map[string]axis{
		"0 0.2 0.4 0.6 0.8 1.0": {low: 0, high: 1},
		"−1 0 1":                {low: -1.2, high: 1.2, whole: true},
		"1e−9 2e−9 3e−9 4e−9":   {low: 0.5e-9, high: 4.2e-9},
		"1 10 100 1000":         {low: 1, high: 1024, log: true},
	} {
		var labels []string
		for _, tick := range a.roundTicks(5) {
			labels = append(labels, tick.label)
		}
		if got := strings.Join(labels, " "); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestPNG(t *testing.T) {
	format, err := FormatOf("plots/ACF.PNG")
	if err != nil {
		t.Fatal(err)
	}
	var b bytes.Buffer
	if err := Write(&b, gallery()["bars"], format); err != nil {
		t.Fatal(err)
	}
	if config, err := png.DecodeConfig(&b); err != nil || config.Width != 1500 {
		t.Errorf("got %+v, %v", config, err)
	}
	if _, err := FormatOf("acf.pdf"); err == nil {
		t.Error("a PDF was accepted")
	}
}

// TestGallery also saves its figures in $SPNSIM_GALLERY, to be looked at.
func TestGallery(t *testing.T) {
	want := map[string]string{
		"acf": "Partial autocorrelation", "transient": "infected", "sweep": "servers = 4",
		"histogram": "tokens", "bars": "0.447 [0.431, 0.463]", "shares": "100%",
	}
	for name, f := range gallery() {
		if !slices.Contains(texts(t, f), want[name]) {
			t.Errorf("%s lacks %q", name, want[name])
		}
		dir := os.Getenv("SPNSIM_GALLERY")
		if dir == "" {
			continue
		}
		for format, extension := range map[Format]string{SVG: ".svg", PNG: ".png"} {
			var b bytes.Buffer
			if err := errors.Join(Write(&b, f, format), os.WriteFile(filepath.Join(dir, name+extension), b.Bytes(), 0o644)); err != nil {
				t.Fatal(err)
			}
		}
	}
}

func sampled(name string, xs []float64, f func(float64) float64) Line {
	l := Line{Name: name, X: xs}
	for _, x := range xs {
		y := f(x)
		l.Y, l.Low, l.High = append(l.Y, y), append(l.Low, 0.92*y), append(l.High, 1.08*y)
	}
	return l
}

// gallery returns made-up data in the shapes that reports have.
func gallery() map[string]Figure {
	random := rand.New(rand.NewPCG(1, 2))
	acf := Correlogram{Title: "Channel 0:1", Note: "600 values, ARIMA(1,0,0)", Values: []float64{0}}
	for i := range 599 {
		acf.Values = append(acf.Values, -0.7*acf.Values[i]+random.NormFloat64())
	}
	var times []float64
	for lag := range 20 {
		acf.ACF = append(acf.ACF, math.Pow(-0.7, float64(lag+1)))
		acf.PACF = append(acf.PACF, 0.04*random.NormFloat64())
		times = append(times, float64(lag))
	}
	acf.PACF[0] = -0.7
	tokens := sampled("", times, func(x float64) float64 { return 0.25 * math.Pow(0.75, x) })
	sweep := Lines{Title: "Queue length against load", XLabel: "load", YLabel: "waiting", Points: true}
	for servers := 1.0; servers <= 4; servers++ {
		sweep.Lines = append(sweep.Lines, sampled(fmt.Sprint("servers = ", servers), []float64{0.1, 0.3, 0.5, 0.6, 0.7, 0.8, 0.9},
			func(x float64) float64 { return x / (1 - x) / servers }))
	}
	shares := Shares{Title: "Where the time goes", Label: "share of time",
		Parts: []string{"simulation", "communication", "rollback", "blocking", "forecasting", "idle"}}
	for _, scenario := range []string{"DD", "SS"} {
		g := Group{Name: scenario}
		for _, name := range []string{"timewarp, LP 0", "timewarp, LP 1", "padoc:smoothing, LP 0", "padoc:smoothing, LP 1"} {
			r := 0.3 * random.Float64()
			g.Stacks = append(g.Stacks, Stack{name, "RPE 0.42", []float64{0.25, 0.3, r, 0.3 - r, 0.04, 0.11}})
		}
		shares.Groups = append(shares.Groups, g)
	}
	return map[string]Figure{
		"acf": Correlograms{acf}, "sweep": sweep, "shares": shares,
		"transient": Lines{Title: "An epidemic", XLabel: "time", YLabel: "people", Lines: []Line{
			sampled("infected", times, func(x float64) float64 { return 400 * math.Exp(-(x-8)*(x-8)/14) }),
			sampled("recovered", times, func(x float64) float64 { return 900 / (1 + math.Exp(5-x/2)) }),
		}},
		"histogram": Histogram{"Tokens in Queue", "tokens", "share of time", tokens.X, tokens.Y},
		"bars": Bars{"Measures", "value, with its 95% interval", []Bar{
			{"at_first", 0.447, 0.431, 0.463}, {"utilisation of the second machine", 0.81, 0.7, 0.92},
			{"exact", 0.25, 0, 0}, {"never", math.NaN(), 0, 0},
		}},
	}
}
