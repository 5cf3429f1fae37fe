package task

import (
	"runtime"
	"testing"
	"time"

	"outskirts/internal/fixture"
	"outskirts/osmgraph/base"
	"outskirts/osmgraph/decide"
	"outskirts/osmgraph/region"
	"outskirts/osmgraph/scenario"
	"outskirts/osmgraph/store"
	"outskirts/pipeline/internal/job"
)

// BenchmarkExportShare does the demo's work on one thread, so that the times add up, and reports
// the share of the regions' layers and maps.
func BenchmarkExportShare(b *testing.B) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	j := job.Default()
	rules := &j.Set
	check := func(err error) {
		if err != nil {
			b.Fatal(err)
		}
	}
	var exporting time.Duration
	for b.Loop() {
		read := must(base.ReadAll(b.Context(), []string{fixture.Bundled(b, "delaware-latest.osm.pbf")}, base.Options{}, rules))
		source := must(scenario.Derive(b.Context(), nil, read, rules))
		model := must(region.Derive(b.Context(), nil, source, source.Coverage()))
		counties, _, err := source.Districts(6)
		check(err)
		for _, county := range counties {
			task := &Solve{Graph: b.TempDir(), Settings: j.Settings}
			g := must(model.Region(b.Context(), county.Name, county, nil))
			check(store.Write(g, task.Graph))
			s, warnings, err := task.solve(b.Context(), decide.NewSearcher(g), g)
			check(err)
			start := time.Now()
			check(save(task.Graph, s, warnings))
			exporting += time.Since(start)
		}
	}
	b.ReportMetric(exporting.Seconds()/b.Elapsed().Seconds(), "export-share")
}
