package report

import (
	"strings"

	"github.com/spnsim/spnsim/internal/draw"
	"github.com/spnsim/spnsim/internal/output"
	"github.com/spnsim/spnsim/partition"
	"github.com/spnsim/spnsim/petri"
)

// Drawing returns a net as SVG, coloured as a run on so many LPs divides it.
func Drawing(net *petri.Net, count int) (string, error) {
	var lps draw.LPs
	if count > 1 {
		regions := partition.Split(net)
		assignment, err := assign(net, regions, count)
		if err != nil {
			return "", err
		}
		lpsOf := func(regions []int32) []int32 {
			lps := make([]int32, len(regions))
			for i, region := range regions {
				lps[i] = assignment.OfRegion[region]
			}
			return lps
		}
		lps = draw.LPs{OfPlace: lpsOf(regions.OfPlace), OfTransition: lpsOf(regions.OfTransition)}
	}
	var svg strings.Builder
	err := draw.SVG(&svg, net, lps)
	return svg.String(), err
}

func assign(net *petri.Net, regions *partition.Regions, count int) (*partition.Assignment, error) {
	if len(net.Partition) == count {
		return partition.Own(net, regions)
	}
	return partition.Assign(net, regions, count)
}

// Size counts a net's parts, in words.
func Size(net *petri.Net) string {
	counted := func(n int, noun string) string {
		if n != 1 {
			noun += "s"
		}
		return output.Count(n) + " " + noun
	}
	return counted(len(net.Places), "place") + ", " + counted(len(net.Transitions), "transition") + ", " + counted(len(net.Arcs), "arc")
}
