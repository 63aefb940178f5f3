package report

import (
	"strings"

	"github.com/spnsim/spnsim/internal/net/draw"
	"github.com/spnsim/spnsim/internal/support/slice"
	"github.com/spnsim/spnsim/internal/ui/output"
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
		lpOf := func(region int32) int32 { return assignment.OfRegion[region] }
		lps = draw.LPs{OfPlace: slice.Map(regions.OfPlace, lpOf), OfTransition: slice.Map(regions.OfTransition, lpOf)}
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
	return output.Counted(len(net.Places), "place") + ", " + output.Counted(len(net.Transitions), "transition") + ", " +
		output.Counted(len(net.Arcs), "arc")
}
