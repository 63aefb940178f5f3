package pnml

import "github.com/spnsim/spnsim/internal/net/importer/draft"

// inert is what tools add to PNML without changing what the net does.
var inert = draft.Inert{
	// A final marking says which runs a process miner accepts, and does not stop any.
	"": `finalmarkings final_markings guard=true type=normal type=regular`,

	ownTool:         `member`,
	stochasticTool:  `invisible trainingData`,
	"org.pnml.tool": `tokengraphics`,
	"ProM":          `activity localNodeID`,
	"Yasper":        `tokenCaseSensitive=false`,
	"nupn":          `size structure`, // facts that follow from the net
	"GreatSPN-tags": `tag`,

	// WoPeD writes its operators out as plain transitions. A trigger says only who starts a task.
	"WoPeD": `operator trigger timeUnit time=0 probability=1.0 probability=1 subprocess=false displayProbabilityOn displayProbabilityPosition
		bounds scale treeWidth treeWidthRight treeHeightOverview treePanelVisible overviewPanelVisible verticalLayout
		resources simulations partnerLinks variables`,
}
