package greatspn

import "github.com/spnsim/spnsim/internal/net/importer/draft"

// inert is what the editor saves without changing what an uncoloured net does.
var inert = draft.Inert{"": `
	show-color-cmd show-fluid-cmd show-timed-cmd view-names view-rates text-box text-size shown-as alt-name-fn broken
	magnets head-magnet tail-magnet label-x label-y superpos-x superpos-y partition-x partition-y marking-x marking-y domain-x domain-y
	delay-x delay-y guard-x guard-y nservers-x nservers-y priority-x priority-y weight-x weight-y
	mult-k mult-x mult-y multiplicity-k multiplicity-x multiplicity-y
	color-class color-var superposition-tags partition`,
}
