package format

import (
	"strings"

	"github.com/spnsim/spnsim/internal/net/importer"
	"github.com/spnsim/spnsim/internal/net/importer/draft"
	"github.com/spnsim/spnsim/internal/net/source"
	"github.com/spnsim/spnsim/internal/net/unfold"
	"github.com/spnsim/spnsim/internal/support/option"
	"github.com/spnsim/spnsim/internal/support/phrase"
	"github.com/spnsim/spnsim/petri"
)

// Options says how to read a file. The zero value suits most.
type Options struct {
	// Net picks, by name, one net of a file that holds several. The default is the first.
	Net string
	// Set holds "name=value" as [petri.Binding] does, and gives values to the templates that the file leaves open.
	// It changes no other param, so pass it to Bind as well.
	Set []string
	// Dialect is "prom" or "pm4py": the two write stochastic PNML alike but mean different parameters.
	// If it is empty, the writer is guessed, and a note says which reading was taken.
	// "pm4py:preselect" also settles conflicts by weight, as pm4py's simulators do, and not by a race.
	Dialect string
	// Limits applies to each file, and to the net.
	Limits petri.Limits
	// Open reads the .def file beside a GreatSPN .net file, or the .net beside a .def. [os.ReadFile] will do.
	// If it is nil, no other file is read.
	Open func(path string) ([]byte, error)
}

// Loaded is a file that has been read.
type Loaded struct {
	Model  *petri.Model
	Format string   // such as "YAML", "PNML" or "GreatSPN PNPRO"
	Notes  []string // what the user should know of how the file was read
}

// Read reads a net in any known format, which it tells from the content. file names it in errors.
// The error is a [*petri.Error].
func Read(file string, data []byte, options Options) (*Loaded, error) {
	set := map[string]string{}
	for _, text := range options.Set {
		name, value, _ := source.CutAssignment(text)
		set[source.PlainName(name)] = value
	}
	d, err := importer.Read(file, data, draft.Options{
		Net: options.Net, Dialect: strings.ToLower(options.Dialect), Set: set,
		MaxFileSize: options.Limits.WithDefaults().MaxFileSize, Open: options.Open,
	})
	if err != nil {
		return nil, err
	}
	model, err := unfold.NewModel(d.Net, options.Limits)
	if err != nil {
		return nil, err
	}
	if options.Net != "" && !d.TookNet && !strings.EqualFold(options.Net, d.Name) {
		name := strings.ReplaceAll(phrase.Quote(d.Name), "%", "%%") // the remedy is a format
		return nil, source.NewError(d.Line(0), "the file has no net named "+phrase.Quote(options.Net),
			"its one net is "+name+", so leave out %v", option.Net)
	}
	if options.Dialect != "" && !d.TookDialect {
		d.Note("%v has no effect, as the file is not the stochastic PNML of ProM or pm4py", option.Dialect)
	}
	return &Loaded{Model: (*petri.Model)(model), Format: d.Format, Notes: option.Strings(d.Notes, option.Flags)}, nil
}
