package main

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"

	"github.com/spnsim/spnsim/internal/dev/testcases"
)

const module = "github.com/spnsim/spnsim"

// bench starts the children. After its first error it starts no more, and gives zeros.
type bench struct {
	rounds int
	quick  bool
	folder string // for nets, checkpoints and binaries
	err    error
}

func (b *bench) fail(err error) { b.err = cmp.Or(b.err, err) }

// length shortens a number of firings or a horizon for a quick run.
func (b *bench) length(full float64) float64 {
	if b.quick {
		return full / 20
	}
	return full
}

// write saves a net, and returns its file.
func (b *bench) write(name, source string) string {
	file := filepath.Join(b.folder, name+".yaml")
	b.fail(os.WriteFile(file, []byte(source), 0o600))
	return file
}

// testCase returns the file of a net of package testcases.
func (b *bench) testCase(name string) string {
	source, err := testcases.Read(name + ".yaml")
	b.fail(err)
	return b.write(name, string(source))
}

// output runs a command to its end.
func (b *bench) output(command *exec.Cmd) []byte {
	if b.err != nil {
		return nil
	}
	var complaint bytes.Buffer
	command.Stderr = &complaint
	out, err := command.Output()
	if err != nil {
		b.fail(fmt.Errorf("%v: %w\n%s%s", command.Args, err, out, &complaint))
	}
	return out
}

func (b *bench) child(j job) *exec.Cmd {
	self, err := os.Executable()
	b.fail(err)
	request, err := json.Marshal(j)
	b.fail(err)
	command := exec.Command(self)
	command.Env = append(os.Environ(), childVariable+"=1", "GOMAXPROCS="+strconv.Itoa(max(j.Cores, 1)))
	command.Stdin = bytes.NewReader(request)
	return command
}

// once times a job.
func (b *bench) once(j job) (s sample) {
	if j.Twice {
		return b.twice(j)
	}
	for range j.Beside {
		defer b.startBusy()()
	}
	out := b.output(b.child(j))
	if b.err == nil {
		b.fail(json.Unmarshal(out, &s))
	}
	return s
}

// twice times a job in two processes at once, and gives the slower.
func (b *bench) twice(j job) sample {
	j.Twice = false
	other := *b // with an error of its own, since it runs beside b
	second := make(chan sample)
	go func() { second <- other.once(j) }()
	both := []sample{b.once(j), <-second}
	b.fail(other.err)
	return slices.MaxFunc(both, func(x, y sample) int { return cmp.Compare(x.Seconds, y.Seconds) })
}

// startBusy starts a process that spins until its input closes, so that it cannot outlive this one.
func (b *bench) startBusy() (stop func()) {
	command := b.child(job{})
	command.Stdin = nil
	input, err := command.StdinPipe()
	if err == nil {
		err = command.Start()
	}
	if err != nil {
		b.fail(err)
		return func() {}
	}
	b.fail(json.NewEncoder(input).Encode(job{Kind: busyJob}))
	return func() {
		b.fail(input.Close())
		b.fail(command.Wait())
	}
}

// inTurn runs each job once in every round, and returns the samples by job.
func (b *bench) inTurn(jobs ...job) []samples {
	results := make([]samples, len(jobs))
	for range b.rounds {
		for i, j := range jobs {
			results[i] = append(results[i], b.once(j))
		}
	}
	return results
}

// alike is inTurn for jobs that must all commit the same firings.
func (b *bench) alike(jobs ...job) []samples {
	results := b.inTurn(jobs...)
	for i, result := range results {
		for _, s := range result {
			if want := results[0][0].Digest; s.Digest != want {
				b.fail(fmt.Errorf("%+v has the digest %x, and %+v has %x", jobs[i], s.Digest, jobs[0], want))
			}
		}
	}
	return results
}
