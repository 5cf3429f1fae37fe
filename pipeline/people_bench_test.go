package pipeline_test

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/paulmach/orb"

	"outskirts/internal/fixture"
	"outskirts/pipeline"
)

// tiles returns a CSV file in which so many squares by so many cover a box, each with a random number of people.
func tiles(box orb.Bound, side int, people float64) string {
	var text strings.Builder
	text.WriteString("pop,old,WKT\n")
	r, width, height := rand.New(rand.NewPCG(1, 2)), (box.Max[0]-box.Min[0])/float64(side), (box.Max[1]-box.Min[1])/float64(side)
	for i := range side * side {
		x, y, pop := box.Min[0]+float64(i%side)*width, box.Min[1]+float64(i/side)*height, 2*r.Float64()*people/float64(side*side)
		fmt.Fprintf(&text, "%.4f,%.4f,\"POLYGON((%.6f %.6f,%.6f %.6[4]f,%.6[5]f %.6[6]f,%.6[3]f %.6[6]f,%.6[3]f %.6[4]f))\"\n", pop, pop/4, x, y, x+width, y+height)
	}
	return text.String()
}

// BenchmarkPeople runs a preset's whole job without people, with rings, and by the fewest people.
func BenchmarkPeople(b *testing.B) {
	o := pipeline.Options{Input: cmp.Or(*extract, fixture.Bundled(b, "delaware-latest.osm.pbf")), Preset: "transfer-station", Split: *split, Force: true}
	run := func(name string, from func(*testing.B) string) {
		for _, objective := range []string{"farthest", "fewest_people"} {
			b.Run(name+"/"+objective, func(b *testing.B) {
				for o.Out, o.Set = b.TempDir(), []string{"people.from=" + from(b), "objective=" + objective}; b.Loop(); {
					solved(b, o)
				}
			})
		}
	}
	b.Run("off", func(b *testing.B) {
		for o.Out, o.Set = b.TempDir(), []string{"people=off"}; b.Loop(); {
			solved(b, o)
		}
	})
	run("homes", func(*testing.B) string { return "homes" })
	run("precincts", func(b *testing.B) string {
		return fmt.Sprintf("{file: %q, amount: POPULATION, groups: [HISP]}", fixture.Path(b, "data", "gis", "DE_precincts.zip"))
	})
	for _, side := range []int{55, 174} {
		run(fmt.Sprint(side*side, "_squares"), func(b *testing.B) string {
			delaware := orb.Bound{Min: orb.Point{-75.9, 38.4}, Max: orb.Point{-74.9, 39.9}}
			return fmt.Sprintf("{file: %q, amount: pop}", fixture.Write(b, b.TempDir(), "squares.csv", tiles(delaware, side, 2e6)))
		})
	}
}
