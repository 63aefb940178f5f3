package draft

import (
	"cmp"
	"strings"

	"github.com/spnsim/spnsim/internal/net/importer/xmltree"
	"github.com/spnsim/spnsim/internal/support/option"
	"github.com/spnsim/spnsim/internal/support/phrase"
)

// PickNet returns the one of a file's nets that the user named, or the first if the user named none. It is nil if there is no such net.
func (d *Draft) PickNet(nets []*xmltree.Element, namesOf func(*xmltree.Element) []string) *xmltree.Element {
	d.TookNet = true
	d.SeveralNets = len(nets) > 1
	picked := d.pick(nets, namesOf)
	for _, net := range nets {
		if net != picked {
			net.Skip()
		}
	}
	return picked
}

func (d *Draft) pick(nets []*xmltree.Element, namesOf func(*xmltree.Element) []string) *xmltree.Element {
	wanted := d.Options.Net
	if wanted == "" && len(nets) > 0 {
		if names := quotedNames(nets, namesOf); len(names) > 1 {
			d.Note("the file holds %d nets, and the first, %s, was read; %v picks one of the others: %s",
				len(names), names[0], option.Net, ListOf(names[1:]))
		}
		return nets[0]
	}
	var alike *xmltree.Element
	for _, net := range nets {
		for _, name := range namesOf(net) {
			if name == wanted {
				return net
			}
			if alike == nil && strings.EqualFold(name, wanted) {
				alike = net
			}
		}
	}
	return alike
}

// FailToPick raises the fault for a PickNet that found nothing.
func (d *Draft) FailToPick(nets []*xmltree.Element, namesOf func(*xmltree.Element) []string) {
	if len(nets) == 0 {
		d.Fail(0, "the file holds no net", "open a file that has one")
	}
	const most = 100
	names := quotedNames(nets[:min(len(nets), most)], namesOf)
	d.Fail(0, "the file has no net named "+phrase.Quote(d.Options.Net), "its nets are "+strings.Join(names, ", "))
}

func quotedNames(nets []*xmltree.Element, namesOf func(*xmltree.Element) []string) (names []string) {
	for _, net := range nets {
		names = append(names, phrase.Quote(cmp.Or(namesOf(net)...)))
	}
	return names
}
