package study

import (
	"context"
	"encoding/json"
	"errors"
	"slices"
	"testing"

	"github.com/spnsim/spnsim/internal/dev/testcases"
)

// remote passes each job and outcome through JSON, to a worker that has seen nothing else.
type remote struct{ Local }

func (r *remote) Slots() int { return 3 }

func (r *remote) Execute(ctx context.Context, job Job) (Outcome, error) {
	sent, err := throughJSON(job)
	if err != nil {
		return Outcome{}, err
	}
	out, err := r.Local.Execute(ctx, sent)
	if err != nil {
		return Outcome{}, err
	}
	return throughJSON(out)
}

func throughJSON[T any](value T) (copied T, err error) {
	text, err := json.Marshal(value)
	if err == nil {
		err = json.Unmarshal(text, &copied)
	}
	return copied, err
}

// answer returns all of a summary that must be the same for one seed.
func answer(t *testing.T, s *Summary) string {
	t.Helper()
	s.Seconds, s.LoadSeconds, s.Engine.PerLP, s.Engine.Executed, s.Engine.Committed, s.EngineNotes = 0, 0, nil, 0, 0, nil
	text, err := json.Marshal(s)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func TestJobsRunAnywhere(t *testing.T) {
	task := &Task{File: "epidemic.yaml", Source: string(testcases.Source(t, "epidemic.yaml")), Settings: Settings{
		Until: new(3.0), Replications: 300, All: true, Times: []float64{0, 1}, Quantiles: []float64{0.1, 0.99}, Distributions: []string{"I"},
	}}
	here, err := Study{Executor: new(Local)}.Run(t.Context(), *task)
	if err != nil {
		t.Fatal(err)
	}
	spread, err := Study{Executor: &remote{}}.Run(t.Context(), *task)
	if err != nil {
		t.Fatal(err)
	}
	var point *Summary
	err = Study{Executor: &remote{}}.Sweep(t.Context(), *task, Grid{}, func(_ []string, s *Summary) error {
		point = s
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	for _, got := range []*Summary{spread, point} {
		if got, want := answer(t, got), answer(t, here); got != want {
			t.Errorf("got\n%s\nwant\n%s", got, want)
		}
	}
}

func TestInOrder(t *testing.T) {
	second, failure := make(chan struct{}), errors.New("the fourth fails")
	var started int
	var taken []int
	next := func() Work[int] {
		i := started
		if started++; started-len(taken) > 5 {
			t.Errorf("%d were started and %d taken", started, len(taken))
		}
		return func(ctx context.Context) (int, error) {
			switch {
			case i == 0:
				<-second
			case i == 1:
				close(second)
			case i == 3:
				return 0, failure
			case i > 3:
				<-ctx.Done()
			}
			return i, nil
		}
	}
	err := InOrder(t.Context(), 2, 5, next, func(i int, err error) (bool, error) {
		if err == nil {
			taken = append(taken, i)
		}
		return false, err
	})
	if !errors.Is(err, failure) || !slices.Equal(taken, []int{0, 1, 2}) {
		t.Errorf("took %v, and then %v", taken, err)
	}
}
