package main

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
	"time"
)

// section is one table of the output.
type section struct {
	name    string
	measure func(*bench) table
}

var sections = []section{
	{"machine", machine}, {"speed", speed}, {"parallel", parallel}, {"sharing", sharing}, {"scaling", scaling},
	{"footprint", footprint}, {"fastloop", fastLoop}, {"calendars", calendars}, {"saving", saving}, {"gvt", lazyGVT},
}

func main() {
	var err error
	if os.Getenv(childVariable) != "" {
		err = serveChild(os.Stdin, os.Stdout)
	} else {
		err = run(os.Args[1:], os.Stdout, os.Stderr)
	}
	if err != nil && !errors.Is(err, flag.ErrHelp) {
		fmt.Fprintln(os.Stderr, "benchmark:", err)
		os.Exit(1)
	}
}

func run(args []string, out, log io.Writer) (err error) {
	var names []string
	for _, s := range sections {
		names = append(names, s.name)
	}
	b := &bench{}
	flags := flag.NewFlagSet("benchmark", flag.ContinueOnError)
	flags.SetOutput(log)
	only := flags.String("only", strings.Join(names, ","), "the `sections` to run")
	page := flags.String("write", "", "also put each table between its markers in this Markdown `page`")
	flags.IntVar(&b.rounds, "rounds", 5, "timings behind each median")
	flags.BoolVar(&b.quick, "quick", false, "one round of short runs, to see that all works; its figures mean little")
	if err := flags.Parse(args); err != nil {
		return err
	}
	if flags.NArg() > 0 || b.rounds < 1 {
		return errors.New("it takes only flags, and at least 1 round; see -help")
	}
	if b.quick {
		b.rounds = 1
	}
	picked := strings.Split(*only, ",")
	for _, name := range picked {
		if !slices.Contains(names, name) {
			return fmt.Errorf("no section %q; the sections are %s", name, strings.Join(names, ", "))
		}
	}
	b.folder, err = os.MkdirTemp("", "spnsim-benchmark")
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(b.folder)) }()
	for _, s := range sections {
		if !slices.Contains(picked, s.name) {
			continue
		}
		began := time.Now()
		text := s.measure(b).String()
		if b.err != nil {
			return fmt.Errorf("%s: %w", s.name, b.err)
		}
		fmt.Fprintf(out, "## %s\n\n%s\n", s.name, text)
		fmt.Fprintf(log, "(%s took %.0f s)\n", s.name, time.Since(began).Seconds())
		if *page != "" {
			if err := rewrite(*page, s.name, text); err != nil {
				return err
			}
		}
	}
	return nil
}

// rewrite replaces what lies between a section's markers in a page.
func rewrite(page, name, text string) error {
	data, err := os.ReadFile(page)
	if err != nil {
		return err
	}
	begin, end := "<!-- begin "+name+" -->", "<!-- end "+name+" -->"
	before, rest, _ := strings.Cut(string(data), begin)
	_, after, found := strings.Cut(rest, end)
	if !found {
		return fmt.Errorf("%s has no %s followed by %s", page, begin, end)
	}
	return os.WriteFile(page, []byte(before+begin+"\n\n"+text+"\n"+end+after), 0o644)
}
