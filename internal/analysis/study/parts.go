package study

import (
	"context"
	"encoding/json"
	"maps"
	"sync"
	"time"

	"github.com/spnsim/spnsim/internal/analysis/checkpoint"
)

// Replications and points are summed up in order, so a checkpoint also keeps the parts that lie past those sums.
// A job saves its own part, from its own goroutine, when its saver is due. All are due at the same moments, so one write serves many.

// part is a replication or a point that is under way, or finished before its turn. One field is set.
type part struct {
	UnderWay    json.RawMessage `json:"under_way,omitempty"` // a Saved, in a form that its job can no longer change
	Replication *Replication    `json:"replication,omitempty"`
	Point       *Summary        `json:"point,omitempty"`
}

// keeper writes the checkpoints of work that goes on side by side. Without a Checkpoints.Save it keeps nothing new.
type keeper struct {
	Checkpoints
	sums func() Saved // of the work that was taken in order

	// summing is held while the sums change or are written.
	summing   sync.Mutex
	restUntil time.Time // a slow disk must not crowd out the run

	mutex   sync.Mutex
	parts   map[int]part // by number, from 0
	changed bool         // since the last write
	written time.Time
}

func (c Checkpoints) keeper(sums func() Saved) *keeper {
	return &keeper{Checkpoints: c.saver().Checkpoints, sums: sums, written: time.Now(), parts: map[int]part{}}
}

// inherit takes over the parts of the checkpoint, and returns the number after the last.
func (k *keeper) inherit() (end int) {
	for number, p := range k.From.Parts {
		k.parts[number] = p
		end = max(end, number+1)
	}
	return end
}

func (k *keeper) get(number int) part {
	k.mutex.Lock()
	defer k.mutex.Unlock()
	return k.parts[number]
}

func (k *keeper) put(number int, p part) {
	if k.Save == nil {
		return
	}
	k.mutex.Lock()
	defer k.mutex.Unlock()
	k.parts[number] = p
	k.changed = true
}

// drop forgets the parts from first up to end, which the sums now hold.
func (k *keeper) drop(first, end int) {
	k.mutex.Lock()
	defer k.mutex.Unlock()
	for number := first; number < end && len(k.parts) > 0; number++ {
		delete(k.parts, number)
	}
	k.changed = true
}

// add changes the sums, which no job may then write.
func (k *keeper) add(change func()) {
	k.summing.Lock()
	defer k.summing.Unlock()
	change()
}

// write saves the sums and the parts.
func (k *keeper) write() error {
	k.summing.Lock()
	defer k.summing.Unlock()
	return k.writeLocked()
}

// flush is write, unless another job's has made that needless, or the disk needs a rest.
func (k *keeper) flush() error {
	k.summing.Lock()
	defer k.summing.Unlock()
	k.mutex.Lock()
	changed := k.changed
	k.mutex.Unlock()
	if !changed || time.Now().Before(k.restUntil) {
		return nil
	}
	return k.writeLocked()
}

func (k *keeper) writeLocked() error {
	if k.Save == nil {
		return nil
	}
	began := time.Now()
	saved := k.sums()
	k.mutex.Lock()
	saved.Parts = maps.Clone(k.parts)
	k.changed = false
	k.written = began
	k.mutex.Unlock()
	err := k.Save(saved)
	if took := time.Since(began); k.isSlow(took) {
		k.restUntil = time.Now().Add(took)
	}
	return err
}

// dueFor reports whether a save has fallen due since the last write, or since a job began.
func (k *keeper) dueFor(began time.Time) bool {
	k.mutex.Lock()
	defer k.mutex.Unlock()
	tick := k.lastTick()
	return k.written.Before(tick) || began.Before(tick)
}

// execute runs a job, and passes its outcome to keep. A job that has lasted past a checkpoint's time is saved at once,
// since on a cluster no other may come along to save it.
func (k *keeper) execute(ctx context.Context, executor Executor, job Job, keep func(Job, Outcome)) (Outcome, error) {
	if k.Save == nil && k.From == nil {
		return executor.Execute(ctx, job)
	}
	job.keeper = k
	began := time.Now()
	out, err := executor.Execute(ctx, job)
	if err != nil {
		return out, err
	}
	keep(job, out)
	if k.dueFor(began) {
		err = k.flush()
	}
	return out, err
}

// checkpointsOf returns those of one part: it starts from what is kept of it, and saves there.
func (k *keeper) checkpointsOf(number int, task *Task) (Checkpoints, error) {
	c := Checkpoints{FromFile: k.FromFile, Every: k.Every, origin: k.origin, ofPart: true}
	if k.Save != nil {
		c.Save = func(saved Saved) error { return k.saveUnderWay(number, saved) }
	}
	underWay := k.get(number).UnderWay
	if underWay == nil {
		return c, nil
	}
	c.From = &Checkpoint{Task: *task}
	if err := json.Unmarshal(underWay, &c.From.Saved); err != nil {
		return c, checkpoint.Damaged(k.FromFile, err.Error())
	}
	return c, nil
}

func (k *keeper) saveUnderWay(number int, saved Saved) error {
	text, err := json.Marshal(saved)
	if err != nil {
		return err
	}
	k.put(number, part{UnderWay: text})
	return k.flush()
}
