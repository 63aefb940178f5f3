package page

import (
	"slices"
	"testing"

	"github.com/spnsim/spnsim/nets"
)

// BenchmarkWatching runs each case unwatched and then watched at full speed, by a client that takes every frame.
// It reports the median of how much longer the watched run took.
func BenchmarkWatching(b *testing.B) {
	source, _ := nets.Source("torus")
	torus := Form{Name: "torus", Text: string(source), Set: map[string]string{"n": "64"}, Until: "15000"}
	on := func(form Form, protocol, platform string) Form {
		form.Protocol, form.Platform = protocol, platform
		return form
	}
	for _, form := range []Form{
		on(cycle("6e6"), "sequential", "threads"), on(cycle("5e5"), "timewarp", "cm5"), on(cycle("2e5"), "padoc:mean", "threads"),
		on(torus, "sequential", "threads"), on(torus, "timewarp", "threads"),
	} {
		b.Run(form.Name+"/"+form.Protocol+"/"+form.Platform, func(b *testing.B) {
			s := serve(b, Config{Form: form})
			var extra []float64
			for b.Loop() {
				alone, c := unwatched(b, form), s.connect(b, "")
				c.finish(form, 0)
				watched := s.find(c.Hello.Session).race.Load().runs[0].record.copy("").latest
				extra = append(extra, 100*(watched.Engine.Seconds/alone.Engine.Seconds-1))
				must(b, c.socket.Close())
			}
			slices.Sort(extra)
			b.ReportMetric(extra[len(extra)/2], "%-longer")
		})
	}
}
