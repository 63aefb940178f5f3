package output

import (
	"math"
	"strings"
	"testing"

	"github.com/rivo/uniseg"
)

func TestTableAlignsPointsAndWideNames(t *testing.T) {
	tab := newTable([]string{"name"}, "value")
	tab.add("待ち行列", "1,200.5")
	tab.add("é\x1b[2J\n", "0.25")
	tab.add("n", absent)
	want := `name           value
待ち行列    1,200.5
é\x1b[2J\n      0.25
n               -
`
	if got := tab.String(); got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}

func TestWideTableIsCutAndKeepsEveryCell(t *testing.T) {
	var titles, cells []string
	for letter := 'a'; letter <= 'z'; letter++ {
		titles = append(titles, strings.Repeat(string(letter), 10))
		cells = append(cells, "1")
	}
	tab := newTable([]string{"key"}, titles...)
	tab.add(append([]string{"row"}, cells...)...)
	text := tab.String()
	checkFits(t, text)
	if parts := strings.Count(text, "row"); parts != 4 || strings.Count(text, "1") != len(cells) {
		t.Errorf("want 4 parts with %d cells in all, got\n%s", len(cells), text)
	}
}

func TestProseWraps(t *testing.T) {
	tab := &table{columns: []column{label("net"), {"description", prose}}, keys: 1}
	tab.add("ring", strings.Repeat("word ", 50))
	text := tab.String()
	checkFits(t, text)
	if strings.Count(text, "word") != 50 || strings.Count(text, "\n      word") != 2 {
		t.Errorf("want 50 words on 3 indented lines, got\n%s", text)
	}
}

func checkFits(t *testing.T, text string) {
	t.Helper()
	for line := range strings.Lines(text) {
		if uniseg.StringWidth(line) > pageWidth {
			t.Errorf("too wide: %s", line)
		}
	}
}

func TestDigitsFollowTheInterval(t *testing.T) {
	nan := math.NaN()
	for _, test := range []struct {
		value, half float64
		want        string
	}{
		{0.447123, 0.016, "0.447 0.431 0.463"},
		{0.447123, 0.00016, "0.44712 0.44696 0.44728"},
		{123456.789, 250, "123457 123207 123707"},
		{-0.0001, 0.5, "0.00 -0.50 0.50"},
		{1.23456e-9, 2e-11, "1.235e-09 1.215e-09 1.255e-09"},
		{9, 0, "9 9 9"},
		{4.0 / 9, 1e-15, "0.444444 0.444444 0.444444"},
		{1234567.8, nan, "1234568 - -"},
		{3e20, nan, "3e+20 - -"},
		{2.5e-300, nan, "2.5e-300 - -"},
		{nan, nan, "- - -"},
	} {
		cells := intervalCells(test.value, test.value-test.half, test.value+test.half)
		if got := strings.Join(cells, " "); got != test.want {
			t.Errorf("%v ± %v: got %s, want %s", test.value, test.half, got, test.want)
		}
	}
}

func TestCount(t *testing.T) {
	for n, want := range map[int]string{0: "0", 999: "999", 1000: "1,000", -123456: "-123,456", 1234567: "1,234,567"} {
		if got := Count(n); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestSpeedSuitsItsSize(t *testing.T) {
	for perSecond, want := range map[float64]string{0.5: "0.5", 2680.4: "2,680", 5.384e6: "5.38 million"} {
		if got := speed(perSecond); got != want {
			t.Errorf("%v gave %q, want %q", perSecond, got, want)
		}
	}
}
