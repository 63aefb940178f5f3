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
		d.Root = xmltree.Parse(file, d.Text, options.MaxFileSize)
	}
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
	d.Net, err = yaml.Read(d.At, source.NameOfFile(file), data, options.MaxFileSize)
	return d, err
}

// finish prints an imported net. Checkpoints and cluster jobs carry it in that form, so it must be within the reader's limits.
func finish(d *draft.Draft) {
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

// refuseXML names the format of XML that no importer reads, where it can.
func refuseXML(d *draft.Draft) {
	root := d.Root
	switch class := root.Attr("netclass"); {
	case class == "SCPN":
		d.Fail(root.Line, "this is a coloured TimeNET net", draft.UnfoldColours)
	case class != "":
		d.Fail(root.Line, "this is a TimeNET net of class "+phrase.Quote(class)+", which spnsim does not read",
			"write it in YAML, where TimeNET's exponential delay d is rate: 1 / d")
	case root.Tag == "workspaceElements":
		d.Fail(root.Line, "this is a coloured net of CPN Tools", draft.UnfoldColours)
	case root.Tag == "Snoopy":
		d.Fail(root.Line, "this is Snoopy's own format, which spnsim does not read", "export the net from Snoopy as ANDL")
	}
	d.Fail(root.Line, "XML whose root is "+phrase.Quote(root.Tag)+" is no net format that spnsim knows",
		"it reads PNML, PIPE's XML and GreatSPN's PNPRO")
}
