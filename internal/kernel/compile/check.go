package compile

import (
	"encoding/binary"
	"errors"
	"hash/crc64"
	"math"
	"slices"

	"github.com/spnsim/spnsim/internal/net/commit"
	"github.com/spnsim/spnsim/petri"
)

// The stepper trusts its indices. What comes from a file or another process is checked here first.

// HasInlet reports whether an LP has a region at word r, and that region the places of an inlet.
func (p *Program) HasInlet(lp int, r, inlet int32) bool {
	part := &p.Parts[lp]
	if _, isRegion := slices.BinarySearch(part.Regions, r); !isRegion || !within(inlet, len(p.Inlets)) {
		return false
	}
	places := p.Shapes[RegionAt(part.Image, r).Shape].Places
	beyond := func(place int32) bool { return place >= places }
	return !slices.ContainsFunc(p.Inlets[inlet].Touched, beyond) && !beyond(p.Inlets[inlet].Variable)
}

// IsSource reports whether a number is that of a transition.
func (p *Program) IsSource(source int32) bool { return within(source, len(p.Transitions)) }

// IsClass reports whether a record may have this class.
func (p *Program) IsClass(class int32) bool { return class != 0 && within(class, p.Classes) }

func within(index int32, size int) bool { return index >= 0 && int(index) < size }

// Fingerprint tells whether two processes have compiled a net alike, so that their messages and records mean the same.
func (p *Program) Fingerprint() uint64 {
	sum := crc64.New(crc64.MakeTable(crc64.ECMA))
	var data []byte
	add := func(list ...int32) {
		data = binary.LittleEndian.AppendUint32(data[:0], uint32(len(list)))
		for _, n := range list {
			data = binary.LittleEndian.AppendUint32(data, uint32(n))
		}
		_, _ = sum.Write(data) // a hash never fails
	}
	add(int32(len(p.Shapes)), int32(len(p.Inlets)), int32(p.Classes), int32(oneIf(p.Early)))
	add(p.Transitions...)
	add(p.places...)
	for i := range p.Parts {
		add(p.Parts[i].Origins...)
		add(Halves(p.Parts[i].Image)...)
	}
	return sum.Sum64()
}

// CheckState refuses a sorted state that no run of the net can have left.
func (p *Program) CheckState(state *commit.State) error {
	badCount := func(tokens int64) bool { return tokens < 0 || tokens > petri.MaxTokens }
	if !isDuration(state.Time) || len(state.Marking) != len(p.Net.Places) || slices.ContainsFunc(state.Marking, badCount) {
		return errors.New("the saved marking does not fit the net")
	}
	for _, clock := range state.Clocks {
		if !isDueAfter(clock.Time, state.Time) || clock.Chain > math.MaxInt32 {
			return errors.New("a saved clock is not due after the saved time")
		}
	}
	for i, timer := range state.Timers {
		if !within(timer.Transition, len(p.Net.Transitions)) || p.Net.RuleOf(timer.Transition).Timing != petri.Delay {
			return errors.New("a saved timer belongs to no delay transition of the net")
		}
		if !p.timerFits(state, i) {
			return errors.New("the saved timers of " + p.Net.TransitionName(timer.Transition) + " do not fit it")
		}
	}
	return nil
}

func (p *Program) timerFits(state *commit.State, i int) bool {
	timer := state.Timers[i]
	follows := i > 0 && state.Timers[i-1].Transition == timer.Transition
	switch {
	case timer.Chain > math.MaxInt32:
		return false
	case follows && Servers(p.Net, timer.Transition) == 1:
		return false
	case timer.Paused:
		return p.Net.RuleOf(timer.Transition).Age && isDuration(timer.Time)
	case follows && state.Timers[i-1].Paused: // the running ones come first
		return false
	}
	return isDueAfter(timer.Time, state.Time) && !IsClockTie(timer.Tie)
}

// isDuration also refuses NaN and -0, whose bits would sort after all times.
func isDuration(time float64) bool { return time >= 0 && !math.Signbit(time) }

func isDueAfter(time, now float64) bool { return time > now && !math.IsInf(time, 1) }
