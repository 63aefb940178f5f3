package output

import (
	"slices"

	"github.com/spnsim/spnsim"
	"github.com/spnsim/spnsim/internal/run/engine"
)

// Notes picks what is worth saying about a command's results. Its zero value is ready.
type Notes struct{ topics map[string]bool }

// Of returns a result's notes on the topics that no earlier result raised.
// A note whose figures hold for this result alone begins with the label, if there is one.
func (n *Notes) Of(result *spnsim.Result, label string) (fresh []string) {
	if n.topics == nil {
		n.topics = map[string]bool{}
	}
	for _, note := range slices.Concat(result.Engine.Notes, result.Notes) {
		topic := engine.Topic(note)
		if n.topics[topic] {
			continue
		}
		n.topics[topic] = true
		if topic != note && label != "" {
			note = label + ": " + note
		}
		fresh = append(fresh, note)
	}
	return fresh
}
