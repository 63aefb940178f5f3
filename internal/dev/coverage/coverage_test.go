package main

import (
	"strings"
	"testing"
)

// TestFewIntervalsMissWithNoWarning is a slice of the search. Its bounds allow for so few trials.
func TestFewIntervalsMissWithNoWarning(t *testing.T) {
	rows, err := search{first: 1, seeds: 12, maxFirings: 200_000, maxReplications: 3000, show: func(outcome, string) {}}.run(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	var table strings.Builder
	writeTable(&table, rows)
	t.Log("\n", table.String())
	if all := rows[len(rows)-1]; 10*all.counts[missed] > all.stated() || 2*all.stated() < all.trials() {
		t.Error("over a tenth of the intervals miss, or under half of the trials have one")
	}
}
