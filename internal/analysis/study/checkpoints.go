package study

import (
	"time"

	"github.com/spnsim/spnsim/internal/analysis/checkpoint"
	"github.com/spnsim/spnsim/internal/run/engine"
)

// Checkpoints says where a study starts, and where it saves its work. The zero value does neither.
type Checkpoints struct {
	From     *Checkpoint
	FromFile string // for errors
	Save     func(Saved) error
	Every    time.Duration

	origin time.Time // saves are due a whole number of intervals after it
	ofPart bool      // they are those of a part, which is saved only while it is unfinished
}

// Checkpoint is the content of a checkpoint file.
type Checkpoint struct {
	Task Task `json:"task"` // of its engine options, only the limits
	Saved
}

// Saved is the work done so far: one of its first three fields, or none at the start.
type Saved struct {
	Run   *savedRun    `json:"run,omitempty"`
	Tally *tally       `json:"replications,omitempty"`
	Sweep *SavedSweep  `json:"sweep,omitempty"`
	Parts map[int]part `json:"parts,omitempty"` // past those of Tally or Sweep
}

// SaveTo returns a Checkpoints.Save that writes a task's work to a file, unless that would destroy something else.
func SaveTo(file string, task Task) (func(Saved) error, error) {
	task.Engine = engine.Options{MaxChain: task.Engine.MaxChain, MaxTimers: task.Engine.MaxTimers}
	save := func(saved Saved) error { return checkpoint.Write(file, Checkpoint{Task: task, Saved: saved}) }
	return save, checkpoint.CheckTarget(file)
}

// ReadCheckpoint reads a checkpoint file, and the net in it.
func ReadCheckpoint(file string) (*Checkpoint, error) {
	saved := new(Checkpoint)
	if err := checkpoint.Read(file, saved); err != nil {
		return nil, err
	}
	if saved.Task.Source == "" {
		return nil, checkpoint.Damaged(file, "it holds no net")
	}
	model, err := saved.Task.Parse()
	if err != nil {
		return nil, checkpoint.Damaged(file, "its net cannot be read: "+err.Error())
	}
	saved.Task.Model = model
	return saved, nil
}

// saver writes checkpoints, and knows when the next is due.
type saver struct {
	Checkpoints
	last time.Time
}

func (c Checkpoints) saver() *saver {
	if c.origin.IsZero() {
		c.origin = time.Now()
	}
	return &saver{c, c.lastTick()}
}

// lastTick returns the latest moment at which a save fell due.
func (c Checkpoints) lastTick() time.Time {
	return c.origin.Add(time.Since(c.origin).Truncate(c.Every))
}

// isSlow reports whether a save takes a large share of the interval.
func (c Checkpoints) isSlow(save time.Duration) bool { return save > c.Every/4 }

func (s *saver) due() bool { return s.Save != nil && time.Since(s.last) >= s.Every }

func (s *saver) save(saved Saved) error {
	if s.Save == nil {
		return nil
	}
	began := time.Now()
	err := s.Save(saved)
	s.last = s.lastTick()
	if s.isSlow(time.Since(began)) {
		s.last = time.Now() // a whole wait follows, so that a slow disk cannot crowd out the run
	}
	return err
}
