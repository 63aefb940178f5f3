package option

import (
	"errors"
	"fmt"
	"slices"
	"strings"
)

// Carrier is an error whose message holds texts, whole and in this order.
type Carrier interface {
	error
	Texts() []Text
}

type wrapped struct {
	error
	texts []Text
}

func (w *wrapped) Unwrap() error { return w.error }
func (w *wrapped) Texts() []Text { return w.texts }

// Wrap adds to an error the texts that its message was made of, in their order. If they name no option it returns err itself.
func Wrap(err error, texts ...Text) error {
	if !slices.ContainsFunc(texts, func(t Text) bool { return t.mentions != nil }) {
		return err
	}
	return &wrapped{err, texts}
}

// Errorf is fmt.Errorf for the arguments that Textf takes.
func Errorf(format string, args ...any) error {
	printing := verb.ReplaceAllStringFunc(format, func(v string) string { return strings.Replace(v, "w", "v", 1) })
	return Wrap(fmt.Errorf(format, args...), Textf(printing, args...))
}

// TextOf returns an error's message, with the options of the outermost Carrier in it.
func TextOf(err error) Text {
	text := Plain(err.Error())
	carrier, ok := errors.AsType[Carrier](err)
	if !ok {
		return text
	}
	// Wrappers put their words, and users' file names, in front. So the carrier's texts are placed from the end.
	rest := text.plain
	for _, part := range slices.Backward(carrier.Texts()) {
		at := strings.LastIndex(rest, part.plain)
		if at < 0 {
			continue
		}
		later := text.mentions
		text.mentions = nil
		text.adopt(part.mentions, at)
		text.adopt(later, 0)
		rest = rest[:at]
	}
	return text
}
