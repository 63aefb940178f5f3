package cluster

import (
	"reflect"
	"testing"

	"github.com/spnsim/spnsim/internal/kernel/wire"
	"github.com/spnsim/spnsim/internal/net/commit"
	"github.com/spnsim/spnsim/internal/support/option"
)

// fill gives every field a value of its own. Below a slice or a field, all must be free of pointers to travel as bytes.
func fill(t *testing.T, v reflect.Value, depth int, next *int64) {
	*next++
	switch kind := v.Kind(); {
	case v.CanInt():
		v.SetInt(*next)
	case v.CanUint():
		v.SetUint(uint64(*next))
	case v.CanFloat():
		v.SetFloat(float64(*next))
	case kind == reflect.Bool:
		v.SetBool(true)
	case v.Type() == reflect.TypeFor[option.Text]() && depth == 1:
		v.Set(reflect.ValueOf(option.Textf("raise %v", option.Cores)))
	case kind == reflect.Struct:
		for i := range v.NumField() {
			fill(t, v.Field(i), depth+1, next)
		}
	case kind == reflect.Slice && depth == 1:
		v.Set(reflect.MakeSlice(v.Type(), 2, 2))
		fallthrough
	case kind == reflect.Array:
		for i := range v.Len() {
			fill(t, v.Index(i), depth+1, next)
		}
	default:
		t.Errorf("a %v cannot travel as bytes", v.Type())
	}
}

func carried[T any](t *testing.T, got T, fields func(*codec, *T), unsent func(*T)) {
	t.Helper()
	var want T
	fill(t, reflect.ValueOf(&want).Elem(), 0, new(int64))
	unsent(&want)
	body := encode(0, func(out *codec) { fields(out, &want) })[1:]
	if err := decode(body, func(in *codec) { fields(in, &got) }); err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %v and\n%+v, not\n%+v", err, got, want)
	}
	for cut := range body {
		if decode(body[:cut], func(in *codec) { fields(in, &got) }) == nil {
			t.Errorf("a %T cut to %d bytes is read", got, cut)
		}
	}
	if decode(append(body, 0), func(in *codec) { fields(in, &got) }) == nil {
		t.Errorf("a %T with a stray byte is read", got)
	}
}

func TestEveryFieldTravels(t *testing.T) {
	fill(t, reflect.ValueOf(new(wire.Envelope)).Elem(), 1, new(int64))
	carried(t, wire.Verdict{}, func(c *codec, v *wire.Verdict) { c.verdict(v, new(bool)) }, func(*wire.Verdict) {})
	carried(t, wire.Report{}, func(c *codec, r *wire.Report) { c.reports([]*wire.Report{r}, new(bool)) }, func(*wire.Report) {})
	// The totals stay with the coordinator.
	carried(t, commit.State{Marking: make([]int64, 2)}, (*codec).state, func(s *commit.State) { s.Totals = commit.Totals{} })
}
