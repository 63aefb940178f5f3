//go:build unix

package main

import (
	"bufio"
	"encoding/json"
	"math/rand/v2"
	"os"
	"os/exec"
	"reflect"
	"strings"
	"syscall"
	"testing"
	"time"
)

func needLong(t *testing.T) {
	if os.Getenv("SPNSIM_LONG") == "" {
		t.Skip("set SPNSIM_LONG=1")
	}
}

// startWorker returns a worker that is ready, and its server's address. It is stopped when the test ends.
func startWorker(t *testing.T, args string) (*process, string) {
	t.Helper()
	p := &process{Cmd: exec.CommandContext(t.Context(), "spnsim", strings.Fields("worker --cores 1 "+args)...), t: t}
	p.Stderr, p.Env = t.Output(), append(os.Environ(), "TMPDIR="+t.TempDir())
	out, err := p.StdoutPipe()
	must(t, err)
	must(t, p.Start())
	t.Cleanup(func() { _ = p.Wait() }) // the context has killed it
	line, err := bufio.NewReader(out).ReadString('\n')
	must(t, err)
	return p, strings.TrimSpace(line[strings.LastIndexByte(line, ' '):])
}

// answers reads the JSON of a run or a sweep, and returns the engine's part apart.
func answers(t *testing.T, text string) (results []map[string]any, engines string) {
	t.Helper()
	if strings.HasPrefix(text, "{") {
		text = "[" + text + "]"
	}
	must(t, json.Unmarshal([]byte(text), &results))
	for _, result := range results {
		engine, err := json.Marshal(result["engine"])
		must(t, err)
		engines += string(engine)
		delete(result, "engine")
	}
	return results, engines
}

// sameAsLocal expects the results of a command as they are without a cluster.
func sameAsLocal(t *testing.T, folder, text, command string) (engines string) {
	t.Helper()
	local, stderr, _ := shell(t, folder, "spnsim "+command+" --format json")
	got, engines := answers(t, text)
	if want, _ := answers(t, local); !reflect.DeepEqual(got, want) {
		t.Errorf("got\n%.1000s\nand not\n%.1000s\n%s", text, local, stderr)
	}
	return engines
}

func TestWorkerLendsItsCoreAndStops(t *testing.T) {
	const token, command = "open-sesame", "run cycle --until 100 --protocol padoc:mean"
	folder := t.TempDir()
	worker, url := startWorker(t, "--listen 127.0.0.1:0 --nats-token "+token)
	stdout, stderr, _ := shell(t, folder, tokenVariable+"="+token+" spnsim "+command+" --format json --platform "+url)
	if engines := sameAsLocal(t, folder, stdout, command); !strings.Contains(engines, url) || strings.Contains(stdout+stderr, token) {
		t.Errorf("got %s\n%s", engines, stderr)
	}
	secretURL := strings.Replace(url, "//", "//"+token+"@", 1)
	for _, flags := range []string{"--platform " + secretURL + " --nats-token=" + token, "--nats-token " + token + " --platform=" + secretURL} {
		shell(t, folder, "spnsim "+command+" --report report.html "+flags)
		if report := read(t, folder, "report.html"); !strings.Contains(report, url) || strings.Contains(report, token) {
			t.Errorf("with %s the report lacks the address, or shows the token", flags)
		}
	}
	for line, want := range map[string]int{
		"spnsim " + command + " --platform " + url: exitFailed, "spnsim worker --nats " + url: exitFailed,
		"spnsim worker": exitBadInput, "spnsim worker --listen 0 --nats " + url: exitBadInput,
		tokenVariable + "=" + token + " spnsim worker --help": exitDone,
	} {
		if stdout, stderr, status := shell(t, folder, line); status != want || strings.Contains(stdout+stderr, token) {
			t.Errorf("%s ended with %d:\n%s%s", line, status, stdout, stderr)
		}
	}
	if status := worker.end(syscall.SIGTERM); status != exitInterrupted {
		t.Errorf("the status is %d", status)
	}
}

func TestMishapsChangeNoResult(t *testing.T) {
	needLong(t)
	// The grain makes each last some seconds on any machine, and the file shows that it is well under way.
	works := map[string]struct {
		command, flags, file string
		size                 int64
	}{
		"run": {"run torus --set n=64 --until 1200 --all",
			"--grain 30us --lps 3 --protocol timewarp --trace trace.csv --checkpoint saved --checkpoint-every 500ms", "trace.csv.partial", 2_500_000},
		"sweep": {"sweep cycle --vary tokens=1..60 --firings 2500", "--grain 40us", "out.json.partial", 10_000},
	}
	for name, work := range works {
		for _, mishap := range []string{"kill", "pause", "restart"} {
			t.Run(name+"/"+mishap, func(t *testing.T) {
				t.Parallel()
				folder := t.TempDir()
				server, url := startWorker(t, "--listen 127.0.0.1:0")
				worker, _ := startWorker(t, "--nats "+url)
				startWorker(t, "--nats "+url)
				p := start(t, folder, work.command+" "+work.flags+" -q -o out.json --platform "+url)
				p.awaitFile(work.file, work.size)
				switch mishap {
				case "kill":
					worker.end(syscall.SIGKILL)
				case "pause":
					must(t, worker.Process.Signal(syscall.SIGSTOP))
					time.Sleep(5 * time.Second)
					must(t, worker.Process.Signal(syscall.SIGCONT))
				case "restart":
					server.end(syscall.SIGKILL)
					time.Sleep(time.Second)
					startWorker(t, "--listen "+url)
				}
				must(t, p.Wait())
				if name == "sweep" {
					sameAsLocal(t, folder, read(t, folder, "out.json"), work.command)
					return
				}
				engines := sameAsLocal(t, folder, read(t, folder, "out.json"), work.command+" --trace whole.csv")
				if read(t, folder, "trace.csv") != read(t, folder, "whole.csv") ||
					mishap != "pause" && !strings.Contains(engines, "the run went on") {
					t.Errorf("the trace differs, or no worker was lost: %s", engines)
				}
			})
		}
	}
}

func TestTwentyKillsChangeNoResult(t *testing.T) {
	needLong(t)
	const command = "run torus --set n=16 --until 100000 --warmup auto --all"
	_, url := startWorker(t, "--listen 127.0.0.1:0")
	startWorker(t, "--nats "+url)
	engines := []string{
		"--protocol sequential", "--protocol timewarp --lps 2",
		"--protocol padoc:mean --lps 3 --platform " + url, "--protocol btw --lps 2 --platform " + url,
	}
	folder, random := t.TempDir(), rand.New(rand.NewPCG(1, 2))
	for kill := range 20 {
		args := "run --resume saved"
		if kill == 0 {
			args = command + " --checkpoint saved"
		}
		// The grain keeps the end out of reach.
		p := start(t, folder, args+" -q --trace trace.csv --checkpoint-every 10ms --grain 30us "+engines[kill%len(engines)])
		p.awaitFile("saved", 1)
		time.Sleep(time.Duration(random.Int64N(int64(600 * time.Millisecond))))
		if status := p.end(syscall.SIGKILL); status != -1 {
			t.Fatalf("before kill %d it ended by itself, with %d", kill+1, status)
		}
	}
	if rows := strings.Count(read(t, folder, "trace.csv.partial"), "\n"); rows < 1000 {
		t.Errorf("the killed runs wrote only %d rows", rows)
	}
	resumed, _, _ := shell(t, folder, "spnsim run --resume saved --trace trace.csv --format json")
	sameAsLocal(t, folder, resumed, command+" --trace whole.csv")
	if read(t, folder, "trace.csv") != read(t, folder, "whole.csv") {
		t.Error("the traces differ")
	}
}
