package main

import (
	"cmp"
	"fmt"
	"os"
	"runtime"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/spnsim/spnsim"
	"github.com/spnsim/spnsim/internal/cluster"
	"github.com/spnsim/spnsim/internal/cluster/broker"
	"github.com/spnsim/spnsim/internal/run/engine"
	"github.com/spnsim/spnsim/internal/run/platform"
	"github.com/spnsim/spnsim/internal/support/phrase"
	"github.com/spnsim/spnsim/internal/ui/output"
)

const (
	clusterSection = "The cluster"
	tokenVariable  = "SPNSIM_NATS_TOKEN"
)

type workerJob struct {
	job
	listen, server string
	cores          int
}

func newWorker(a *app) *cobra.Command {
	cluster.Release = version
	j := &workerJob{job: job{app: a}}
	cmd := &cobra.Command{
		Use:   "worker --nats URL | --listen HOST:PORT",
		Short: "Lend this machine to runs and sweeps",
		Long: `Lend this machine to the runs and sweeps that name a NATS server as their --platform.
It works until it is stopped. Its work then goes to the workers that remain.`,
		Example: `  spnsim worker --listen 127.0.0.1:4222
  spnsim worker --nats nats://127.0.0.1:4222 --cores 2`,
		Annotations: map[string]string{"server": "true"},
		SuggestFor:  []string{"cluster", "agent", "node"},
		Args: func(_ *cobra.Command, args []string) error {
			if len(args) > 0 {
				return misuse("give the address with --nats or --listen", "worker takes no argument")
			}
			return nil
		},
		ValidArgsFunction: cobra.NoFileCompletions,
		RunE:              func(*cobra.Command, []string) error { return j.run() },
	}
	section(cmd, clusterSection, func(flags *pflag.FlagSet) {
		flags.StringVar(&j.server, "nats", "", "join the NATS server at `URL`, such as nats://host:4222")
		flags.StringVar(&j.listen, "listen", "",
			"start a NATS server on `HOST:PORT`, and join it; any host but loopback needs a token or credentials")
		flags.Var(into(&j.cores, whole(1)), "cores", "lend `N` cores (default: all that this process may use)")
	})
	j.credentialFlags(cmd)
	j.sizeFlags(cmd)
	section(cmd, limitSection, func(flags *pflag.FlagSet) {
		flags.Var(into(&j.options.MaxTimers, whole[int64](1)), "max-timers",
			fmt.Sprintf("allow one transition `N` timers (default %d)", engine.DefaultMaxTimers))
	})
	return cmd
}

// credentialFlags declares the way into a NATS server.
func (j *job) credentialFlags(cmd *cobra.Command) {
	c := &j.options.Credentials
	c.Token = strings.TrimSpace(os.Getenv(tokenVariable))
	section(cmd, clusterSection, func(flags *pflag.FlagSet) {
		// A setter has no default for the help to show.
		flags.Var(setter(func(token string) error { c.Token = token; return nil }), "nats-token",
			"use this `TOKEN` for the NATS server; "+tokenVariable+" keeps it out of the list of processes")
		flags.Var(file{&c.File}, "nats-creds", "use the credentials or the NKey seed in `FILE`")
		flags.Var(file{&c.CA}, "nats-ca", "connect by TLS, and trust the certificates in `FILE`")
		flags.Var(file{&c.Cert}, "nats-cert", "show the TLS certificate in `FILE`")
		flags.Var(file{&c.Key}, "nats-key", "read that certificate's key from `FILE`")
	})
	cmd.PreRunE = func(cmd *cobra.Command, _ []string) error {
		if cmd.Name() == "worker" || platform.IsAddress(j.options.Platform) {
			return nil // connecting reads them
		}
		return (*cluster.Credentials)(c).Check()
	}
}

func (j *workerJob) run() error {
	j.cores = cmp.Or(j.cores, runtime.GOMAXPROCS(0))
	switch {
	case (j.listen == "") == (j.server == ""):
		return misuse("give --listen 127.0.0.1:4222 to start one, or --nats URL to join one", "a worker needs exactly one NATS server")
	case j.cores > cluster.MaxCores:
		return misuse(fmt.Sprintf("give at most %d", cluster.MaxCores), "--cores is %d", j.cores)
	}
	// Go looks at the network only every 10 ms while all its processors are busy.
	runtime.GOMAXPROCS(j.cores + 1)
	ctx := j.stoppable()
	access, stop, err := j.access(j.options.Credentials)
	if err != nil {
		return err
	}
	defer stop()
	worker, err := cluster.StartWorker(ctx, cluster.WorkerOptions{
		Access: access, Cores: j.cores, Limits: cluster.Limits{Limits: j.loading.Limits, MaxTimers: j.options.MaxTimers},
		Log: j.log,
	})
	if err != nil {
		return err
	}
	fmt.Fprintf(output.Stdout, "worker %s lends %s at %s\n", worker.Name(), phrase.Count(j.cores, "core"), cluster.Redact(access.URL))
	return worker.Wait()
}

func (j *workerJob) log(line string) { j.console.Note(time.Now().Format(time.DateTime) + " " + line) }

// access starts the embedded server, if there is to be one.
func (j *workerJob) access(credentials spnsim.Credentials) (_ cluster.Access, stop func(), _ error) {
	if j.listen == "" {
		if !platform.IsAddress(j.server) {
			j.server = "nats://" + j.server
		}
		return cluster.Access{URL: j.server, Credentials: cluster.Credentials(credentials)}, func() {}, nil
	}
	server, err := broker.Start(j.listen, cluster.Credentials(credentials), j.log)
	if err != nil {
		return cluster.Access{}, nil, err
	}
	return server.Access(), server.Close, nil
}

// withoutSecrets returns a command line that is fit to be shown to others.
func withoutSecrets(args []string) (shown []string) {
	const tokenFlag = "--nats-token"
	for i := 0; i < len(args); i++ {
		switch name, value, joined := strings.Cut(args[i], "="); {
		case name == tokenFlag && !joined:
			i++
		case name == tokenFlag:
		case name == "--platform" && joined:
			shown = append(shown, name+"="+cluster.Redact(value))
		case i > 0 && args[i-1] == "--platform":
			shown = append(shown, cluster.Redact(args[i]))
		default:
			shown = append(shown, args[i])
		}
	}
	return shown
}
