package phrase

import "testing"

func TestPrintable(t *testing.T) {
	const text = "é\x1b[2J\u202e\r\nb"
	if got, want := Printable(text), `é\x1b[2J\u202e\r\nb`; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
	if got, want := PrintableLines(text), `é\x1b[2J\u202e\r`+"\nb"; got != want || PrintableLines(got) != got {
		t.Errorf("got %q, want %q", got, want)
	}
}
