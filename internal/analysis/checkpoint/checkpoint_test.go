package checkpoint

import (
	"bytes"
	"errors"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/spnsim/spnsim/internal/dev/testcases"
	"github.com/spnsim/spnsim/internal/net/commit"
	"github.com/spnsim/spnsim/petri"
)

func write(t *testing.T, path string, data []byte) {
	t.Helper()
	if err := os.WriteFile(path, data, 0o600); err != nil {
		t.Fatal(err)
	}
}

func TestOnlyAWholeFileIsRead(t *testing.T) {
	path := filepath.Join(t.TempDir(), "run.checkpoint")
	write(t, draftOf(path), []byte("left by a killed run"))
	var got []string
	if err := errors.Join(Write(path, []string{"a", "b"}), Read(path, &got)); err != nil || len(got) != 2 {
		t.Fatalf("read back %v: %v", got, err)
	}
	whole, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	refused := func(data []byte, want string) {
		t.Helper()
		write(t, path, data)
		err := Read(path, &got)
		if _, ok := errors.AsType[*petri.Error](err); !ok || !strings.Contains(err.Error(), want) || !strings.Contains(err.Error(), path) {
			t.Errorf("%q gives %v, want %q", data, err, want)
		}
	}
	for n := 1; n < len(whole); n++ {
		refused(whole[:n], "damaged")
		flipped := bytes.Clone(whole)
		flipped[n] ^= 1
		refused(flipped, "checkpoint")
	}
	refused(append(bytes.Clone(whole), ' '), "checksum")
	refused(whole[:len(whole)-1], "torn")
	refused(nil, "not a spnsim checkpoint")
	refused([]byte("places: {P: 1}\n"), "not a spnsim checkpoint")
	refused(bytes.Replace(whole, []byte("checkpoint 2"), []byte("checkpoint 3"), 1), "version 3, which is newer")
}

func TestCheckTarget(t *testing.T) {
	folder := t.TempDir()
	in := func(name string) string { return filepath.Join(folder, name) }
	write(t, in("net.yaml"), []byte("places: {}"))
	write(t, in("empty"), nil)
	if err := Write(in("old"), 1); err != nil {
		t.Fatal(err)
	}
	for name, allowed := range map[string]bool{"new": true, "old": true, "empty": true, "net.yaml": false, ".": false, "no/folder": false} {
		if err := CheckTarget(in(name)); (err == nil) != allowed {
			t.Errorf("%s gives %v", name, err)
		}
	}
}

func TestStateGoesByName(t *testing.T) {
	const transitions = "transitions: {T: {in: P, delay: 1, memory: age}, U: {in: Q, rate: 1}}"
	net := testcases.Net(t, "places: {P: 0, Q: 0}\n"+transitions)
	state := &commit.State{
		Time: 2, Marking: []int64{0, 3},
		Timers: []commit.Timer{{Transition: 0, Paused: true, Time: 0.5, Tie: 9}}, Clocks: []commit.Clock{{Transition: 1, Time: math.Inf(1)}},
	}
	named := Name(net, state)
	if got, err := named.Number(net); err != nil || !reflect.DeepEqual(got, state) {
		t.Errorf("got %+v, %v", got, err)
	}
	if got, err := named.Number(testcases.Net(t, "places: {A: 0, P: 0, Q: 0}\n"+transitions)); err != nil || got.Marking[2] != 3 {
		t.Errorf("with the places numbered anew, got %+v, %v", got, err)
	}
	for _, other := range []string{"places: {P: 0}", "places: {P: 0, Q: 0}", "places: {P: 0, Q: {capacity: 2}}\n" + transitions} {
		if _, err := named.Number(testcases.Net(t, other)); err == nil {
			t.Errorf("%s took the state", other)
		}
	}
}
