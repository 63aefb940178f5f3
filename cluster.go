package spnsim

import (
	"context"
	"net"
	"strings"

	"github.com/spnsim/spnsim/internal/analysis/study"
	"github.com/spnsim/spnsim/internal/cluster"
	"github.com/spnsim/spnsim/internal/run/engine"
)

// Credentials lets a run into the NATS server that Options.Platform names. No result, error or checkpoint holds a secret.
type Credentials struct {
	Token string
	// File names a NATS .creds file, or one that holds a user's NKey seed.
	File string
	// CA names the certificates to trust, in PEM, in place of the system's. It makes the connection use TLS.
	CA string
	// Cert and Key name the client's own certificate and its key, in PEM.
	Cert, Key string
}

// checkPlatform keeps an address without its scheme from being taken for a file, whose name an error would quote.
func (o *Options) checkPlatform() error {
	address := o.Platform[strings.LastIndexByte(o.Platform, '@')+1:]
	_, port, err := net.SplitHostPort(address)
	if err == nil && port != "" && strings.Trim(port, "0123456789") == "" && !engine.IsCluster(o.Platform) {
		return study.Refuse("write it as nats://"+address, "--platform is an address without nats:// in front")
	}
	return nil
}

// connect hands the work to the cluster that the options name, if they name one, until done is called.
func (o *Options) connect(ctx context.Context, hooks *study.Hooks) (done func(), _ error) {
	if !engine.IsCluster(o.Platform) {
		return func() {}, nil
	}
	if o.Control != nil || o.Forecaster != nil {
		return nil, study.Refuse("run it on threads or a modelled machine, or name a built-in protocol",
			"a Control or Forecaster of your own cannot travel to workers")
	}
	client, err := cluster.Connect(ctx, cluster.Access{URL: o.Platform, Credentials: cluster.Credentials(o.Credentials)})
	if err != nil {
		return nil, err
	}
	hooks.Executor = client
	return client.Close, nil
}

// execute runs a task here, or on the cluster that connect has put in the hooks.
func (m *Model) execute(ctx context.Context, task *study.Task, hooks study.Hooks) (*study.Summary, error) {
	if client, ok := hooks.Executor.(*cluster.Client); ok {
		return client.Run(ctx, m.parsed, *task, hooks)
	}
	experiment, err := study.Prepare(m.parsed, task)
	if err != nil {
		return nil, err
	}
	return experiment.Run(ctx, hooks)
}
