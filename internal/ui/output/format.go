package output

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"io"

	"github.com/spnsim/spnsim/internal/support/lossless"
)

// Format is how results are written.
type Format string

// The formats.
const (
	Table Format = "table"
	JSON  Format = "json"
	CSV   Format = "csv"
)

// View is a result that can be written in every format.
type View struct {
	text    func() string
	json    any
	records func() [][]string // the header first
}

// Write writes the view in a format.
func (v View) Write(w io.Writer, format Format) error {
	switch format {
	case JSON:
		text, err := indented(v.json, "")
		if err == nil {
			_, err = w.Write(text)
		}
		return err
	case CSV:
		return writeCSV(w, v.records()...)
	}
	_, err := io.WriteString(w, v.text())
	return err
}

// indented returns value as JSON that ends in a newline.
func indented(value any, prefix string) ([]byte, error) {
	text := bytes.NewBufferString(prefix)
	encoder := json.NewEncoder(text)
	encoder.SetIndent(prefix, "  ")
	encoder.SetEscapeHTML(false)
	err := encoder.Encode(value)
	return text.Bytes(), err
}

func writeCSV(w io.Writer, records ...[]string) error { return csv.NewWriter(w).WriteAll(records) }

// exact writes a CSV cell that reads back as x, or an empty one if x is not finite.
func exact(x float64) string {
	if !finite(x) {
		return ""
	}
	return string(lossless.AppendNumber(nil, x))
}

// nullable is a number that is null in JSON if it is not finite.
type nullable float64

func (n nullable) MarshalJSON() ([]byte, error) {
	if !finite(float64(n)) {
		return []byte("null"), nil
	}
	return json.Marshal(float64(n))
}
