package importer

import (
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/spnsim/spnsim/internal/net/importer/draft"
	"github.com/spnsim/spnsim/internal/net/importer/xmltree"
	"github.com/spnsim/spnsim/internal/support/phrase"
)

// This file names what no importer reads. Its patterns are compiled only once a file has failed.

const (
	notRead      = ", which spnsim does not read"
	rewrite      = "rewrite the net in spnsim's own format"
	exportPNML   = "export the net from its tool as PNML P/T, which has no timing, or " + rewrite
	intervals    = rewrite + ", where a firing interval needs a distribution, such as delay: uniform(2, 5)"
	rawFile      = "download the file itself"
	knownFormats = "spnsim reads PNML, PIPE's XML, GreatSPN's .PNPRO and .net/.def, ANDL, and its own format"
)

type foreign struct{ what, remedy string }

// foreignXML is by the tag of the root.
var foreignXML = map[string]foreign{
	"workspaceElements": {"a coloured net of CPN Tools", draft.UnfoldColours},
	"Snoopy":            {"Snoopy's own format" + notRead, "export the net from Snoopy as ANDL"},
	"tpn-editor":        {"a net of ORIS" + notRead, rewrite},
	"TPN":               {"a time Petri net of Roméo" + notRead, intervals},
	"sbml":              {"an SBML model" + notRead, rewrite + ", with a place for each species and a transition for each reaction"},
	"log":               {"an XES event log, not a net", "mine a net from it with ProM or pm4py, and save that as PNML"},
}

// foreignText tells each format by the start of a line that only it has.
var foreignText = []struct {
	line string
	foreign
}{
	{`version https://git-lfs`, foreign{"a Git LFS pointer, not a net", rawFile}},
	{`(tr|pl) +\S.*(->|[\[\]]\d+,|\(\d+[KM]?\))|(tr|pl) +\S+ *$`, foreign{"a net in Tina's .net format" + notRead, intervals}},
	{`[pt] +-?[\d.]+ +-?[\d.]+ +\S`, foreign{"a net in Tina's .ndr format" + notRead, intervals}},
	{`[ioh]?arc +\S+ +to +\S|(exp|imm|gen) +\w+ *\((rate|weight|dist|guard|priority)\b|place +\w+ *\((init|max)\b`,
		foreign{"a net of gospn" + notRead, rewrite}},
	{`PLACE\b|TRANSITION +\S|CONSUME\b`, foreign{"a net of LoLA" + notRead, exportPNML}},
	{`NbPlaces *=`, foreign{"a net in Cosmos's .gspn format" + notRead, rewrite}},
	{`place +"[^"]*" *(init +\d+ *)?;`, foreign{"a net in Woflan's .tpn format" + notRead, exportPNML}},
	{`PEP *$`, foreign{"a net of PEP" + notRead, exportPNML}},
	{`\\(beginnet|place)\{`, foreign{"a net in APNN" + notRead, exportPNML}},
	{`(ctmc|dtmc|mdp|endmodule) *$`, foreign{"a model of PRISM" + notRead, rewrite}},
}

// importedAs gives the format that an extension promises.
var importedAs = map[string]string{
	".pnml": "PNML", ".xml": "XML", ".pnpro": "a GreatSPN project", ".net": "a GreatSPN .net file", ".def": "a GreatSPN .def file",
	".andl": "ANDL", ".candl": "ANDL",
}

func (f foreign) refuse(d *draft.Draft, line int) { d.Fail(line, "this is "+f.what, f.remedy) }

// refuseWebPage comes before the XML is parsed, since HTML seldom is XML.
func refuseWebPage(d *draft.Draft) {
	text := strings.TrimSpace(d.Text)
	start := strings.ToLower(text[:min(len(text), 20)])
	if strings.HasPrefix(start, "<!doctype html") || strings.HasPrefix(start, "<html") {
		foreign{"a web page, not a net", rawFile}.refuse(d, 0)
	}
}

// refuseTAPAAL comes before the importers, since TAPAAL's own files have the root of PNML.
func refuseTAPAAL(d *draft.Draft) {
	if d.Root == nil || d.Root.Tag != "pnml" {
		return
	}
	hasInvariant := func(e *xmltree.Element) bool {
		return e.Tag == "place" && (e.Has("invariant") || e.Child("invariant") != nil)
	}
	for _, e := range d.Root.Children {
		if e.Tag == "shared-place" || e.Tag == "k-bound" || slices.ContainsFunc(e.Children, hasInvariant) {
			foreign{"a timed-arc net of TAPAAL" + notRead, exportPNML}.refuse(d, d.Root.Line)
		}
	}
}

// refuseXML raises the fault for XML that no importer reads.
func refuseXML(d *draft.Draft) {
	root := d.Root
	what, known := foreignXML[root.Tag]
	switch class := root.Attr("netclass"); {
	case known:
	case class == "SCPN":
		what = foreign{"a coloured TimeNET net", draft.UnfoldColours}
	case class != "":
		what = foreign{"a TimeNET net of class " + phrase.Quote(class) + notRead, rewrite + ", where TimeNET's exponential delay d is rate: 1 / d"}
	case root.Has("formalismUrl"):
		what = foreign{"GrML, the format of Cosmos and CosyVerif" + notRead, "open the GreatSPN project that it was exported from, or " + rewrite}
	case root.Tag == "definitions" && root.Child("process") != nil:
		what = foreign{"a BPMN process, not a net", "convert it with ProM or pm4py, and save the net as PNML"}
	default:
		d.Fail(root.Line, "XML whose root is "+phrase.Quote(root.Tag)+" is no net format that spnsim knows", knownFormats)
	}
	what.refuse(d, root.Line)
}

// refuseText raises the fault for a file that could not be read as YAML, unless it seems meant as YAML.
func refuseText(d *draft.Draft) {
	const headSize = 256 << 10
	head := d.Text[:min(len(d.Text), headSize)]
	hasLine := func(start string) bool { return regexp.MustCompile(`(?m)^[ \t]*(?:` + start + `)`).MatchString(head) }
	extension := strings.ToLower(filepath.Ext(d.At.File))
	namedAsYAML := slices.Contains([]string{".yaml", ".yml", ".json"}, extension)
	hasSections := hasLine(`(.*[{,] *)?["']?(places|transitions)["']? *:`)
	switch {
	case hasSections && !namedAsYAML && hasLine(`\w+ *= *\w+ *; *$`):
		d.Fail(1, "this looks like ANDL, but its header is damaged", "it must start with the class and the name, as in spn [name] {")
	case hasSections && importedAs[extension] != "ANDL":
		return
	}
	for _, format := range foreignText {
		if hasLine(format.line) {
			format.refuse(d, 0)
		}
	}
	switch {
	case hasLine(`.*<(\?xml|pnml|project|place|transition)\b`):
		d.Fail(1, "this looks like XML, but does not start with a tag", draft.SaveAgain)
	case hasLine(`f( +\d+){5}`):
		d.Fail(1, "this looks like a GreatSPN .net file, but does not start with |0|", draft.SaveAgain)
	case namedAsYAML:
	case strings.TrimSpace(d.Text) == "":
		d.Fail(0, "the file holds no net: it is empty", "check the program or the download that wrote it")
	case importedAs[extension] != "":
		d.Fail(0, "the file is named as "+importedAs[extension]+", but is damaged or in another format", knownFormats)
	case !hasLine(`[-{]|["']?\w+["']? *:`):
		d.Fail(0, "the file holds no net in a format that spnsim knows", knownFormats)
	}
}
