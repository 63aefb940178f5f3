package reach

import (
	"math/bits"
	"slices"
	"sync"

	"github.com/spnsim/spnsim/internal/net/naive"
	"github.com/spnsim/spnsim/petri"
)

// A budget counts the places, transitions and arcs that one exploration may look at. Each takes some nanoseconds.
const (
	leastBudget    = 1 << 15
	feedbackBudget = 1 << 19 // rates that read the marking can raise a barrier, which only the whole graph shows
	thoroughBudget = 1 << 20
	// A budget must allow for at least this many markings.
	fewestMarkings = 16
	// With more probes than this, they share one survey.
	maxCones = 32
)

// Atlas makes the surveys of a net when they are first asked for. Goroutines may share it.
type Atlas struct {
	net *petri.Net
	// StillAtStart reports whether nothing fires at time 0.
	StillAtStart func() bool
	steps        func() []Steps // by place

	mutex   sync.Mutex
	cones   map[int32]*cone // by probe
	surveys map[request]*Survey
}

type request struct {
	cone   *cone
	budget int
}

// NewAtlas does no work yet.
func NewAtlas(net *petri.Net) *Atlas {
	a := &Atlas{net: net, cones: map[int32]*cone{}, surveys: map[request]*Survey{}}
	a.steps = sync.OnceValue(func() []Steps { return placeSteps(net) })
	a.StillAtStart = sync.OnceValue(func() bool {
		choices, err := naive.Immediates(net, naive.Initial(net), nil)
		return err == nil && len(choices) == 0
	})
	return a
}

// Survey returns what is known of a probe after a run of so many firings. The longer the run, the further it looks.
// A thorough survey, for a probe that may be impossible, looks far even after a short run.
func (a *Atlas) Survey(probe int32, firings uint64, thorough bool) *Survey {
	// A power of two, so that a run that looks at its precision again and again needs few surveys.
	budget := min(max(1<<bits.Len64(firings/128), leastBudget), thoroughBudget)
	if thorough {
		budget = thoroughBudget
	}
	a.mutex.Lock()
	defer a.mutex.Unlock()
	var r request
	if thorough || sizeOf(a.net) <= budget/fewestMarkings {
		r = request{a.coneOf(probe), budget}
		if r.cone.feedback {
			r.budget = max(budget, feedbackBudget)
		}
	}
	if a.surveys[r] == nil {
		a.surveys[r] = newSurvey(a.net, r.cone, r.budget)
	}
	return a.surveys[r]
}

// coneOf shares equal cones, and so their surveys.
func (a *Atlas) coneOf(probe int32) *cone {
	probes := a.net.Probes[probe : probe+1]
	if len(a.net.Probes) > maxCones || sizeOf(a.net) > leastBudget {
		probe = 0
		probes = a.net.Probes
	}
	if a.cones[probe] != nil {
		return a.cones[probe]
	}
	found := findCone(a.net, probes)
	for _, known := range a.cones {
		if slices.Equal(known.places, found.places) && slices.Equal(known.transitions, found.transitions) {
			found = known
		}
	}
	a.cones[probe] = found
	return found
}

func sizeOf(net *petri.Net) int { return len(net.Places) + len(net.Transitions) + len(net.Arcs) }
