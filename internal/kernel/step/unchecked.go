package step

import (
	"unsafe"

	"github.com/spnsim/spnsim/internal/kernel/compile"
)

// These reach a block without bounds checks. Their indices come from the calendar, or were compiled.

func (s *Stepper) head(r int32) *compile.Region {
	return (*compile.Region)(unsafe.Add(unsafe.Pointer(unsafe.SliceData(s.Words)), 8*int(r)))
}

func word(head *compile.Region, index int32) *int64 {
	return (*int64)(unsafe.Add(unsafe.Pointer(head), 8*int(index)))
}

func halfWord(head *compile.Region, index int32) int32 {
	return *(*int32)(unsafe.Add(unsafe.Pointer(head), 4*int(index)))
}
