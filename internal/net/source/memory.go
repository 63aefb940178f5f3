package source

import (
	"bytes"
	"errors"

	"github.com/spnsim/spnsim/internal/support/memory"
	"github.com/spnsim/spnsim/internal/support/option"
)

// SmallerNet is the usual remedy for a shortage of memory.
var SmallerNet = option.Plain("make the net smaller")

// TooLarge words a shortage of memory as a fault in the input, of which what is the subject. It passes on any other error, and nil.
func TooLarge(err error, at Position, what string, remedy option.Text) error {
	shortage, short := errors.AsType[*memory.Shortage](err)
	if _, worded := errors.AsType[*Error](err); worded || !short {
		return err
	}
	remedy = option.Textf("%v, or give the process more memory", remedy)
	fault := ErrorOf(at, option.Plain(what+" "+shortage.Error()), remedy)
	fault.reason = shortage
	return fault
}

// AffordFile refuses a file whose net would not fit in memory.
func AffordFile(file string, data []byte) error {
	return TooLarge(memory.Check(readingCost(data)), Position{File: file}, "reading this file",
		option.Plain("write what repeats as families in YAML"))
}

// readingCost estimates the memory of reading a file from the things in it that become the nodes of some tree.
func readingCost(data []byte) int64 {
	const perByte, perWord, perTag, perElement = 2, 180, 45, 550
	count := func(text string) int64 { return int64(bytes.Count(data, []byte(text))) }
	cost := perByte * int64(len(data))
	if isXML := bytes.HasSuffix(bytes.TrimRight(data, " \t\r\n\x00"), []byte(">")); isXML {
		return cost + perTag*count("<") + perElement*(count("<place ")+count("<transition ")+count("<arc "))
	}
	for line := range bytes.Lines(data) {
		if !bytes.HasPrefix(bytes.TrimSpace(line), []byte("#")) {
			cost += perWord * countWords(line)
		}
	}
	return cost
}

// countWords counts names and numbers.
func countWords(line []byte) (words int64) {
	within := false
	for _, c := range line {
		letter := c >= 'a' && c <= 'z' || c >= 'A' && c <= 'Z' || c >= '0' && c <= '9' || c == '_' || c == '.' ||
			c >= 0x80 || c == 0 && within // of UTF-8 and UTF-16
		if letter && !within {
			words++
		}
		within = letter
	}
	return words
}
