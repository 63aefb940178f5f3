package lossless

import (
	"math"
	"strconv"
	"strings"
)

// CellText puts an apostrophe before text that a spreadsheet would take for a formula. It does no quoting, and suits encoding/csv.
func CellText(text string) string {
	if lead := strings.TrimLeft(text, " \t\r\n"); lead != "" && strings.IndexByte("=+-@", lead[0]) >= 0 {
		return "'" + text
	}
	return text
}

// AppendCell appends text as one whole cell: as CellText gives it, and quoted where need be.
func AppendCell(row []byte, text string) []byte {
	text = CellText(text)
	if !strings.ContainsAny(text, ",;\"\t\r\n") && !strings.HasPrefix(text, " ") {
		return append(row, text...)
	}
	row = append(row, '"')
	row = append(row, strings.ReplaceAll(text, `"`, `""`)...)
	return append(row, '"')
}

// AppendNumber appends the shortest text that reads back exactly, and nothing for NaN.
func AppendNumber(row []byte, x float64) []byte {
	switch size := math.Abs(x); {
	case math.IsNaN(x):
		return row
	case size != 0 && size < 1e-6 || size >= 1e21:
		return strconv.AppendFloat(row, x, 'e', -1, 64)
	}
	return strconv.AppendFloat(row, x, 'f', -1, 64)
}
