package draft

import (
	"fmt"

	"github.com/spnsim/spnsim/internal/net/source"
	"github.com/spnsim/spnsim/internal/support/option"
	"github.com/spnsim/spnsim/internal/support/phrase"
)

// maxWarnings keeps a strange file from burying the results.
const maxWarnings = 12

// Note tells the user how the file was read.
func (d *Draft) Note(format string, args ...any) {
	d.Notes = append(d.Notes, option.Textf(format, args...))
}

// NoteAbout adds one note for all of names, if there are any. They take the place of the first verb in format.
func (d *Draft) NoteAbout(names []string, format string, args ...any) {
	if len(names) > 0 {
		d.Note(format, append([]any{ListOf(names)}, args...)...)
	}
}

// ListOf returns the first few of names as a phrase.
func ListOf(names []string) string { return phrase.List(names, 8) }

// Warn tells the user that the net differs from the file in a way that could change the results.
func (d *Draft) Warn(at source.Position, text string) {
	d.Warnings = append(d.Warnings, source.NewError(at, text, "").Error())
}

// WarnAbout adds one warning for all of decls, if there are any, at the first. Their names take the place of the verb in format.
func (d *Draft) WarnAbout(decls []*source.Decl, format string) {
	var names []string
	for _, decl := range decls {
		names = append(names, decl.Quoted())
	}
	if len(decls) > 0 {
		d.Warn(decls[0].At, fmt.Sprintf(format, ListOf(names)))
	}
}

// CloseRemarks adds what can be said only once the whole file has been read.
func (d *Draft) CloseRemarks() {
	const unitRates = "so every transition is exponential with rate 1 and one server"
	switch {
	case d.untimed && len(d.Warnings) > 0: // the timing may be in what was skipped
		d.Note("no timing was read, " + unitRates)
	case d.untimed:
		d.Note("the net is untimed, " + unitRates)
	}
	if more := len(d.Warnings) - maxWarnings; more > 0 {
		d.Warnings = d.Warnings[:maxWarnings]
		d.Warn(d.Line(0), phrase.Count(more, "more warning")+" of this kind left out")
	}
}
