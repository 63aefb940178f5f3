package main

import (
	"net"
	"testing"

	"github.com/spnsim/spnsim/internal/ui/output"
)

func TestServeListensOnLoopbackUnlessTold(t *testing.T) {
	j := &serveJob{job: job{app: &app{console: output.NewConsole()}}, listen: "0"}
	listener, err := j.listener()
	must(t, err)
	defer func() { must(t, listener.Close()) }()
	if !listener.Addr().(*net.TCPAddr).IP.IsLoopback() {
		t.Errorf("a port alone listens on %s", listener.Addr())
	}
	j.listen = listener.Addr().String()
	if second, err := j.listener(); err == nil {
		t.Errorf("a port that is taken was replaced by %s", second.Addr())
	}
}
