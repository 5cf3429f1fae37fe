package osmgraph_test

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"outskirts/osmgraph"
	"outskirts/osmgraph/decide"
	"outskirts/osmgraph/measure"
	"outskirts/osmgraph/rule"
)

func TestDamagedHaulIsRefused(t *testing.T) {
	for _, spoil := range []func(g *osmgraph.Graph){
		func(g *osmgraph.Graph) { g.Optional["haul_arcs"].Ints["to"][0] = 1 << 20 },
		func(g *osmgraph.Graph) { g.Optional["demand"].Ints["haul_u"][0] = -7 },
		func(g *osmgraph.Graph) { g.Optional["demand"].Floats["gap"][0] = -1 },
		func(g *osmgraph.Graph) { delete(g.Optional, "haul_vertices") },
		func(g *osmgraph.Graph) { delete(g.Optional, "demand") },
	} {
		s := countryRoad()
		s.rules.Haul = &rule.Haul{}
		g := regionOf(t, cover(t, s.open(t, s.rules), nil), nil)
		spoil(g)
		_, err := decide.NewSearcher(reread(t, g)).Search(t.Context(), decide.Goal{Centers: 1, Tradeoff: 2})
		refused(t, err, "tables of haul", "run ingest")
	}
}

// Whatever a stored column of haul or of the main road holds, a search must end, with an answer or with an error.
func TestDamagedTravelEndsASearch(t *testing.T) {
	s := figureOfEight()
	s.road(1000, 1000, 2000, 1000, 2000, 2000, 1000, 1000)
	r := rand.New(rand.NewPCG(1, 9))
	s.waste(500, 0, 1)
	for _, c := range []struct {
		points  int
		longest float64
	}{{1, 300}, {300, 4500}} { // above 256 points the limits are applied to estimates
		for len(s.rules.Haul.Demand) < c.points {
			s.waste(3000*r.Float64()-1000, 3000*r.Float64()-1000, 1)
		}
		g := s.graph(t)
		search := func(what string) {
			for _, goal := range []decide.Goal{
				{Centers: 2, Tradeoff: 3, All: limits{MaxLongest: c.longest, MaxMainRoad: 3000}.all()},
				{Centers: 2, Objective: measure.LeastHaul, All: limits{MaxMean: 3000}.all()},
			} {
				ends(t, g, goal, fmt.Sprint(c.points, " points, ", what))
			}
		}
		for _, table := range []string{osmgraph.EdgeTable, "demand", "haul_vertices", "haul_arcs"} {
			damage(g.Optional[table].Ints, []int32{math.MinInt32, -1, 0, 1, 2, math.MaxInt32}, search)
			damage(g.Optional[table].Floats, []float64{-1, 0, 700, math.MaxFloat64, math.Inf(1), math.NaN()}, search)
		}
	}
}

// Sums of huge lengths overflow in one order and not in another, so that two passes disagree.
func TestOverflowingArcsEndASearch(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 9))
	w := newHaulTown(r, 300, metres, true)
	g := regionOf(t, cover(t, w.open(t, w.rules), nil), nil)
	longest, arcs := figureOf(t, searchOf(t, g, decide.Goal{}).Centers[0], "haul_longest_m"), g.Optional["haul_arcs"].Floats
	sound := arcs["length"]
	for range 10 {
		arcs["length"] = slices.Clone(sound)
		for range len(sound) / 3 {
			arcs["length"][r.IntN(len(sound))] = 1e308
		}
		ends(t, g, decide.Goal{Centers: 1, All: limits{MaxLongest: 0.8 * longest}.all()}, "huge lengths")
	}
}

// ends checks that a search ends, with an answer or with an error.
func ends(t *testing.T, g *osmgraph.Graph, goal decide.Goal, what string) {
	t.Helper()
	ctx, stop := context.WithTimeout(t.Context(), time.Minute)
	defer stop()
	if _, err := decide.NewSearcher(g).Search(ctx, goal); errors.Is(err, context.DeadlineExceeded) {
		t.Fatalf("%s: the search does not end", what)
	}
}

// damage fills each column in turn with each of some values, or gives it no rows, and calls try.
func damage[T int32 | float64](columns map[string][]T, values []T, try func(what string)) {
	for _, name := range slices.Sorted(maps.Keys(columns)) {
		sound := columns[name]
		for _, value := range values {
			columns[name] = slices.Repeat([]T{value}, len(sound))
			try(fmt.Sprint(name, " = ", value))
		}
		columns[name] = nil
		try("no " + name)
		columns[name] = sound
	}
}
