package format

import (
	"github.com/spnsim/spnsim/internal/net/importer"
	"github.com/spnsim/spnsim/internal/support/option"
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
	// Warnings names what the file holds and the net does not, where that could change the results.
	Warnings []string
}

// Read reads a net in any known format, which it tells from the content. file names it in errors.
// The error is a [*petri.Error].
func Read(file string, data []byte, options Options) (*Loaded, error) {
	read, err := importer.Load(file, data, importer.Options(options))
	if err != nil {
		return nil, err
	}
	return &Loaded{Model: (*petri.Model)(read.Model), Format: read.Format, Notes: option.Strings(read.Notes, nil), Warnings: read.Warnings}, nil
}
