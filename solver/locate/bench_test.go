package locate

import (
	"fmt"
	"testing"
)

func BenchmarkORLibrary(b *testing.B) {
	for file := 1; file < 40; file += 2 {
		b.Run(fmt.Sprint("pmed", file), func(b *testing.B) {
			p, want := orLibrary(b, file)
			for b.Loop() {
				if plan := mustSolve(b, p, 0); plan.Total != want {
					b.Fatalf("the total is %g, want %g", plan.Total, want)
				}
			}
		})
	}
}

// No optimum is published for these tables, so each plan is measured again and held to its bound.
func BenchmarkRoads(b *testing.B) {
	for _, demand := range []int{430, 2500} {
		b.Run(fmt.Sprint(demand), func(b *testing.B) {
			roads := countryside(1, demand, 6000)
			run := func(name string, p Problem, facilities int, gap float64) {
				p.New = facilities
				b.Run(fmt.Sprint(name, "-", facilities), func(b *testing.B) {
					var plan Plan
					for b.Loop() {
						plan = mustSolve(b, p, gap)
					}
					b.ReportMetric(100*(plan.Total-plan.Bound)/plan.Total, "gap%")
				})
			}
			for facilities := 1; facilities <= 10; facilities++ {
				run("median", roads, facilities, proved)
			}
			run("median", roads, 30, 0.005)
			run("within40km", limited(roads, 40_000), 10, 0.005)
			run("cover20km", covering(roads, 20_000), 10, proved)
			run("cover10km", covering(roads, 10_000), 30, 0.05)
		})
	}
}
