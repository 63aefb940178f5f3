package broker

import (
	"os"
	"testing"
)

func TestAdvertisedHostCanBeReached(t *testing.T) {
	own, err := os.Hostname()
	if err != nil {
		t.Skip(err)
	}
	for host, want := range map[string]string{"0.0.0.0": own, "::": own, "::1": "::1", "head": "head"} {
		if got := advertised(host); got != want {
			t.Errorf("%s is advertised as %s, not %s", host, got, want)
		}
	}
}
