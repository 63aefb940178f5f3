package output

import (
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"

	"github.com/spnsim/spnsim/internal/net/source"
	"github.com/spnsim/spnsim/internal/support/phrase"
)

// ErrClosedPipe says that whoever read standard output has gone, as head does. That is no fault.
var ErrClosedPipe = errors.New("standard output was closed")

// Stdout is standard output, with errors fit for the user.
var Stdout io.Writer = stdout{}

type stdout struct{}

func (stdout) Write(data []byte) (int, error) {
	n, err := os.Stdout.Write(data)
	switch {
	case err == nil:
		return n, nil
	case isClosedPipe(err):
		return n, ErrClosedPipe
	}
	return n, fmt.Errorf("cannot write standard output: %w", source.Reason(err))
}

// IsTerminal reports whether a person is at the other end of a file.
func IsTerminal(file *os.File) bool { return term.IsTerminal(int(file.Fd())) }

const (
	red    = "1;31"
	yellow = "1;33"
	cyan   = "36"

	barDelay  = 500 * time.Millisecond // a quick run shows no bar
	barTick   = 100 * time.Millisecond
	barSteps  = 1000
	barWidth  = 20
	barMargin = barWidth + 12 // the bar with its percentage and spaces
)

// Console is standard error: messages, and a progress bar that gets out of their way. Goroutines may share it.
type Console struct {
	// Quiet drops notes and the progress bar.
	Quiet bool

	writer           io.Writer
	terminal, colour bool
	progress         atomic.Pointer[progress]

	mutex sync.Mutex
	bar   *progressbar.ProgressBar // nil unless one is showing
	steps int                      // of that bar
	said  map[string]bool
}

type progress struct {
	fraction float64
	text     string
}

// NewConsole returns the console on standard error.
func NewConsole() *Console {
	terminal := IsTerminal(os.Stderr)
	return &Console{
		writer:   os.Stderr,
		terminal: terminal && os.Getenv("TERM") != "dumb",
		colour:   terminal && understandsEscapes() && os.Getenv("NO_COLOR") == "",
		said:     map[string]bool{},
	}
}

// Note tells the user what was chosen for them.
func (c *Console) Note(texts ...string) {
	if !c.Quiet {
		c.say("note", cyan, texts)
	}
}

// Warn tells the user why a result may not be what they want.
func (c *Console) Warn(texts ...string) { c.say("warning", yellow, texts) }

// Error tells the user why the command ended.
func (c *Console) Error(text string) { c.say("error", red, []string{text}) }

// say prints each text once, however many runs of a study repeat it.
func (c *Console) say(label, colour string, texts []string) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	label += ":"
	if c.colour {
		label = "\x1b[" + colour + "m" + label + "\x1b[0m"
	}
	for _, text := range texts {
		if c.said[text] {
			continue
		}
		c.said[text] = true
		c.clearBar()
		fmt.Fprintln(c.writer, label, strings.ReplaceAll(phrase.PrintableLines(text), "\n", "\n  "))
	}
}

// Aside takes the bar away while write puts results on what may be the same terminal.
func (c *Console) Aside(write func() error) error {
	if !IsTerminal(os.Stdout) {
		return write() // a full pipe must not hold the lock
	}
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.clearBar()
	return write()
}

func (c *Console) clearBar() {
	if c.bar != nil {
		_ = c.bar.Clear() // standard error has nowhere to report its own faults
		c.bar = nil
	}
}

// ShowsProgress reports whether SetProgress has any effect.
func (c *Console) ShowsProgress() bool { return c.terminal && !c.Quiet }

// Unknown is the fraction done of work whose end is not known.
var Unknown = math.NaN()

// SetProgress says how much of the work is done, without waiting for the terminal.
func (c *Console) SetProgress(fraction float64, text string) {
	c.progress.Store(&progress{fraction, text})
}

// StartProgress shows a bar on a terminal, from a moment from now until stop is called.
func (c *Console) StartProgress() (stop func()) {
	if !c.ShowsProgress() {
		return func() {}
	}
	stopped := make(chan struct{})
	var drawing sync.WaitGroup
	drawing.Go(func() {
		for wait := barDelay; ; wait = barTick {
			select {
			case <-time.After(wait):
				c.drawBar()
			case <-stopped:
				return
			}
		}
	})
	return func() {
		close(stopped)
		drawing.Wait()
		c.mutex.Lock()
		defer c.mutex.Unlock()
		c.clearBar()
	}
}

func (c *Console) drawBar() {
	now := c.progress.Load()
	if now == nil {
		return
	}
	c.mutex.Lock()
	defer c.mutex.Unlock()
	steps := barSteps
	if math.IsNaN(now.fraction) {
		steps = -1 // a spinner
	}
	if steps != c.steps {
		c.clearBar()
	}
	text := now.text
	if width, _, err := term.GetSize(int(os.Stderr.Fd())); err == nil && width > 0 {
		text = text[:min(len(text), max(0, width-barMargin))] // a line that wraps cannot be erased
	}
	if c.bar == nil {
		c.steps = steps
		c.bar = progressbar.NewOptions(steps,
			progressbar.OptionSetWriter(c.writer),
			progressbar.OptionSetWidth(barWidth),
			progressbar.OptionSetDescription(text),
			progressbar.OptionSetTheme(progressbar.ThemeASCII),
			progressbar.OptionSetPredictTime(false),
			progressbar.OptionSetElapsedTime(false),
			progressbar.OptionSetSpinnerChangeInterval(0),
			progressbar.OptionShowDescriptionAtLineEnd())
	}
	if steps > 0 {
		// A full bar would end its line, and stay on the screen.
		_ = c.bar.Set(max(0, min(barSteps-1, int(now.fraction*barSteps))))
	}
	c.bar.Describe(text)
}
