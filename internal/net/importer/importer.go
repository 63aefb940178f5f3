package importer

import (
	"strings"

	"github.com/spnsim/spnsim/internal/net/importer/andl"
	"github.com/spnsim/spnsim/internal/net/importer/draft"
	"github.com/spnsim/spnsim/internal/net/importer/greatspn"
	"github.com/spnsim/spnsim/internal/net/importer/pnml"
	"github.com/spnsim/spnsim/internal/net/importer/xmltree"
	"github.com/spnsim/spnsim/internal/net/source"
	"github.com/spnsim/spnsim/internal/net/yaml"
	"github.com/spnsim/spnsim/internal/support/option"
	"github.com/spnsim/spnsim/internal/support/phrase"
)

// formats lists the importers. The first that recognises a file reads it.
var formats = []struct {
	recognises func(*draft.Draft) bool
	read       func(*draft.Draft)
}{
	{pnml.Recognises, pnml.Read},
	{greatspn.IsProject, greatspn.ReadProject},
	{greatspn.IsNet, greatspn.ReadNet},
	{greatspn.IsDef, greatspn.ReadDef},
	{andl.Recognises, andl.Read},
}

// read returns the finished draft of a file. Its net has its YAML. The error is a *source.Error.
func read(file string, data []byte, options draft.Options) (_ *draft.Draft, err error) {
	defer source.Catch(&err)
	pnml.CheckDialect(options.Dialect)
	d := &draft.Draft{Net: &source.Net{At: source.Position{File: file}}, Options: options}
	d.Text = draft.Decode(file, data, options.MaxFileSize)
	if xmltree.IsXML(d.Text) {
		refuseWebPage(d)
		d.Root = xmltree.Parse(file, d.Text, options.MaxFileSize)
	}
	refuseTAPAAL(d)
	for _, format := range formats {
		if format.recognises(d) {
			format.read(d)
			d.Root = nil // the tree of a large file is larger than its net, and can be freed now
			finish(d)
			return d, nil
		}
	}
	if d.Root != nil {
		refuseXML(d)
	}
	d.Format = "YAML"
	net, err := yaml.Read(d.At, source.NameOfFile(file), data, options.MaxFileSize)
	if err != nil {
		refuseText(d)
		return nil, err
	}
	d.Net = net
	refuseEmpty(d)
	return d, nil
}

func refuseEmpty(d *draft.Draft) {
	switch {
	case len(d.Places)+len(d.Transitions) > 0:
	case d.SeveralNets:
		d.Fail(0, "the net "+phrase.Quote(d.Name)+" has no place or transition", "pick another of the file's nets with %v", option.Net)
	default:
		d.Fail(0, "the file holds no net: there is no place or transition in it", "check that it is the right file, and that it was saved whole")
	}
}

// finish prints an imported net. Checkpoints and cluster jobs carry it in that form, so it must be within the reader's limits.
func finish(d *draft.Draft) {
	refuseEmpty(d)
	d.CloseRemarks()
	if d.YAML != "" { // the file carried its own
		return
	}
	tooLarge := func() {
		d.Fail(0, "written as YAML, the net is larger than the limit on the size of a file", "raise it with %v", option.MaxFileSize)
	}
	if !d.Fits() {
		tooLarge()
	}
	d.Imported = true
	d.Tidy()
	text, tooLong := yaml.Print(d.Net)
	if int64(len(text)) > d.Options.MaxFileSize {
		tooLarge()
	}
	if tooLong != nil {
		source.Abandon(tooLong)
	}
	d.YAML = text
	d.Name = strings.TrimSpace(d.Name) // as reading that text would
}
