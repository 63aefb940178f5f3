package textfile

import (
	"fmt"

	"github.com/spnsim/spnsim/internal/support/option"
)

// Error says why bytes are not text. Lines and columns count from 1, and are 0 where the whole file is at fault.
type Error struct {
	Line, Column  int
	Cause, Remedy string
	Options       []option.Name // the remedy has a %v for each
}

func (e *Error) Error() string {
	if e.Line == 0 {
		return fmt.Sprintf("%s; %s", e.Cause, e.remedy())
	}
	return fmt.Sprintf("line %d, column %d: %s; %s", e.Line, e.Column, e.Cause, e.remedy())
}

// Texts implements option.Carrier.
func (e *Error) Texts() []option.Text { return []option.Text{e.remedy()} }

func (e *Error) remedy() option.Text { return option.Fill(e.Remedy, e.Options) }
