package page

import (
	"errors"
	"fmt"
	"mime"
	"net/http"
	"path"
	"strconv"
	"time"

	"github.com/spnsim/spnsim"
	"github.com/spnsim/spnsim/internal/ui/output"
	"github.com/spnsim/spnsim/internal/ui/report"
)

// The files that a run offers once it has ended.
const (
	resultJSON  = "result.json"
	resultCSV   = "result.csv"
	reportHTML  = "report.html"
	traceCSV    = "trace.csv"
	arrivalsCSV = "arrivals.csv"
)

// traceLimits bounds a downloaded trace. Its rows are known beforehand, and its bytes only as they are written.
type traceLimits struct{ rows, bytes int64 }

var defaultTraceLimits = traceLimits{rows: 2_000_000, bytes: 256 << 20}

// obstacles says why each file cannot be had, or nothing where it can. The result is nil if there is none.
func obstacles(l *loaded, result *spnsim.Result, limits traceLimits) map[string]string {
	var all, trace, arrivals string
	tooLong := func(flag string) string {
		return fmt.Sprintf("The page gives traces of up to %s rows. Add %s FILE to the command instead.", output.Count(limits.rows), flag)
	}
	switch {
	case result == nil:
		all = "There is no result yet."
		trace, arrivals = all, all
	case l.replicated():
		trace = "A trace describes one run. Set Replications to 1."
		arrivals = trace
	case result.Firings > uint64(limits.rows):
		trace, arrivals = tooLong("--trace"), tooLong("--arrivals")
	case result.Engine.LPs < 2:
		arrivals = "One LP sends no token messages."
	case result.Engine.Messages > limits.rows:
		arrivals = tooLong("--arrivals")
	}
	return map[string]string{resultJSON: all, resultCSV: all, reportHTML: all, traceCSV: trace, arrivalsCSV: arrivals}
}

func (s *Server) download(w http.ResponseWriter, r *http.Request) {
	var race *race
	if session := s.find(r.PathValue("session")); session != nil {
		race = session.race.Load()
	}
	index, err := strconv.Atoi(r.PathValue("run"))
	if race == nil || err != nil || index < 0 || index >= len(race.runs) {
		http.NotFound(w, r)
		return
	}
	run, l, file := race.runs[index], race.loaded, r.PathValue("file")
	result := new(run.record.copy("")).result()
	if obstacle, offered := obstacles(l, result, s.traces)[file]; !offered {
		http.NotFound(w, r)
		return
	} else if obstacle != "" {
		http.Error(w, obstacle, http.StatusConflict)
		return
	}
	if file == traceCSV || file == arrivalsCSV {
		if err := s.reserve(1); err != nil {
			http.Error(w, err.Error(), http.StatusServiceUnavailable)
			return
		}
		defer s.release()
	}
	types := map[string]string{".json": "application/json", ".csv": "text/csv", ".html": "text/html"}
	w.Header().Set("Content-Type", types[path.Ext(file)]+"; charset=utf-8")
	w.Header().Set("Content-Disposition", mime.FormatMediaType("attachment", map[string]string{"filename": result.Net + "-" + file}))
	out, options := &boundedWriter{w: w, left: s.traces.bytes}, run.repeat(l, result)
	switch file {
	case resultJSON:
		err = output.Run(result).Write(out, output.JSON)
	case resultCSV:
		err = output.Run(result).Write(out, output.CSV)
	case reportHTML:
		origin := report.Origin{
			Model: l.model.Petri(), Binding: l.binding(), Command: command(run.netArgs, options), Version: s.config.Version,
		}
		err = report.Run(out, origin, []*spnsim.Result{result})
	case traceCSV:
		// A trace is made by running the seed again, so that a run whose trace nobody wants pays nothing for it.
		options.Trace, options.Protocol, options.LPs = out, "sequential", 1
		_, err = spnsim.Run(r.Context(), l.model, options)
	case arrivalsCSV:
		options.Arrivals, options.LPs = out, result.Engine.LPs
		_, err = spnsim.Run(r.Context(), l.model, options)
	}
	if err != nil || r.Context().Err() != nil {
		panic(http.ErrAbortHandler) // breaks the connection, so that the browser takes no part for the whole
	}
}

// boundedWriter gives up on a file that grows too large, and on a browser that stops reading.
type boundedWriter struct {
	w    http.ResponseWriter
	left int64
}

func (b *boundedWriter) Write(data []byte) (int, error) {
	b.left -= int64(len(data))
	if b.left < 0 {
		return 0, errors.New("the file is too large")
	}
	if err := http.NewResponseController(b.w).SetWriteDeadline(time.Now().Add(patience)); err != nil {
		return 0, err
	}
	return b.w.Write(data)
}
