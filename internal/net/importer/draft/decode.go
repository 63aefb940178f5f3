package draft

import (
	"bytes"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/htmlindex"

	"github.com/spnsim/spnsim/internal/net/source"
	"github.com/spnsim/spnsim/internal/net/term"
	"github.com/spnsim/spnsim/internal/support/phrase"
	"github.com/spnsim/spnsim/internal/support/textfile"
)

// The first bytes of compressed files.
const (
	gzipMark = "\x1f\x8b"
	zipMark  = "PK\x03\x04"
)

// Decode returns the text of a file, in the encoding that it marks or, if it is XML, declares.
func Decode(file string, data []byte, maxSize int64) string {
	check := func(err error) {
		if err != nil {
			source.Abandon(source.InFile(file, err))
		}
	}
	check(textfile.CheckSize(int64(len(data)), maxSize))
	if bytes.HasPrefix(data, []byte(gzipMark)) || bytes.HasPrefix(data, []byte(zipMark)) {
		source.Raise(source.Position{File: file}, "the file is compressed", "unpack it, and open the net inside")
	}
	data, err := fromDeclaredEncoding(data)
	check(err)
	text, err := textfile.Decode(data)
	check(err)
	return text
}

// fromDeclaredEncoding leaves valid UTF-8 alone: editors save as UTF-8 without changing the declaration,
// and text in a code page is hardly ever valid by chance.
func fromDeclaredEncoding(data []byte) ([]byte, error) {
	declaration, _, _ := bytes.Cut(data[:min(len(data), 256)], []byte("?>"))
	_, after, declared := bytes.Cut(declaration, []byte("encoding"))
	if !declared || !bytes.HasPrefix(bytes.TrimSpace(declaration), []byte("<?xml")) || utf8.Valid(data) {
		return data, nil
	}
	name := strings.TrimLeft(string(after), "= \t\r\n\"'")
	name = name[:term.Span(name, func(r rune) bool { return r != '"' && r != '\'' })]
	if strings.HasPrefix(strings.ToLower(name), "utf") {
		return data, nil
	}
	encoding, err := htmlindex.Get(name)
	if err == nil {
		data, err = encoding.NewDecoder().Bytes(data)
	}
	if err != nil || bytes.ContainsRune(data, utf8.RuneError) {
		return nil, &textfile.Error{Line: 1, Cause: "the file cannot be read in the encoding that it declares, " + phrase.Quote(name),
			Remedy: "save it as UTF-8"}
	}
	return data, nil
}
