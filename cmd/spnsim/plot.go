package main

import (
	"io"

	"github.com/spnsim/spnsim/internal/ui/chart"
)

// plotExport is the flag --plot, which draws what its figures show in one image.
func plotExport(what string, figures func() []chart.Figure) *export {
	var format chart.Format
	return &export{
		flag:  "plot",
		usage: "draw " + what + " in `FILE`, an .svg or a .png",
		check: func(path string) (err error) {
			format, err = chart.FormatOf(path)
			if err != nil {
				return misuse("", "--plot: %v", err)
			}
			return nil
		},
		write: func(w io.Writer) error { return chart.Write(w, chart.Panels(figures()), format) },
	}
}
