package page

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"path"
	"slices"
	"strconv"
	"strings"

	"github.com/spnsim/spnsim"
	"github.com/spnsim/spnsim/internal/analysis/study"
	"github.com/spnsim/spnsim/internal/run/engine"
	"github.com/spnsim/spnsim/internal/run/platform"
	"github.com/spnsim/spnsim/nets"
)

// Form is what the user has typed and chosen. An empty field stands for the default.
type Form struct {
	Name         string            `json:"name"` // of the net's file; it is never opened
	Text         string            `json:"text"`
	Scenario     string            `json:"scenario"`
	Set          map[string]string `json:"set"`
	Until        string            `json:"until"`
	Seed         string            `json:"seed"`
	Replications string            `json:"replications"`
	Protocol     string            `json:"protocol"`
	Beside       string            `json:"beside"` // a second protocol
	LPs          string            `json:"lps"`
	Platform     string            `json:"platform"`
	Cancel       string            `json:"cancel"`
	Send         string            `json:"send"`
}

func (f *Form) sameNet(other *Form) bool {
	return f.Name == other.Name && f.Text == other.Text && f.Scenario == other.Scenario && maps.Equal(f.Set, other.Set)
}

func (f *Form) protocols() []string {
	if beside := strings.TrimSpace(f.Beside); beside != "" {
		return []string{strings.TrimSpace(f.Protocol), beside}
	}
	return []string{strings.TrimSpace(f.Protocol)}
}

// platforms lists all that a page may choose. Any other text could name a file or an address.
func (c *Config) platforms() []string {
	names := platform.Names()
	if given := c.Form.Platform; given != "" && !slices.Contains(names, given) {
		names = append(names, given)
	}
	return names
}

// options reads a form, but for its protocols.
func (c *Config) options(f *Form) (o spnsim.Options, err error) {
	o = spnsim.Options{Scenario: f.Scenario, Set: f.Set, Platform: f.Platform, Cancel: f.Cancel, Send: f.Send}
	if f.Platform != "" && !slices.Contains(c.platforms(), f.Platform) {
		return o, engine.Refuse("choose one of "+strings.Join(c.platforms(), ", ")+", or name it in spnsim serve --platform",
			"the page cannot use the platform %q", f.Platform)
	}
	if text := strings.TrimSpace(f.Until); text != "" {
		until, err := strconv.ParseFloat(text, 64)
		if err != nil {
			return o, engine.Refuse("give a time, such as 2500, 0.5 or 1e6", "until is %q", text)
		}
		o.Until = &until
	}
	if text := strings.TrimSpace(f.Seed); text != "" {
		seed, err := strconv.ParseUint(text, 10, 64)
		if err != nil {
			return o, engine.Refuse("give a whole number, 0 or more", "the seed is %q", text)
		}
		o.Seed = &seed
	}
	o.Replications, err = count("replications", f.Replications, 1_000_000_000)
	if err != nil {
		return o, err
	}
	o.LPs, err = count("LPs", f.LPs, maxLPs)
	return o, err
}

func count(what, text string, most int) (int, error) {
	text = strings.TrimSpace(text)
	if text == "" {
		return 0, nil
	}
	n, err := strconv.ParseFloat(text, 64)
	if err != nil || n != math.Trunc(n) || n < 1 || n > float64(most) {
		return 0, engine.Refuse(fmt.Sprintf("give a whole number from 1 to %d", most), "the number of %s is %q", what, text)
	}
	return int(n), nil
}

// netArgs names a form's net on a command line. If that needs the editor's text in a file, it also returns the file's name.
func (c *Config) netArgs(f *Form, format string) (args []string, unsaved string) {
	if c.Args != nil && f.Name == c.Form.Name && f.Text == c.Form.Text {
		return c.Args, ""
	}
	if source, builtIn := nets.Source(f.Name); builtIn && string(source) == f.Text {
		return []string{f.Name}, ""
	}
	unsaved = fileName(f.Name, format)
	return []string{unsaved}, unsaved
}

// fileName returns the name under which to save a text of some format. It has no folder, and looks like no flag.
func fileName(name, format string) string {
	name = cmp.Or(strings.TrimLeft(path.Base(strings.ReplaceAll(name, `\`, "/")), "-./"), "net")
	if extension := path.Ext(name); strings.EqualFold(format, "yaml") && extension != ".yml" {
		return strings.TrimSuffix(name, extension) + ".yaml"
	}
	return name
}

func withFlag[T comparable](words []string, flag string, value T) []string {
	if value == *new(T) {
		return words
	}
	return append(words, flag, fmt.Sprint(value))
}

// command returns the words of the command that runs a net with these options.
func command(netArgs []string, o spnsim.Options) []string {
	words := withFlag(append([]string{"spnsim", "run"}, netArgs...), "--scenario", o.Scenario)
	for _, assignment := range study.Assignments(o.Set) {
		words = append(words, "--set", assignment)
	}
	if o.Until != nil {
		words = append(words, "--until", fmt.Sprint(*o.Until))
	}
	if o.Warmup != nil {
		words = append(words, "--warmup", fmt.Sprint(*o.Warmup))
	}
	if o.Seed != nil {
		words = append(words, "--seed", fmt.Sprint(*o.Seed))
	}
	words = withFlag(withFlag(words, "--replications", o.Replications), "--protocol", o.Protocol)
	words = withFlag(withFlag(words, "--lps", o.LPs), "--platform", o.Platform)
	return withFlag(withFlag(words, "--cancel", o.Cancel), "--send", o.Send)
}
