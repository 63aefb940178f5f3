package textfile

import (
	"bytes"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

const (
	byteOrderMark = "\ufeff"
	noBreakSpace  = 0xa0
	katakanaLead  = 0x83 // in Shift JIS, where the byte after it is mostly below 128; code page 1252 has the rare ƒ there
	saveAsUTF8    = "save the file as UTF-8 text"
)

// Decode returns data as UTF-8, with no byte-order mark and with every line ending in "\n". Its error is an *Error.
func Decode(data []byte) (string, error) {
	text := string(data)
	if from := detect(data); from != nil {
		if from == charmap.Windows1252 {
			if err := checkWestern(data); err != nil {
				return "", err
			}
		}
		decoded, err := from.NewDecoder().String(text)
		if err != nil {
			return "", &Error{Cause: "the file is not text in a known encoding", Remedy: saveAsUTF8}
		}
		// The decoders write U+FFFD for what they cannot read.
		text = strings.ReplaceAll(decoded, string(utf8.RuneError), "\xff")
	}
	text = strings.TrimLeft(text, byteOrderMark)
	text = strings.TrimSuffix(text, "\x1a") // the end-of-file mark of DOS tools
	if strings.Contains(text, "\r") {
		text = strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n").Replace(text)
	}
	if err := checkCharacters(text); err != nil {
		return "", err
	}
	return text, nil
}

// detect returns the encoding of data, or nil for UTF-8.
func detect(data []byte) encoding.Encoding {
	starts := func(mark string) bool { return bytes.HasPrefix(data, []byte(mark)) }
	switch {
	case starts(byteOrderMark):
		return nil
	case starts("\xff\xfe\x00\x00"), starts("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.LittleEndian, utf32.ExpectBOM)
	case starts("\xff\xfe"), starts("\xfe\xff"):
		return unicode.UTF16(unicode.LittleEndian, unicode.ExpectBOM)
	}
	if order, ok := unmarkedUTF16(data); ok {
		return unicode.UTF16(order, unicode.IgnoreBOM)
	}
	if utf8.Valid(data) || mostlyUTF8(data) {
		return nil
	}
	return charmap.Windows1252
}

// unmarkedUTF16 looks for the zero high bytes that digits, punctuation and line ends have in any language.
func unmarkedUTF16(data []byte) (unicode.Endianness, bool) {
	var zeros [2]int
	head := data[:min(len(data), 4096)]
	for i, b := range head {
		if b == 0 {
			zeros[i%2]++
		}
	}
	most, fewest := max(zeros[0], zeros[1]), min(zeros[0], zeros[1])
	order := unicode.BigEndian
	if zeros[1] > zeros[0] {
		order = unicode.LittleEndian
	}
	return order, most*8 > len(head) && fewest*4 < most
}

// mostlyUTF8 tells damaged or mixed UTF-8 from a code page, whose bytes seldom form a valid sequence.
// To read such a file as a code page would garble its sound characters.
func mostlyUTF8(data []byte) bool {
	sound, damaged := 0, 0
	for len(data) > 0 {
		r, size := utf8.DecodeRune(data)
		if size > 1 {
			sound++
		} else if r == utf8.RuneError {
			damaged++
		}
		data = data[size:]
	}
	return sound >= damaged
}

// checkWestern refuses a file in a code page for another script, which nothing in the file names.
// There, whole words are made of bytes above 127, where a Western word has a few. What follows a # may be a comment, and is let be.
func checkWestern(data []byte) error {
	var first *Error
	var foreign, western, number int
	for line := range bytes.Lines(data) {
		number++
		text, _, _ := bytes.Cut(line, []byte("#"))
		for start, end := 0, 0; start < len(text); start = end + 1 {
			high := 0
			for end = start; end < len(text) && text[end] >= '@' && text[end] != noBreakSpace; end++ {
				if text[end] >= utf8.RuneSelf || end > start && text[end-1] == katakanaLead {
					high++
				}
			}
			if high < 4 || 3*high <= 2*(end-start) || text[start] == text[start+1] && text[start] == text[start+2] {
				western += high
				continue
			}
			foreign += high
			if first == nil {
				first = &Error{Line: number, Column: start + 1, Remedy: saveAsUTF8,
					Cause: "this text is in neither Unicode nor the Western code page 1252, and the file does not say which it is in"}
			}
		}
	}
	if foreign > western {
		return first
	}
	return nil
}

func checkCharacters(text string) error {
	line, column := 1, 0
	for i, r := range text {
		column++
		switch {
		case r == '\n':
			line, column = line+1, 0
		case r == 0:
			return &Error{Line: line, Column: column, Cause: "the file holds a zero byte, so it is not text", Remedy: saveAsUTF8}
		case r == utf8.RuneError && !strings.HasPrefix(text[i:], string(utf8.RuneError)):
			return &Error{Line: line, Column: column, Cause: "this character is damaged, or not in the encoding of the rest of the file",
				Remedy: "retype it, and " + saveAsUTF8}
		}
	}
	return nil
}
