package option_test

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"testing"

	"github.com/spnsim/spnsim/internal/support/option"
	"github.com/spnsim/spnsim/petri"
)

func expect(t *testing.T, got, want string) {
	t.Helper()
	if got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestOnlyOptionsAreWorded(t *testing.T) {
	inner := option.Textf("add %v", option.Replications.Set("10"))
	text := option.Textf("100%% of %q: raise %v by %.1f, or %v", "Options.Until", option.Until, 2.0, inner)
	expect(t, text.In(nil), `100% of "Options.Until": raise Options.Until by 2.0, or add Options.Replications = 10`)
	expect(t, text.In(option.Flags), `100% of "Options.Until": raise --until by 2.0, or add --replications 10`)
	expect(t, option.Textf("see %v", option.Cores).String(), "see --cores")
}

func TestErrorsKeepTheirOptionsWhenWrapped(t *testing.T) {
	cause, remedy := option.Textf("%v is 0", option.LPs), option.Textf("raise %v", option.LPs)
	fault := &petri.Error{Position: petri.Position{File: "raise Options.LPs"}, Cause: cause.String(), Remedy: remedy.String()}
	err := fmt.Errorf("point 1: %w", option.Wrap(fault, cause, remedy))
	expect(t, option.TextOf(err).In(option.Flags), "point 1: raise Options.LPs: --lps is 0; raise --lps")
	err = option.Errorf("%v: %w, %w", option.Seed, err, io.EOF)
	expect(t, option.TextOf(err).In(option.Flags), "--seed: point 1: raise Options.LPs: --lps is 0; raise --lps, EOF")
	if found, _ := errors.AsType[*petri.Error](err); found != fault || !errors.Is(err, io.EOF) {
		t.Errorf("%v hides what it wraps", err)
	}
}

func TestJSON(t *testing.T) {
	data, err := json.Marshal([]option.Text{option.Plain("plain"), option.Textf("%s %v.", "\xff<", option.Until)})
	if err != nil {
		t.Fatal(err)
	}
	var texts []option.Text
	if err := json.Unmarshal(data, &texts); err != nil {
		t.Fatal(err)
	}
	expect(t, fmt.Sprint(option.Strings(texts, option.Flags)), "[plain \ufffd< --until.]")
	for _, at := range []int{-1, 1, 99} {
		damaged := fmt.Sprintf(`{"text": "--a", "options": [{"at": %d, "flag": "a"}]}`, at)
		if json.Unmarshal([]byte(damaged), new(option.Text)) == nil {
			t.Errorf("%s was taken", damaged)
		}
	}
}
