package main

import (
	"cmp"
	"errors"
	"fmt"
	"net"
	"os"
	"strconv"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/spnsim/spnsim/internal/run/platform"
	"github.com/spnsim/spnsim/internal/ui/output"
	"github.com/spnsim/spnsim/internal/ui/page"
)

const (
	loopback    = "127.0.0.1"
	usualPort   = "8080"
	pageSection = "The page"
)

type serveJob struct {
	job
	listen string
	config page.Config
}

func newServe(a *app) *cobra.Command {
	j := &serveJob{job: job{app: a}}
	cmd := &cobra.Command{
		Use:   "serve [NET]",
		Short: "Edit a net and watch it run, in a browser",
		Long: `Serve a page on which to edit a net, play its token game, and watch one protocol or two run it.
It prints the address to open, and serves until Ctrl-C.`,
		Example: `  spnsim serve
  spnsim serve kanban --set n=3 --listen 127.0.0.1:9000`,
		SuggestFor:        []string{"gui", "ui", "web", "watch", "view"},
		Annotations:       map[string]string{"server": "true"},
		Args:              argument("a net", func() bool { return true }),
		ValidArgsFunction: completeNet,
		RunE:              func(_ *cobra.Command, args []string) error { return j.run(args) },
	}
	section(cmd, pageSection, func(flags *pflag.FlagSet) {
		flags.StringVar(&j.listen, "listen", "",
			"listen on `ADDRESS`, as HOST:PORT or PORT; beyond loopback the page needs a token (default "+loopback+":"+usualPort+")")
		flags.StringVar(&j.config.Token, "token", "", "need this `TOKEN`, on loopback too (default: a random one beyond loopback)")
		flags.StringVar(&j.options.Platform, "platform", "",
			"start with `PLATFORM`; the page can use a YAML file of costs only if it is named here (default cm5)")
	})
	j.netFlags(cmd, nil)
	return cmd
}

func (j *serveJob) run(args []string) error {
	if len(j.options.Measures) > 0 {
		return misuse("add it under measures in the page's editor", "serve takes no --measure")
	}
	if platform.IsAddress(j.options.Platform) {
		return misuse("use run, sweep or compare", "the page cannot run on a cluster")
	}
	if err := j.readNet(cmp.Or(append(args, "cycle")...)); err != nil {
		return err
	}
	if len(args) == 0 {
		j.config.Form.Until = "50000" // its own horizon is over in three GVT rounds
	}
	listener, err := j.listener()
	if err != nil {
		return err
	}
	j.config.Version = versionText()
	server, ctx := page.New(listener, j.config), j.stoppable()
	if _, err := fmt.Fprintln(output.Stdout, server.URL()); err != nil {
		return err
	}
	j.console.Note("open that address in a browser; Ctrl-C ends the server")
	return server.Serve(ctx)
}

// readNet fills in the form with which a page starts.
func (j *serveJob) readNet(name string) error {
	j.loading.Limits.MaxFileSize = page.MaxFileSize
	if err := j.load([]string{name}); err != nil {
		return page.Explain(err)
	}
	j.config.Form = page.Form{
		Name: name, Text: j.model.Petri().Source(), Scenario: j.options.Scenario, Set: j.options.Set,
		Protocol: "timewarp", Beside: "padoc:arima", Platform: cmp.Or(j.options.Platform, "cm5"),
	}
	if name == "-" {
		j.config.Form.Name = "stdin"
		return nil
	}
	j.config.Args = []string{name}
	if j.loading.Net != "" {
		j.config.Args = append(j.config.Args, "--net", j.loading.Net)
	}
	if j.loading.Dialect != "" {
		j.config.Args = append(j.config.Args, "--dialect", j.loading.Dialect)
	}
	return nil
}

func (j *serveJob) listener() (net.Listener, error) {
	address := cmp.Or(j.listen, usualPort)
	if _, err := strconv.ParseUint(address, 10, 64); err == nil {
		address = net.JoinHostPort(loopback, address)
	}
	host, _, err := net.SplitHostPort(address)
	if err != nil {
		return nil, misuse("write it as HOST:PORT, such as 127.0.0.1:9000, or as a port alone", "--listen %q is no address", j.listen)
	}
	if host != "" && net.ParseIP(host) == nil {
		j.config.Hosts = append(j.config.Hosts, host)
	}
	if own, err := os.Hostname(); err == nil {
		j.config.Hosts = append(j.config.Hosts, own)
	}
	listener, err := net.Listen("tcp", address)
	if j.listen == "" && err != nil {
		j.console.Note("port " + usualPort + " cannot be had, so the page is on another")
		listener, err = net.Listen("tcp", net.JoinHostPort(loopback, "0"))
	}
	if err != nil {
		return nil, misuse("choose another with --listen; port 0 takes any that is free",
			"cannot listen on %s: %v", address, cmp.Or(errors.Unwrap(err), err))
	}
	return listener, nil
}
