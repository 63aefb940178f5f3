package textfile

import (
	"errors"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

func TestEveryEncodingGivesTheSameText(t *testing.T) {
	const want = "café: 5 €\n\npääsääntö: “x” ————\n"
	for _, to := range []encoding.Encoding{
		unicode.UTF8, unicode.UTF8BOM, charmap.Windows1252,
		unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM),
		unicode.UTF16(unicode.BigEndian, unicode.UseBOM), unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM),
		utf32.UTF32(utf32.LittleEndian, utf32.UseBOM), utf32.UTF32(utf32.BigEndian, utf32.UseBOM),
	} {
		for _, ending := range []string{"\n", "\r\n", "\r", "\r\r\n"} {
			data, err := to.NewEncoder().Bytes([]byte(strings.ReplaceAll(want, "\n", ending)))
			if err != nil {
				t.Fatal(err)
			}
			if got, err := Decode(data); got != want {
				t.Errorf("%v with %q: got %q, %v", to, ending, got, err)
			}
		}
	}
}

func TestWhatIsNotTextIsRefused(t *testing.T) {
	for data, want := range map[string]string{
		"name: a\nplaces\x00":           "line 2, column 7: the file holds a zero byte",
		"a: 1\nb: \xcf\xee\xf2\xee\xea": "line 2, column 4: this text is in neither",
		"a: \x83\x65\x83\x58\x83\x67":   "line 1, column 4: this text is in neither",
		"é: 1\ncaf\xe9: 2":              "line 2, column 4: this character is damaged",
		"\xff\xfea\x00\x00\xd8":         "line 1, column 2: this character is damaged",
	} {
		if _, err := Decode([]byte(data)); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", data, err, want)
		}
	}
}

type endless struct{}

func (endless) Read(p []byte) (int, error) { return len(p), nil }

func TestReadAllStopsAtTheLimit(t *testing.T) {
	if data, err := ReadAll(strings.NewReader("abc"), 3); string(data) != "abc" {
		t.Errorf("got %q, %v", data, err)
	}
	var fault *Error
	if _, err := ReadAll(endless{}, 1<<20); !errors.As(err, &fault) ||
		!strings.Contains(err.Error(), "1 MiB; raise it with Limits.MaxFileSize") {
		t.Errorf("got %v", err)
	}
}
