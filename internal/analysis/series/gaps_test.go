package series

import (
	"encoding/json"
	"fmt"
	"math"
	"os"
	"slices"
	"strings"
	"testing"
)

func TestGapsKeepTheirPlaces(t *testing.T) {
	const one = "[1.5 NaN 2 4]"
	for _, c := range []struct {
		text       string
		selection  Selection
		want, said string // said is part of a note, or of a warning with "!" before it
	}{
		{"x\n1.5\nNA\n2\n4\n", Selection{}, one, `missing values: "NA"`},
		{"x\n1.5\n\"\"\n2\n4\n", Selection{}, one, ""},
		{"x\n1\nnan\n#N/A\n<NA>\nNULL\n-\n\\N\n#DIV/0!\n2\n", Selection{}, "[1 NaN NaN NaN NaN NaN NaN NaN 2]", `"nan", "#N/A"`},
		{"x\nNA\n1.5\nNA\n2\n4\n", Selection{}, one, "starts after 1 row"},
		{"x\n1.5\nNA\n2\n4\nNA\nNA\n", Selection{}, one, `f.csv:6: "x" ends here`},
		{"n,x\na,1.5\nb,\nc,2\nd,4\n", Selection{}, one, ""},
		{"n;x\na;1,5\nb;\nc;2\nd;4\n", Selection{}, one, ""},
		{"n\tx\na\t1.5\nb\t\nc\t2\nd\t4\n", Selection{}, one, ""},
		{"t value\n1 1.5\n2 NA\n3 2\n4 4\n", Selection{}, one, "NA"},
		{"t,value\n1,1.5\n2\n3,2\n4,4\n", Selection{}, one, "reading"},
		{"n,x,why\na,,off\nb,1.5,ok\nc,,off\nd,2,ok\ne,4,ok\n", Selection{}, one, `"x" starts after 1 row`},
		{"from,to,delta\n0,1,\n0,1,1.5\n0,1,\n0,1,2\n0,1,4\n", Selection{}, one, ""},

		// Mostly gaps.
		{"t,x\n1,5\n2,\n3,\n4,\n5,\n6,7\n", Selection{}, "[5 NaN NaN NaN NaN 7]", `reading "x"`},
		{"1,5\n2,\n3,\n4,\n5,\n6,7\n", Selection{Column: "2"}, "[5 NaN NaN NaN NaN 7]", ""},
		{"day;x\n1.1.2024;5\n2.1.2024;\n3.1.2024;\n4.1.2024;\n5.1.2024;7\n", Selection{}, "[5 NaN NaN NaN 7]", ""},

		// Blank rows.
		{"x\n1.5\n\n2\n4\n", Selection{}, one, "!f.csv:3: blank rows, from this one on, are read as missing"},
		{"x\r\n1.5\r\n \r\n2\r\n4\r\n", Selection{}, one, "!f.csv:3: blank rows"},
		{"x\n1.5\n\n2\n4\n", Selection{BlankRows: "gap"}, one, ""},
		{"x\n1.5\n\n2\n4\n", Selection{BlankRows: "skip"}, "[1.5 2 4]", ""},
		{"\nx\n\n1.5\n2\n4\n\n\n", Selection{}, "[1.5 2 4]", ""},
		{"x\n\n1.5\n\n2\n\n4\n", Selection{}, "[1.5 2 4]", "are skipped"},
		{"a,b\n7,1.5\n,\n,2\n3,4\n", Selection{Column: "b"}, one, "!f.csv:3: blank rows"},
		{"a,b\n7,1.5\n,\n,2\n3,4\n", Selection{Column: "a"}, "[7 NaN NaN 3]", "!f.csv:3: blank rows"},
		{"a,b\n7,1.5\n\n1,2\n3,4\n", Selection{Column: "b"}, "[1.5 2 4]", ""},
		{"t,value\n1,1.5\n,\n2,2\n3,4\n", Selection{}, "[1.5 2 4]", "are skipped"},
		{"t,value\n1,1.5\n,\n2,2\n3,4\n", Selection{BlankRows: "gap"}, one, "reading"},
	} {
		got, said, err := Read("f.csv", []byte(c.text), c.selection)
		if err != nil || fmt.Sprint(got[0].Values) != c.want {
			t.Errorf("%q, %+v: got %v, %v", c.text, c.selection, got, err)
			continue
		}
		all := strings.Join(append([]string{strings.Join(said, "\n")}, got[0].Warnings...), "!")
		if !strings.Contains(all, c.said) || c.said == "" && all != "" || strings.HasPrefix(c.said, "!") != (len(got[0].Warnings) > 0) {
			t.Errorf("%q, %+v: said %q, want %q", c.text, c.selection, all, c.said)
		}
	}
}

func TestWhatIsNoGap(t *testing.T) {
	for text, want := range map[string]string{
		"x\n1\nInf\n2\n":                       `f.csv:3: "Inf" in "x" is not a finite number`,
		"n,x\na,1\nsecond week\nb,2\nc,3\n":    "f.csv:3: the row has too few cells",
		"t a value\n1 5 6\n2  7\n3 8 9\n4 1 1": "f.csv:3: the row has too few cells",
		"value\nNA\nNA\n":                      `"value" has no values`,
	} {
		if got, _, err := Read("f.csv", []byte(text), Selection{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, %v; want %s", text, got, err, want)
		}
	}
}

func TestColumnIsFoundBehindALongGap(t *testing.T) {
	for row, text := range map[string]string{"%d,%s\n": "t,x\n", "day %d;%s\n": "t;x\n"} {
		for i, cell := range append(make([]string, 2*sampleRows), "5", "", "7") {
			text += fmt.Sprintf(row, i, cell)
		}
		got, _, err := Read("f.csv", []byte(text), Selection{})
		if err != nil || got[0].Name != "x" || fmt.Sprint(got[0].Values) != "[5 NaN 7]" {
			t.Errorf("%q: got %.80v, %v", row, fmt.Sprint(got), err)
		}
	}
}

// The figures are those of R's acf with na.pass, and of its arima with method "ML".
func TestFileWithGapsAgreesWithR(t *testing.T) {
	data, err := os.ReadFile("testdata/gaps.csv")
	if err != nil {
		t.Fatal(err)
	}
	all, _, err := Read("gaps.csv", data, Selection{Column: "level"})
	if err != nil {
		t.Fatal(err)
	}
	a, err := Analyse(all[0], Options{})
	if err != nil || a.N != 3001 || a.Missing != 996 || a.Order != [3]int{1, 0, 0} || len(a.Warnings) > 0 {
		t.Fatalf("got %+v, %v", a, err)
	}
	if got := fmt.Sprintf("%.8f %.4f %.5f %.2f", a.ACF[0], a.AR[0], *a.Sigma2, *a.AIC); got != "0.80388575 0.8024 0.94547 8775.16" {
		t.Errorf("got %s", got)
	}
}

func TestFiguresThatGapsRuleOut(t *testing.T) {
	no := math.NaN()
	for _, c := range []struct {
		cycle []float64
		want  []string
	}{
		{[]float64{1, no, 5, no, 2, no, 9, no}, []string{`"acf":[null,-0.`, `"pacf":[null,null,null]`, `"pairs":[0,40,0]`, "no ACF at lag 1, 3,", "neighbours"}},
		{[]float64{1, 2, no, no, no, 4, 3, no, no, no}, []string{`"missing":60`, "60 of its 101 values are missing"}},
		// Neighbours are alike, and yet values two apart are opposed.
		{[]float64{5, 5, no, no, -5, -5, no, no, 5, no, -5, no, no}, []string{"no PACF from lag 2 on", "not positive definite"}},
	} {
		a, err := Analyse(Series{Name: "x", Values: append(slices.Repeat(c.cycle, 10), 3)}, Options{Lags: 3})
		if err != nil {
			t.Fatal(err)
		}
		got, err := json.Marshal(a)
		for _, want := range c.want {
			if err != nil || !strings.Contains(string(got), want) {
				t.Errorf("got %s, %v; want %s", got, err, want)
			}
		}
	}
}
