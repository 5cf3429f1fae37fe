package answer

import (
	"runtime"
	"testing"
	"time"

	"outskirts/internal/fixture"
	"outskirts/osmgraph"
	"outskirts/pipeline/internal/job"
)

// BenchmarkExportShare does the demo's work on one thread, so that the times add up, and reports
// the share of the regions' layers and maps.
func BenchmarkExportShare(b *testing.B) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	j := job.Default()
	convert := func(given []job.Rule) (rules []osmgraph.Rule) {
		for _, r := range given {
			rules = append(rules, osmgraph.Rule{Name: r.Name, Tags: r.Tags, Except: r.Except, Sensitivity: r.Sensitivity, Setback: r.Setback})
		}
		return rules
	}
	rules := &osmgraph.Rules{
		Highway: j.Roads.Highway, Candidates: j.Roads.Candidates, Except: j.Roads.Except, MinNetwork: j.Roads.MinNetwork,
		DataEdge: j.DataEdge, Sites: convert(j.Sites), Exclude: convert(j.Exclude),
	}
	check := func(err error) {
		if err != nil {
			b.Fatal(err)
		}
	}
	var exporting time.Duration
	for b.Loop() {
		source := must(osmgraph.Open(b.Context(), fixture.Bundled(b, "delaware-latest.osm.pbf"), rules, nil))
		model := must(source.Cover(b.Context(), source.Coverage()))
		counties, _, err := source.Districts(6)
		check(err)
		for _, county := range counties {
			task := &Solve{Graph: b.TempDir(), Settings: j.Settings}
			g := must(model.Region(b.Context(), county.Name, county))
			check(g.Write(task.Graph))
			s, warnings, err := task.solve(b.Context(), g)
			check(err)
			start := time.Now()
			check(save(task.Graph, s, warnings))
			exporting += time.Since(start)
		}
	}
	b.ReportMetric(exporting.Seconds()/b.Elapsed().Seconds(), "export-share")
}
