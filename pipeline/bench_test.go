package pipeline_test

import (
	"cmp"
	"flag"
	"testing"

	"outskirts/internal/fixture"
	"outskirts/pipeline"
)

var (
	extract = flag.String("extract", "", "benchmark this `FILE` in place of Delaware")
	split   = flag.Int("split", 6, "the admin_level of the benchmark's regions, or 0 for one region")
)

// BenchmarkDelaware runs the demo's stages in this process, for -cpuprofile and -memprofile.
func BenchmarkDelaware(b *testing.B) {
	o := pipeline.Options{Input: cmp.Or(*extract, fixture.Bundled(b, "delaware-latest.osm.pbf")), Split: *split, Out: b.TempDir(), Force: true}
	b.Run("ingest", func(b *testing.B) {
		for b.Loop() {
			regions, err := pipeline.Ingest(b.Context(), o)
			must(b, err)
			for _, r := range regions {
				if r.Status == pipeline.Failed {
					b.Fatal(r.Error)
				}
			}
		}
	})
	b.Run("solve", func(b *testing.B) {
		_, err := pipeline.Ingest(b.Context(), pipeline.Options{Input: o.Input, Split: o.Split, Out: o.Out})
		must(b, err)
		for b.Loop() {
			solved(b, pipeline.Options{Input: o.Out, Out: o.Out, Force: true})
		}
	})
}

// BenchmarkClearest runs a preset's whole job, by score and by clearance.
func BenchmarkClearest(b *testing.B) {
	o := pipeline.Options{Input: cmp.Or(*extract, fixture.Bundled(b, "delaware-latest.osm.pbf")), Preset: "transfer-station", Split: *split, Force: true}
	for _, objective := range []string{"farthest", "clearest"} {
		b.Run(objective, func(b *testing.B) {
			for o.Out, o.Set = b.TempDir(), []string{"objective=" + objective}; b.Loop(); {
				solved(b, o)
			}
		})
	}
}
