package broker

import (
	"fmt"
	"strings"
	"sync/atomic"
)

// log passes on why the server cannot start or go on, and that it has lost messages. Its other lines may quote what clients sent.
type log struct {
	fatal   chan string // until it has started
	started atomic.Bool
	tell    func(line string)
}

func (l *log) Fatalf(format string, args ...any) {
	text := fmt.Sprintf(format, args...)
	if l.started.Load() {
		l.tell("the NATS server has failed: " + text)
	}
	select {
	case l.fatal <- text:
	default:
	}
}

func (l *log) Noticef(format string, _ ...any) {
	if strings.Contains(format, "Slow Consumer") && !strings.Contains(format, "Slow Consumer Recovered") {
		l.tell("the NATS server cut off a process that did not keep up (slow consumer); what it missed is sent again when it is back")
	}
}

func (*log) Warnf(string, ...any)  {}
func (*log) Errorf(string, ...any) {}
func (*log) Debugf(string, ...any) {}
func (*log) Tracef(string, ...any) {}
