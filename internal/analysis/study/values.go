package study

import (
	"math"
	"math/big"
	"strconv"
	"strings"

	"github.com/spnsim/spnsim/internal/run/engine"
)

const valuesRemedy = "write a list such as 1,2,4 or a range such as 0.1..0.9:0.1"

// ParseNumbers is ParseValues for plain numbers.
func ParseNumbers(text string) ([]float64, error) {
	values, err := ParseValues(text)
	if err != nil {
		return nil, err
	}
	numbers := make([]float64, len(values))
	for i, value := range values {
		exact, err := parseDecimal(value)
		if err != nil {
			return nil, err
		}
		numbers[i], _ = exact.Float64()
	}
	return numbers, nil
}

// ParseValues splits a list at its commas, and expands its ranges in exact decimals.
func ParseValues(list string) (values []string, err error) {
	depth, start := 0, 0
	for i, c := range list + "," {
		switch {
		case c == '(' || c == '[':
			depth++
		case c == ')' || c == ']':
			depth--
		case c == ',' && depth == 0:
			item := strings.TrimSpace(list[start:i])
			start = i + 1
			if item == "" {
				return nil, engine.Refuse(valuesRemedy, "a value is missing in %q", list)
			}
			if strings.Contains(item, ":") && !strings.Contains(item, "..") {
				return nil, engine.Refuse("write a range as FROM..TO:STEP, such as 0.1..0.9:0.1", "%q is neither a value nor a range", item)
			}
			if !strings.Contains(item, "..") || strings.ContainsAny(item, "([") {
				values = append(values, item)
				continue
			}
			values, err = appendRange(values, item)
			if err != nil {
				return nil, err
			}
		}
	}
	if depth != 0 {
		return nil, engine.Refuse("", "the brackets do not match in %q", list)
	}
	return values, nil
}

func appendRange(values []string, text string) ([]string, error) {
	ends, step, stepped := strings.Cut(text, ":")
	if !stepped {
		step = "1"
	}
	first, last, _ := strings.Cut(ends, "..")
	if strings.Contains(text, "...") {
		return nil, engine.Refuse(valuesRemedy, "the range %s has three dots", text)
	}
	var numbers [3]*big.Rat
	for i, part := range []string{first, last, step} {
		var err error
		numbers[i], err = parseDecimal(strings.TrimSpace(part))
		if err != nil {
			return nil, err
		}
	}
	from, to, by := numbers[0], numbers[1], numbers[2]
	if !stepped && (!from.IsInt() || !to.IsInt()) {
		return nil, engine.Refuse("add one, as in "+text+":0.1", "the range %s needs a step", text)
	}
	steps := new(big.Rat).Sub(to, from)
	if by.Sign() == 0 || steps.Quo(steps, by).Sign() < 0 {
		return nil, engine.Refuse("give it a step towards its end", "the range %s never ends", text)
	}
	if steps.Cmp(big.NewRat(int64(MaxPoints-len(values)), 1)) >= 0 {
		return nil, engine.Refuse("take larger steps", "the range %s makes over %d values", text, MaxPoints)
	}
	for range new(big.Int).Quo(steps.Num(), steps.Denom()).Int64() + 1 {
		digits, _ := from.FloatPrec()
		values = append(values, from.FloatString(digits))
		from.Add(from, by)
	}
	return values, nil
}

// parseDecimal takes only what a float64 can hold, which bounds the size of the exact value.
func parseDecimal(text string) (*big.Rat, error) {
	rough, err := strconv.ParseFloat(text, 64)
	mantissa, _, _ := strings.Cut(strings.ToLower(text), "e")
	if err == nil && len(text) <= 100 && strings.Trim(text, "0123456789+-.eE") == "" && !strings.ContainsAny(text, "xX_") {
		if strings.Trim(mantissa, "+-.0") == "" {
			return new(big.Rat), nil
		}
		if math.Abs(rough) > 0 {
			if exact, ok := new(big.Rat).SetString(text); ok {
				return exact, nil
			}
		}
	}
	return nil, engine.Refuse(valuesRemedy, "%q is not a decimal number, or is out of range", text)
}
