package platform

import (
	"maps"
	"net"
	"slices"
	"strings"

	"github.com/spnsim/spnsim/internal/kernel/wire"
	"github.com/spnsim/spnsim/internal/net/source"
	"github.com/spnsim/spnsim/internal/support/option"
)

const threadsName = "threads"

// Spec says which platform a run is for. At most one field is set, and the zero value stands for threads.
type Spec struct {
	Machine *Machine // a modelled one
	Cluster *Cluster
}

// Cluster is the workers behind a NATS server. Whoever connects to them fills in all but the address.
type Cluster struct {
	Address string // without secrets
	Cores   int
	// Launch starts a trajectory's LPs on the workers.
	Launch func(wire.Config) Platform
}

// Names lists the platforms that need no file or address.
func Names() []string { return append([]string{threadsName}, slices.Sorted(maps.Keys(machines))...) }

// IsAddress reports whether a user's text is meant as the address of a cluster.
func IsAddress(text string) bool { return strings.Contains(text, "://") }

// Parse reads a user's platform: a name, a file of costs, or an address whose secrets have been taken out.
// Its error wraps a *petri.Error.
func Parse(text string) (Spec, error) {
	switch {
	case text == "" || strings.EqualFold(text, threadsName):
		return Spec{}, nil
	case IsAddress(text):
		return Spec{Cluster: &Cluster{Address: text}}, nil
	}
	// An address without its scheme must not be taken for a file, since the error would quote its secret.
	if address := text[strings.LastIndexByte(text, '@')+1:]; hasPort(address) {
		cause := option.Textf("%v is an address without nats:// in front", option.Platform)
		return Spec{}, source.ErrorOf(source.Position{}, cause, option.Plain("write it as nats://"+address))
	}
	machine, err := loadMachine(text)
	return Spec{Machine: machine}, err
}

func hasPort(address string) bool {
	_, port, err := net.SplitHostPort(address)
	return err == nil && port != "" && strings.Trim(port, "0123456789") == ""
}

// String returns the name that results give.
func (s Spec) String() string {
	switch {
	case s.Machine != nil:
		return s.Machine.Name
	case s.Cluster != nil:
		return s.Cluster.Address
	}
	return threadsName
}
