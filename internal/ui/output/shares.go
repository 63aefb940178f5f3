package output

import (
	"fmt"

	"github.com/spnsim/spnsim"
	"github.com/spnsim/spnsim/internal/support/slice"
)

// fewLPs is the most LPs whose shares are listed one by one unasked.
const fewLPs = 4

var shareNames = []string{"simulation", "communication", "rollback", "blocking", "forecasting", "idle"}

func shareTitles() []string {
	return slice.Map(shareNames, func(name string) string { return name + " %" })
}

func shareList(s spnsim.Shares) []float64 {
	return []float64{s.Simulation, s.Communication, s.Rollback, s.Blocking, s.Forecasting, s.Idle}
}

func meanShares(lps []spnsim.LP) []float64 {
	mean := make([]float64, len(shareNames))
	for _, lp := range lps {
		for i, share := range shareList(lp.Share) {
			mean[i] += share / float64(len(lps))
		}
	}
	return mean
}

// shareRows gives a row to each LP or, of many, to their mean and to the two that simulate most and least.
func shareRows(lps []spnsim.LP, each bool) [][]string {
	row := func(name string, shares []float64) []string {
		return append([]string{name}, slice.Map(shares, func(share float64) string { return fixed(100*share, 1) })...)
	}
	var rows [][]string
	most, least := 0, 0
	for i, lp := range lps {
		rows = append(rows, row(fmt.Sprint(i), shareList(lp.Share)))
		if lp.Share.Simulation > lps[most].Share.Simulation {
			most = i
		}
		if lp.Share.Simulation < lps[least].Share.Simulation {
			least = i
		}
	}
	if each || len(lps) <= fewLPs {
		return rows
	}
	return [][]string{row("mean", meanShares(lps)), row("most", shareList(lps[most].Share)), row("least", shareList(lps[least].Share))}
}
