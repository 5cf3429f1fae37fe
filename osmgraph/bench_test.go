package osmgraph_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/paulmach/orb"

	"outskirts/internal/fixture"
	"outskirts/osmgraph"
	"outskirts/osmgraph/decide"
	"outskirts/osmgraph/rule"
)

// BenchmarkHaul takes Delaware's three counties from the extract to their centers: without haul, with a
// truck, haul from the homes and the trade-off, and with more and more demand points in place of the homes.
func BenchmarkHaul(b *testing.B) {
	path := fixture.Bundled(b, "delaware-latest.osm.pbf")
	run := func(name string, haul *rule.Haul) {
		b.Run(name, func(b *testing.B) {
			rules := defaultRules(b)
			if rules.Haul = haul; haul != nil {
				rules.Truck = &osmgraph.Truck{Weight: 26, Height: 4, Width: 2.55}
			}
			for b.Loop() {
				m, _ := openCovered(b, path, rules)
				counties, _, err := m.Districts(6)
				must(b, err)
				for _, county := range counties {
					_, err := decide.NewSearcher(regionOf(b, m, county)).Search(b.Context(), decide.Goal{Centers: 5, Spacing: 2000, Tradeoff: 8})
					must(b, err)
				}
			}
		})
	}
	run("none", nil)
	run("homes", &rule.Haul{MinServed: 0.5})
	r := rand.New(rand.NewPCG(1, 1))
	for power := 2; power <= 6; power++ {
		haul := &rule.Haul{From: rule.Origin{UserFile: rule.UserFile{File: "demand.csv"}}, MinServed: 0.5}
		for range int(math.Pow10(power)) {
			haul.Demand = append(haul.Demand, rule.Demand{Geometry: orb.Point{-75.7 + 0.2*r.Float64(), 38.5 + 1.2*r.Float64()}, Amount: 1})
		}
		run(fmt.Sprint(len(haul.Demand), "_points"), haul)
	}
}
