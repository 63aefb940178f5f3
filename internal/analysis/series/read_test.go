package series

import (
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/spnsim/spnsim/arima"
	"github.com/spnsim/spnsim/petri"
)

func inUTF16(text string) string {
	b := []byte{0xff, 0xfe}
	for _, unit := range utf16.Encode([]rune(text)) {
		b = append(b, byte(unit), byte(unit>>8))
	}
	return string(b)
}

// forms all hold 1.5, -2 and 1234.25.
var forms = map[string]string{
	"plain":              "x\n1.5\n-2\n1234.25\n",
	"no header":          "1.5\n-2\n1234.25",
	"BOM and CRLF":       "\ufeffx\r\n1.5\r\n-2\r\n1234.25\r\n",
	"UTF-16":             inUTF16("name\tx\r\na\t1.5\r\nb\t-2\r\nc\t1234.25\r\n"),
	"code page":          "dur\xe9e\n1.5\n-2\n1234.25\n",
	"decimal comma":      "x\n1,5\n-2\n1234,25\n",
	"comma, no header":   "1,5\n-2\n1234,25\n",
	"padded, no header":  "1,50\n-2,00\n1234,25\n",
	"quoted comma":       "name,x\na,\"1,5\"\nb,-2\nc,\"1.234,25\"\n",
	"semicolons":         "name;x\na, b;1,5\nb;-2\nc;1.234,25\n",
	"trailing separator": "x;\n1,5;\n-2;\n1234,25;\n",
	"thousands":          "x\n1.5\n-2\n\"1,234.25\"\n",
	"bare thousands":     "x\n1.5\n-2\n1,234.25\n",
	"spaced thousands":   "the wait\n1,5\n−2\n1 234,25\n",
	"Swiss":              "x\n+1.5\n-2e0\n1'234.25\n",
	"declared":           "sep=:\nname:x\na:1.5\nb:-2\nc:1234.25\n",
	"blank rows":         "\n,\nname,x\n\na,1.5\n , \nb,-2\nc,1234.25\n,\n",
	"title":              "Run \"7\"; 2024\nSeed,12\n\nname,x\na,1.5\nb,-2\nc,1234.25\n",
	"title, one column":  "Waits, in seconds\n\nx\n1,5\n-2\n1234,25\n",
	"row numbers":        ",x\n0,1.5\n1,-2\n2,1234.25\n",
	"capitals":           "TIME, VALUE\n0.1, 1.5\n0.7, -2\n0.9, 1234.25\n",
	"spaces":             "# t value\n 0.1   1.5\n 0.7    -2\n 0.9 1234.25\n",
	"total":              "name,x\na,1.5\nb,-2\nc,1234.25\nTotal,1233.75\n",
	"note of two lines":  "name,x\n\"a\nb\",1.5\nb,-2\nc,1234.25\n",
	"shorter column":     "t,value\n1,1.5\n2,-2\n3,1234.25\n4,\n",
	"trace":              "From;To;Delta\n0;1;\n0;1;1,5\n0;1;-2\n0;1;1234,25\n",
}

func TestFormsGiveOneSeries(t *testing.T) {
	for name, text := range forms {
		got, _, err := Read("f.csv", []byte(text), Selection{})
		if err != nil || len(got) != 1 || !slices.Equal(got[0].Values, []float64{1.5, -2, 1234.25}) {
			t.Errorf("%s: got %v, %v", name, got, err)
		}
	}
}

const trace = `from,to,seq,timestamp,delta,straggler,forecast,confidence,clock
10,2,0,1,,0,,,0.1
2,10,0,9,,0,,,0.2
10,2,1,10,9,0,1,0.3,0.3
2,10,1,8,-1,1,9,0.3,0.4
10,2,2,10,0,0,19,0.4,0.5
3,2,0,4,,0,,,0.6
`

func TestSelection(t *testing.T) {
	for _, c := range []struct {
		text      string
		selection Selection
		want      []Series
		note      string
	}{
		{trace, Selection{}, []Series{{Name: "2:10", Values: []float64{-1}}, {Name: "10:2", Values: []float64{9, 0}}}, `"3:2" has no values`},
		{trace, Selection{Channel: "10:2"}, []Series{{Name: "10:2", Values: []float64{9, 0}}}, ""},
		{trace, Selection{Channel: "10:2", Column: "TimeStamp"}, []Series{{Name: "10:2 timestamp", Values: []float64{1, 10, 10}}}, ""},
		{"1,5\n2,7\n", Selection{Column: "2"}, []Series{{Name: "column 2", Values: []float64{5, 7}}}, ""},
		{"1,5\n2,7\n", Selection{Decimal: "comma"}, []Series{{Name: "column 1", Values: []float64{1.5, 2.7}}}, ""},
		{"a,b\n1,5\n2,7\n", Selection{Column: "B"}, []Series{{Name: "b", Values: []float64{5, 7}}}, ""},
		{"name,2023,2024\na,1,5\nb,2,7\n", Selection{Column: "2024"}, []Series{{Name: "2024", Values: []float64{5, 7}}}, ""},
		{"x\n1,234\n", Selection{Decimal: "point"}, []Series{{Name: "x", Values: []float64{1234}}}, ""},
		{"x\n1.234\n", Selection{}, []Series{{Name: "x", Values: []float64{1.234}}}, ""},
		{"a;b\n0,5;1.234\n", Selection{Column: "b"}, []Series{{Name: "b", Values: []float64{1234}}}, ""},
		{"a;b\nq;1,234\n", Selection{}, []Series{{Name: "b", Values: []float64{1.234}}}, "give --decimal point"},
		{"Waits\nx\n1\n", Selection{}, []Series{{Name: "x", Values: []float64{1}}}, `from "Waits", as a title`},
	} {
		got, notes, err := Read("f.csv", []byte(c.text), c.selection)
		if err != nil || !reflect.DeepEqual(got, c.want) {
			t.Errorf("%q, %+v: got %v, %v", c.text, c.selection, got, err)
		}
		if all := strings.Join(notes, "\n"); !strings.Contains(all, c.note) || c.note == "" && all != "" {
			t.Errorf("%q: notes %q, want %q", c.text, notes, c.note)
		}
	}
}

func TestRefusals(t *testing.T) {
	for _, c := range []struct {
		text      string
		selection Selection
		want      string
	}{
		{"", Selection{}, "f.csv: the file holds no numbers"},
		{"x\n", Selection{}, "holds no numbers"},
		{"x\n1\noops\n2\n3\n", Selection{}, `f.csv:3: "oops" in "x" is not a finite number`},
		{"x\n1.2.3\n1\n2\n", Selection{}, `f.csv:2: "1.2.3"`},
		{"value\noops\n1\n2\n", Selection{}, `f.csv:2: "oops"`},
		{"t,x\n1,oops\n2,5\n3,7\n4,1\n", Selection{}, `f.csv:2: "oops"`},
		{"x\n1\n2\n1e999\n", Selection{}, `f.csv:4: "1e999"`},
		{"n,x\na,1\nb,2,5\nc,2\n", Selection{}, "f.csv:3: the row has 3 cells"},
		{"x,n\n1,a\n2,\"b\n3,c\n", Selection{}, "f.csv:3: a quote opens here"},
		{"x\n1,234\n999\n", Selection{}, `f.csv:2: "1,234" is ambiguous`},
		{"x\n999\n1.234\n", Selection{}, "--decimal point for 1.234, or --decimal comma for 1234"},
		{"x\n1,5\n2.5\n", Selection{}, `"2.5" on line 3 has a decimal point, but "1,5" on line 2`},
		{"x\n1.5\n", Selection{Decimal: "comma"}, `f.csv:2: "1.5" does not have the decimal mark ','`},
		{"1,5\n2,7\n", Selection{}, `f.csv:1: "1,5" may be one number or 2 columns`},
		{"a,b\n1,5\n2,7\n", Selection{}, `give --column one of "a", "b"`},
		{"a,b\n1,5\n", Selection{Column: "c"}, `there is no column "c"`},
		{"a,a\n1,5\n", Selection{Column: "a"}, `2 columns are named "a"`},
		{"x\n1\n", Selection{Channel: "0:1"}, "only an arrival trace has channels"},
		{trace, Selection{Channel: "0:1"}, `one of "2:10", "3:2", "10:2"`},
		{trace, Selection{Channel: "7"}, "is not FROM:TO"},
		{trace + "x,2,3,11,1,0\n", Selection{}, "f.csv:8: from and to must be LP numbers"},
		{"from,to,delta\n0,1,\n", Selection{}, "trace a longer run"},
		{"n,x\na,about 12\nb,2\nc,3\n", Selection{}, `f.csv:2: "about 12"`},
		{strings.Repeat("1,", maxLine), Selection{}, "f.csv:1: the line is longer"},
	} {
		got, _, err := Read("f.csv", []byte(c.text), c.selection)
		if _, ok := errors.AsType[*petri.Error](err); !ok || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%.60q: got %v, %v; want %s", c.text, got, err, c.want)
		}
	}
}

func TestFaultBeyondTheSample(t *testing.T) {
	_, _, err := Read("f.csv", []byte("x\n"+strings.Repeat("1.5\n", 2*sampleRows)+"oops\n"), Selection{})
	if want := fmt.Sprintf("f.csv:%d:", 2*sampleRows+2); err == nil || !strings.HasPrefix(err.Error(), want) {
		t.Errorf("got %v, want %s", err, want)
	}
}

func TestAnalysisAsJSON(t *testing.T) {
	a, err := Analyse(Series{Name: "x", Values: []float64{3, 3, 3}}, Options{})
	if err != nil {
		t.Fatal(err)
	}
	got, err := json.Marshal(a)
	want := `{"name":"x","n":3,"acf":[0,0],"pacf":[0,0],"order":[0,0,0],"ar":[],"ma":[],` +
		`"mean":3,"sigma2":0,"aic":null,"ljung_box_p":1,"forecast":[3,3,3,3,3]}`
	if err != nil || string(got) != want {
		t.Errorf("got %s, %v", got, err)
	}
}

func TestExactPatternForecastsTrueZeros(t *testing.T) {
	a, err := Analyse(Series{Name: "x", Values: slices.Repeat([]float64{8, 0, 1, 0}, 1111)[1:]}, Options{})
	if err != nil || *a.Forecast[1] != 0 || *a.Forecast[3] != 0 {
		t.Errorf("got %+v, %v", a, err)
	}
}

func TestOptions(t *testing.T) {
	order, err := ParseOrder("(1, 1, 0)")
	if err != nil || *order != (arima.Order{P: 1, D: 1}) {
		t.Fatalf("got %v, %v", order, err)
	}
	s := Series{Name: "x", Values: []float64{1, 4, 2, 8, 5, 7}}
	if a, err := Analyse(s, Options{Lags: 2, Order: order}); err != nil || a.Order != [3]int{1, 1, 0} || a.Mean != nil || len(a.PACF) != 2 {
		t.Errorf("got %+v, %v", a, err)
	}
	for _, options := range []Options{{Lags: -1}, {Lags: MaxLags + 1}, {Order: &arima.Order{P: 5}}} {
		if _, err := Analyse(s, options); err == nil {
			t.Errorf("%+v was accepted", options)
		}
	}
	for _, text := range []string{"1,0", "1,0,-1", "a,b,c"} {
		if _, err := ParseOrder(text); err == nil {
			t.Errorf("%q was accepted", text)
		}
	}
}

func FuzzRead(f *testing.F) {
	for _, text := range forms {
		f.Add([]byte(text), "", "")
	}
	f.Add([]byte(trace), "clock", "10:2")
	f.Fuzz(func(t *testing.T, data []byte, column, channel string) {
		all, _, err := Read("f.csv", data, Selection{Column: column, Channel: channel})
		if _, ok := errors.AsType[*petri.Error](err); ok == (len(all) > 0) {
			t.Fatalf("got %v, %v", all, err)
		}
		for _, s := range all {
			if math.IsNaN(s.Values[0]) || math.IsNaN(s.Values[len(s.Values)-1]) {
				t.Fatalf("got %v", s)
			}
			a, err := Analyse(s, Options{})
			if err != nil {
				t.Fatal(err)
			}
			if _, err := json.Marshal(a); err != nil {
				t.Fatal(err)
			}
		}
	})
}
