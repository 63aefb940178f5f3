package protocol

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/spnsim/spnsim/forecast"
	"github.com/spnsim/spnsim/internal/support/phrase"
	"github.com/spnsim/spnsim/petri"
)

// maxCount bounds an option that counts steps.
const maxCount = 1_000_000_000

// options is what follows a protocol's colon. The protocol takes those that it knows, and the first error is kept for finish.
type options struct {
	protocol string
	left     []option
	known    []string
	spelt    []string // those taken, as results spell them
	err      error

	forecaster func() forecast.Forecaster // the caller's own, or nil
}

type option struct{ key, value string }

func newOptions(protocol, text string) *options {
	o := &options{protocol: protocol}
	for _, item := range strings.FieldsFunc(text, func(r rune) bool { return r == ',' || r == ':' }) {
		key, value, _ := strings.Cut(item, "=")
		if strings.TrimSpace(item) != "" {
			o.left = append(o.left, option{strings.TrimSpace(key), strings.TrimSpace(value)})
		}
	}
	return o
}

func (o *options) fail(cause, remedy string) {
	if o.err == nil {
		o.err = &petri.Error{Cause: fmt.Sprintf("protocol %s: %s", o.protocol, cause), Remedy: remedy}
	}
}

func (o *options) take(key string) (value string, given bool) {
	o.known = append(o.known, key)
	o.left = slices.DeleteFunc(o.left, func(item option) bool {
		if item.key != key {
			return false
		}
		if given {
			o.fail(key+" is given twice", "keep one")
		}
		value, given = item.value, true
		return true
	})
	return value, given
}

// word takes one of some options that have no value.
func (o *options) word(words []string, usual string) string {
	chosen := ""
	for _, word := range words {
		switch value, given := o.take(word); {
		case !given:
		case value != "":
			o.fail(word+" takes no value", fmt.Sprintf("write %s:%s", o.protocol, word))
		case chosen != "":
			o.fail(fmt.Sprintf("both %s and %s are given", chosen, word), "keep one")
		default:
			chosen = word
		}
	}
	if chosen == "" {
		chosen = usual
	}
	o.spelt = append(o.spelt, chosen)
	return chosen
}

func (o *options) number(key string, usual float64, bounds string, valid func(float64) bool) float64 {
	text, given := o.take(key)
	if !given {
		return usual
	}
	value, err := strconv.ParseFloat(text, 64)
	if err != nil || !valid(value) {
		o.fail(fmt.Sprintf("%s is %q", key, text), fmt.Sprintf("write %s=NUMBER, with a number that is %s", key, bounds))
		return usual
	}
	o.spelt = append(o.spelt, key+"="+text)
	return value
}

func (o *options) count(key string, usual, least int) int {
	bounds := fmt.Sprintf("whole, from %d to %d", least, maxCount)
	valid := func(n float64) bool { return n >= float64(least) && n <= maxCount && n == math.Floor(n) }
	return int(o.number(key, float64(usual), bounds, valid))
}

// finish refuses the options that were not taken.
func (o *options) finish() error {
	for _, item := range o.left {
		remedy := phrase.Remedy(item.key, "options", slices.Values(o.known))
		if len(o.known) == 0 {
			remedy = "it has no options, so leave out the colon and what follows"
		} else if _, err := strconv.ParseFloat(item.key, 64); err == nil {
			remedy = fmt.Sprintf("name the number, as in %s=%s; write fractions with a decimal point", o.known[len(o.known)-1], item.key)
		}
		o.fail(fmt.Sprintf("unknown option %q", item.key), remedy)
	}
	return o.err
}

func (o *options) spelling() string {
	if len(o.spelt) == 0 {
		return o.protocol
	}
	return o.protocol + ":" + strings.Join(o.spelt, ",")
}
