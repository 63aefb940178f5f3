package cluster

import (
	"encoding/json"
	"errors"
	"fmt"

	"github.com/spnsim/spnsim/internal/analysis/study"
	"github.com/spnsim/spnsim/internal/support/option"
	"github.com/spnsim/spnsim/internal/support/phrase"
	"github.com/spnsim/spnsim/petri"
)

// kind is the first byte of a message on a link.
type kind byte

// What is said about a job, on a link that the worker dials. The bodies are JSON.
const (
	claimKind   kind = iota + 1 // worker: a claim
	jobKind                     // client: an assignment
	goneKind                    // client: it is done, or no longer wanted
	outcomeKind                 // worker: a study.Outcome, and perhaps a failure
)

// What is said about LPs, on a link that the client dials. Mail goes on links between workers, and has no kind.
const (
	orderKind   kind = iota + 16 // client: an order, in JSON
	stateKind                    // client: where the LPs start; worker: their part of the state
	readyKind                    // worker: the LPs are made
	verdictKind                  // client
	callKind                     // client: report now
	reportsKind                  // worker
	saveKind                     // client: send the state
	refusalKind                  // worker: a failure that any worker would have, in JSON
	troubleKind                  // worker: a failure that a new start may mend, in JSON
)

var errMalformed = errors.New("its message is malformed")

func open(message []byte) (kind, []byte) {
	if len(message) == 0 {
		return 0, nil
	}
	return kind(message[0]), message[1:]
}

// asJSON returns a message or, if the body has no JSON, a refusal.
func asJSON(k kind, body any) []byte {
	data, err := json.Marshal(body)
	if err != nil {
		return asJSON(refusalKind, failureOf(err))
	}
	return append([]byte{byte(k)}, data...)
}

func fromJSON(message []byte, want kind, body any) error {
	if k, data := open(message); k != want || json.Unmarshal(data, body) != nil {
		return errMalformed
	}
	return nil
}

// ticket is a job in the queue. The job itself may be too large for that, so a worker claims it from the client.
type ticket struct {
	Client string
	Job    uint64
}

type claim struct {
	Job       uint64
	HasSource bool // from an earlier job of this client
}

type assignment struct {
	Build build
	Job   study.Job
}

type result struct {
	Outcome study.Outcome
	Failure *failure
}

// order asks a worker to host some LPs.
type order struct {
	Build       build
	Task        *study.Task
	Fingerprint uint64
	Cores       int // of all workers, on which the choice of LPs may depend

	Seed                          uint64
	Tracing, Arrivals, Aggressive bool
	History, Interval             int

	Hosts        []string // the workers' names
	Bounds       []int    // see platform.Share
	Conversation uint64   // of the links between them
}

// failure is another process's error. It stays a fault of the input if it was one.
type failure struct {
	Text  option.Text
	Input *petri.Error
}

func failureOf(err error) *failure {
	if err == nil {
		return nil
	}
	input, _ := errors.AsType[*petri.Error](err)
	return &failure{Text: option.TextOf(err), Input: input}
}

// relayed makes another process's text fit to be shown, and cuts it short.
func relayed(text string) string { return phrase.PrintableLines(fmt.Sprintf("%.2000s", text)) }

func (f *failure) Error() string { return relayed(f.Text.String()) }

// Texts implements option.Carrier.
func (f *failure) Texts() []option.Text { return []option.Text{f.Text} }

func (f *failure) Unwrap() error {
	if f.Input == nil {
		return nil
	}
	return f.Input
}
