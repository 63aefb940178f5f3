package option

import (
	"encoding/json"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
)

// Text is a message that may name options. The zero value is empty.
type Text struct {
	plain    string    // in the library's words
	mentions []mention // from left to right
}

// mention is an option whose spelling starts at an offset in a text.
type mention struct {
	At int `json:"at"`
	Name
}

func (m mention) end() int { return m.At + len(m.String()) }

// Plain returns a text that names no option.
func Plain(text string) Text { return Text{plain: text} }

// verb matches a verb of package fmt, or %%.
var verb = regexp.MustCompile(`%[^a-zA-Z%]*[a-zA-Z%]`)

// Textf formats as fmt.Sprintf does. An argument that is a Name, a Text or an error keeps its options, and takes %v or %s.
// The verbs take the arguments in order, one each.
func Textf(format string, args ...any) Text {
	text := Text{plain: fmt.Sprintf(format, args...)}
	if !slices.ContainsFunc(args, func(arg any) bool { return mentionsOf(arg) != nil }) {
		return text
	}
	next := 0
	for _, span := range verb.FindAllStringIndex(format, -1) {
		if format[span[1]-1] == '%' || next == len(args) {
			continue
		}
		if inner := mentionsOf(args[next]); inner != nil {
			before := fmt.Sprintf(format[:span[0]], args[:next]...)
			text.adopt(inner, len(before))
		}
		next++
	}
	return text
}

// Fill puts each of some options in the place of a %v. Without options, the text is no format and stays as it is.
func Fill(text string, names []Name) Text {
	if len(names) == 0 {
		return Plain(text)
	}
	var args []any
	for _, name := range names {
		args = append(args, name)
	}
	return Textf(text, args...)
}

func mentionsOf(arg any) []mention {
	switch arg := arg.(type) {
	case Name:
		return []mention{{Name: arg}}
	case Text:
		return arg.mentions
	case error:
		return TextOf(arg).mentions
	}
	return nil
}

// adopt takes over the mentions of a part that starts at an offset.
func (t *Text) adopt(mentions []mention, offset int) {
	for _, m := range mentions {
		m.At += offset
		t.mentions = append(t.mentions, m)
	}
}

// String returns the text in the library's words.
func (t Text) String() string { return t.plain }

// In returns the text with its options spelt by a wording.
func (t Text) In(wording Wording) string {
	if wording == nil {
		return t.plain
	}
	var worded strings.Builder
	done := 0
	for _, m := range t.mentions {
		worded.WriteString(t.plain[done:m.At])
		worded.WriteString(wording(m.Name))
		done = m.end()
	}
	return worded.String() + t.plain[done:]
}

// Strings words each of some texts. It returns nil for none.
func Strings(texts []Text, wording Wording) (worded []string) {
	for _, text := range texts {
		worded = append(worded, text.In(wording))
	}
	return worded
}

// Names reports whether the text names any of some options, with or without a value.
func (t Text) Names(names ...Name) bool {
	return slices.ContainsFunc(t.mentions, func(m mention) bool { return slices.Contains(names, m.Set("")) })
}

// encoded is the JSON of a text that names options. Any other text is a JSON string.
type encoded struct {
	Text    string    `json:"text"`
	Options []mention `json:"options"`
}

// MarshalJSON implements json.Marshaler.
func (t Text) MarshalJSON() ([]byte, error) {
	if t.mentions == nil {
		return json.Marshal(t.plain)
	}
	// JSON mends bytes that are not UTF-8, which would move the options. So they are mended here, piece by piece.
	var e encoded
	done := 0
	for _, m := range t.mentions {
		e.Text += string([]rune(t.plain[done:m.At]))
		e.Options = append(e.Options, mention{len(e.Text), m.Name})
		e.Text += m.String()
		done = m.end()
	}
	e.Text += t.plain[done:]
	return json.Marshal(e)
}

// UnmarshalJSON implements json.Unmarshaler.
func (t *Text) UnmarshalJSON(data []byte) error {
	*t = Text{}
	if json.Unmarshal(data, &t.plain) == nil {
		return nil
	}
	var e encoded
	if err := json.Unmarshal(data, &e); err != nil {
		return err
	}
	done := 0
	for _, m := range e.Options {
		if m.At < done || m.At > len(e.Text) || !strings.HasPrefix(e.Text[m.At:], m.String()) {
			return errors.New("a message does not hold the options that it lists")
		}
		done = m.end()
	}
	*t = Text{e.Text, e.Options}
	return nil
}
