package platform

import (
	"errors"
	"reflect"
	"strings"
	"testing"

	"github.com/spnsim/spnsim/petri"
)

const costs = "base: workstations\nunit: 1ms\nlatency: 0.001\nprocessors: 2\nspeeds: [1, 0.5]\n"

func TestACostsFileOverridesItsBaseHoweverItIsSaved(t *testing.T) {
	want := machines["workstations"]
	want.Name, want.Unit, want.Latency, want.Processors, want.Speeds = "costs.yaml", 1e-3, 0.001, 2, []float64{1, 0.5}
	for form, text := range map[string]string{
		"plain":     costs,
		"BOM, CRLF": "\ufeff" + strings.ReplaceAll(costs, "\n", "\r\n"),
		"UTF-16":    "\xff\xfe" + strings.Join(strings.Split(costs, ""), "\x00") + "\x00",
		"capitals":  strings.ToUpper(costs),
		"exponent":  strings.Replace(costs, "0.001", "1e-3", 1),
		"base last": strings.TrimPrefix(costs, "base: workstations\n") + "base: workstations\n",
	} {
		if got, err := ParseMachine("costs.yaml", []byte(text)); err != nil || !reflect.DeepEqual(*got, want) {
			t.Errorf("%s: %+v, %v", form, got, err)
		}
	}
}

func TestBadCostsAreRefusedAtTheirLine(t *testing.T) {
	for text, want := range map[string]string{
		"send: 1\nlatancy: 3": "costs.yaml:2:1: unknown key",
		"send: 1\nSend: 3":    "costs.yaml:2:1: send is given twice",
		"send: -1":            "costs.yaml:1:7: send is",
		"step: 0":             "costs.yaml:1:7: step is",
		"undo: 0,3":           "costs.yaml:1:7: undo is",
		"unit: 10":            "costs.yaml:1:7: the unit",
		"processors: 1.5":     "costs.yaml:1:13: processors must be a whole number",
		"speeds: [1, .nan]":   "costs.yaml:1:13: a speed is",
		"base: cm6":           "cm5",
		"":                    "holds no costs",
	} {
		var bad *petri.Error
		if _, err := ParseMachine("costs.yaml", []byte(text)); !errors.As(err, &bad) || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: %v, want %q", text, err, want)
		}
	}
}

func FuzzParseMachine(f *testing.F) {
	f.Add([]byte(costs))
	f.Fuzz(func(t *testing.T, data []byte) {
		machine, err := ParseMachine("costs.yaml", data)
		var bad *petri.Error
		if err != nil && !errors.As(err, &bad) || err == nil && !(machine.Step > 0 && machine.Unit > 0 && machine.pace(7) > 0) {
			t.Errorf("%+v, %v", machine, err)
		}
	})
}

func TestParse(t *testing.T) {
	for text, want := range map[string]string{"": "threads", "Threads": "threads", "CM5": "cm5", "nats://host:1": "nats://host:1"} {
		spec, err := Parse(text)
		if err != nil || spec.String() != want || (spec.Machine != nil) != (want == "cm5") || (spec.Cluster != nil) != IsAddress(want) {
			t.Errorf("%q: %+v, %v", text, spec, err)
		}
	}
	for text, want := range map[string]string{"workstation": `"workstations"`, "secret@host:1": "write it as nats://host:1"} {
		_, err := Parse(text)
		if _, bad := errors.AsType[*petri.Error](err); !bad || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), "secret") {
			t.Errorf("%q: %v", text, err)
		}
	}
}
