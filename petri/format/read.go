package format

import (
	"bytes"
	"path/filepath"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding/htmlindex"

	"github.com/spnsim/spnsim/internal/net/converted"
	"github.com/spnsim/spnsim/internal/net/filefault"
	"github.com/spnsim/spnsim/internal/support/phrase"
	"github.com/spnsim/spnsim/internal/support/textfile"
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

// values returns Set by name.
func (o Options) values() map[string]string {
	values := map[string]string{}
	for _, text := range o.Set {
		name, value := cutOption(text)
		values[plainName(name)] = value
	}
	return values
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
	options.Limits = options.Limits.WithDefaults()
	d := &document{file: file, room: options.Limits.MaxFileSize}
	options.Dialect = strings.ToLower(options.Dialect)
	if dialect := options.Dialect; !slices.Contains([]string{"", dialectProM, dialectPM4Py, dialectPreselect}, dialect) {
		return nil, &petri.Error{Cause: "there is no dialect " + phrase.Quote(dialect),
			Remedy: "the dialects are prom, pm4py and " + dialectPreselect}
	}
	text, err := decode(file, data, options.Limits)
	if err != nil {
		return nil, err
	}
	var model *petri.Model
	switch start := strings.TrimLeftFunc(text, unicode.IsSpace); {
	case strings.HasPrefix(start, "<") && !strings.HasPrefix(start, "<<"):
		model, err = d.readXML(text, options)
	case strings.HasPrefix(start, "|0|"):
		err = d.readNetAndDef(text, options)
	case strings.HasPrefix(start, "|") && strings.Contains(start, "|256"):
		err = d.readDefAndNet(text, options)
	case isANDL(start):
		err = d.readANDL(text)
	default:
		d.format = "YAML"
		model, err = petri.Parse(file, data, options.Limits)
	}
	if err == nil && model == nil {
		model, err = d.model(options.Limits)
	}
	if err != nil {
		return nil, err
	}
	if options.Net != "" && !d.picked && !strings.EqualFold(options.Net, model.Name()) {
		return nil, d.fault(0, "the file has no net named "+phrase.Quote(options.Net),
			"its one net is "+phrase.Quote(model.Name())+", so leave out --net")
	}
	if options.Dialect != "" && !strings.HasSuffix(d.format, "stochastic PNML") {
		d.note("--dialect has no effect, as the file is not the stochastic PNML of ProM or pm4py")
	}
	return &Loaded{Model: model, Format: d.format, Notes: d.notes}, nil
}

// readXML returns a model only where the file carries its own YAML.
func (d *document) readXML(text string, options Options) (*petri.Model, error) {
	root, err := parseXML(d.file, text, options.Limits.MaxFileSize)
	if err != nil {
		return nil, err
	}
	switch class := root.attr("netclass"); {
	case root.tag == "pnml":
		return d.readPNML(root, options)
	case root.tag == "project":
		return nil, d.readProject(root, options)
	case class == "SCPN":
		return nil, d.fault(root.line, "this is a coloured TimeNET net", unfoldColours)
	case class != "":
		return nil, d.fault(root.line, "this is a TimeNET net of class "+phrase.Quote(class)+", which spnsim does not read",
			"write it in YAML, where TimeNET's exponential delay d is rate: 1 / d")
	case root.tag == "workspaceElements":
		return nil, d.fault(root.line, "this is a coloured net of CPN Tools", unfoldColours)
	case root.tag == "Snoopy":
		return nil, d.fault(root.line, "this is Snoopy's own format, which spnsim does not read", "export the net from Snoopy as ANDL")
	}
	return nil, d.fault(root.line, "XML whose root is "+phrase.Quote(root.tag)+" is no net format that spnsim knows",
		"it reads PNML, PIPE's XML and GreatSPN's PNPRO")
}

var parseConverted = converted.Parse.(func(name string, yaml []byte, _ petri.Limits, relocate func(*petri.Error)) (*petri.Model, error))

// model parses the document's YAML, with each position leading back to the user's file.
func (d *document) model(limits petri.Limits) (*petri.Model, error) {
	var y *yamlText
	if d.fits() {
		y = d.yaml()
	}
	if y == nil || int64(y.Len()) > limits.MaxFileSize {
		return nil, d.fault(0, "written as YAML, the net is larger than the limit on the size of a file", "raise it with --max-file-size")
	}
	origins, whole := y.origins, origin{at: d.line(0)}
	return parseConverted(baseName(d.file), y.Bytes(), limits, func(e *petri.Error) {
		from := whole
		if e.Line >= 1 && e.Line <= len(origins) {
			from = origins[e.Line-1]
		}
		if e.Position = from.at; from.item != nil && e.Cause != "" {
			e.Cause = from.item.String() + ": " + e.Cause
		}
	})
}

// decode returns the text of a file, in the encoding that it marks or, if it is XML, declares.
func decode(file string, data []byte, limits petri.Limits) (string, error) {
	err := textfile.CheckSize(int64(len(data)), limits.MaxFileSize)
	if err == nil {
		data, err = fromDeclaredEncoding(data)
	}
	text := ""
	if err == nil {
		text, err = textfile.Decode(data)
	}
	return text, filefault.In(file, err)
}

// fromDeclaredEncoding leaves valid UTF-8 alone: editors save as UTF-8 without changing the declaration,
// and text in a code page is hardly ever valid by chance.
func fromDeclaredEncoding(data []byte) ([]byte, error) {
	declaration, _, _ := bytes.Cut(data[:min(len(data), 256)], []byte("?>"))
	_, after, declared := bytes.Cut(declaration, []byte("encoding"))
	if !declared || !bytes.HasPrefix(bytes.TrimSpace(declaration), []byte("<?xml")) || utf8.Valid(data) {
		return data, nil
	}
	name := strings.TrimLeft(string(after), "= \t\r\n\"'")
	name = name[:span(name, func(r rune) bool { return r != '"' && r != '\'' })]
	if strings.HasPrefix(strings.ToLower(name), "utf") {
		return data, nil
	}
	encoding, err := htmlindex.Get(name)
	if err == nil {
		data, err = encoding.NewDecoder().Bytes(data)
	}
	if err != nil || bytes.ContainsRune(data, utf8.RuneError) {
		return nil, &textfile.Error{Line: 1, Cause: "the file cannot be read in the encoding that it declares, " + phrase.Quote(name),
			Remedy: "save it as UTF-8"}
	}
	return data, nil
}

func baseName(file string) string {
	return strings.TrimSuffix(filepath.Base(file), filepath.Ext(file))
}
