package importer

import (
	"strings"

	"github.com/spnsim/spnsim/internal/net/importer/draft"
	"github.com/spnsim/spnsim/internal/net/source"
	"github.com/spnsim/spnsim/internal/net/unfold"
	"github.com/spnsim/spnsim/internal/support/option"
	"github.com/spnsim/spnsim/internal/support/phrase"
)

// Options is the user's choices, which format.Options describes.
type Options struct {
	Net     string
	Set     []string
	Dialect string
	Limits  unfold.Limits
	Open    func(path string) ([]byte, error)
}

// Loaded is a file that has been read.
type Loaded struct {
	Model    *unfold.Model
	Format   string
	Notes    []option.Text
	Warnings []string
}

// Load reads and checks the net of a file. The error is a *source.Error.
func Load(file string, data []byte, options Options) (*Loaded, error) {
	if err := source.AffordFile(file, data); err != nil {
		return nil, err
	}
	set := map[string]string{}
	for _, text := range options.Set {
		name, value, _ := source.CutAssignment(text)
		set[source.PlainName(name)] = value
	}
	d, err := read(file, data, draft.Options{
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
	return &Loaded{Model: model, Format: d.Format, Notes: d.Notes, Warnings: d.Warnings}, nil
}
