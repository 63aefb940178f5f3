package main

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/pflag"

	"github.com/spnsim/spnsim/internal/support/slice"
)

// setter is a flag's value that parses its own text. pflag's numbers would read 010 as 8, refuse 1e6, and explain nothing.
type setter func(text string) error

func (s setter) Set(text string) error { return s(strings.TrimSpace(text)) }
func (setter) String() string          { return "" }
func (setter) Type() string            { return "value" }

// into returns a value that stores what parse reads.
func into[T any](target *T, parse func(string) (T, error)) pflag.Value {
	return setter(func(text string) (err error) {
		*target, err = parse(text)
		return err
	})
}

// given is for options whose absence is nil.
func given[T any](parse func(string) (T, error)) func(string) (*T, error) {
	return func(text string) (*T, error) {
		value, err := parse(text)
		return &value, err
	}
}

// whole reads 1000000, 1_000_000 or 1e6.
func whole[N int | int64 | uint64](least N) func(string) (N, error) {
	return func(text string) (N, error) {
		n, err := strconv.ParseUint(strings.ReplaceAll(text, "_", ""), 10, 64)
		if x, notNumber := strconv.ParseFloat(text, 64); notNumber == nil && err != nil && x >= 0 && x == math.Trunc(x) {
			n, err = strconv.ParseUint(strconv.FormatFloat(x, 'f', 0, 64), 10, 64)
		}
		switch {
		case errors.Is(err, strconv.ErrRange) || err == nil && (N(n) < 0 || uint64(N(n)) != n):
			return 0, errors.New("too large")
		case err != nil || N(n) < least:
			return 0, fmt.Errorf("give a whole number, %d or more", least)
		}
		return N(n), nil
	}
}

func modelTime(text string) (float64, error) {
	x, err := strconv.ParseFloat(text, 64)
	if err != nil || !(x >= 0) || math.IsInf(x, 0) {
		return 0, errors.New("give a time of 0 or more in the net's own unit, such as 2500, 0.5 or 1e6")
	}
	return x, nil
}

// fraction reads 0.95 or 95%.
func fraction(example string) func(string) (float64, error) {
	return func(text string) (float64, error) {
		if percent, ok := strings.CutSuffix(text, "%"); ok {
			text = percent + "e-2"
		}
		x, err := strconv.ParseFloat(text, 64)
		if err != nil || !(x > 0 && x < 1) {
			return 0, errors.New("give a fraction between 0 and 1, such as " + example)
		}
		return x, nil
	}
}

func wallTime(least time.Duration) func(string) (time.Duration, error) {
	return func(text string) (time.Duration, error) {
		d, err := time.ParseDuration(text)
		if err != nil || d < least {
			return 0, errors.New("give a positive duration with its unit, such as 10us, 500ms or 5m")
		}
		return d, nil
	}
}

// byteSize reads 1000, 256M, 256MB or 256MiB. All units are powers of 1024.
func byteSize(text string) (int64, error) {
	digits := strings.TrimSuffix(strings.TrimSuffix(strings.ToUpper(text), "B"), "I")
	scale := 1.0
	for i, unit := range []string{"K", "M", "G", "T"} {
		if number, ok := strings.CutSuffix(digits, unit); ok {
			digits = number
			scale = math.Ldexp(1, 10*(i+1))
			break
		}
	}
	x, err := strconv.ParseFloat(strings.TrimSpace(digits), 64)
	if size := x * scale; err == nil && size >= 1 && size < 1<<62 {
		return int64(size), nil
	}
	return 0, errors.New("give a size, such as 500MiB or 2GiB")
}

// fileName refuses what an unset shell variable or a forgotten value leaves.
func fileName(text string) (string, error) {
	if text == "" || strings.HasPrefix(text, "--") {
		return "", errors.New("give a file name")
	}
	return text, nil
}

// file is a flag's value that names a file. Spaces round a name belong to it.
type file struct{ path *string }

func (f file) Set(text string) (err error) {
	*f.path, err = fileName(text)
	return err
}
func (file) String() string { return "" }
func (file) Type() string   { return "file" }

// choice is a flag's value that is one of a few words, in any letter case.
type choice struct {
	setter
	words []string
}

func oneOf[T ~string](target *T, values ...T) choice {
	words := slice.Map(values, func(value T) string { return string(value) })
	return choice{words: words, setter: func(text string) error {
		word := strings.ToLower(text)
		if !slices.Contains(words, word) {
			return fmt.Errorf("give %s or %s", strings.Join(words[:len(words)-1], ", "), words[len(words)-1])
		}
		*target = T(word)
		return nil
	}}
}
