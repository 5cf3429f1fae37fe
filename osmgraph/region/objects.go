package region

import (
	"math"
	"slices"

	"github.com/paulmach/orb"

	"outskirts/geo"
	"outskirts/internal/flat"
	"outskirts/internal/work"
	"outskirts/osmgraph"
	"outskirts/osmgraph/scenario"
)

// This file stores what lies around a region's candidates, so that its centers can be explained
// without reading the source again.

// storeSurroundings adds the objects and the base map to a graph. Site i of the graph is site sourceSites[i] of the source.
func storeSurroundings(g *osmgraph.Graph, s *scenario.Source, sourceSites []int32) error {
	objects, backdrop := g.Table(osmgraph.ObjectTable), g.Table(osmgraph.BackdropTable)
	return work.Together(
		func() error { return storeObjects(objects, g, s, sourceSites) },
		func() error { storeBackdrop(backdrop, g, s); return nil })
}

// storeObjects fills a table with the objects that are needed to measure clearances, and notes which rules
// it has them for. The rules for plots count only if there is a plot.
func storeObjects(t *osmgraph.Columns, g *osmgraph.Graph, s *scenario.Source, sourceSites []int32) error {
	obstacles, hasPlot := s.Obstacles, s.Rules.PlotArea > 0
	if hasPlot {
		obstacles = slices.Concat(obstacles, s.PlotObstacles)
	}
	g.Info.Rules = slices.Clone(g.Info.Rules) // the regions of a source share them
	for i, r := range g.Info.Rules {
		g.Info.Rules[i].Measured = hasPlot || !r.PlotOnly
	}
	circles := osmgraph.CirclesAround(g.Edges, g.Spans, 0.04)
	chosen, chosenSites, count := make([][]int32, len(obstacles)), make([][]int32, len(obstacles)), 0
	err := work.All(len(chosen), func(k int) error {
		chosen[k], chosenSites[k] = choose(s, &obstacles[k], circles)
		return nil
	})
	for k := range chosen {
		count += len(chosen[k]) + len(chosenSites[k])
	}
	reasons, names, sites, setbacks := make([]string, 0, count), make([]string, 0, count), make([]int32, 0, count), make([]float64, 0, count)
	t.Shapes = make([]orb.Geometry, 0, count)
	add := func(reason, name string, setback float64, sourceSite int32, ownShape func() orb.Geometry) {
		shape := orb.Geometry(nil)
		site, stored := slices.BinarySearch(sourceSites, sourceSite)
		if !stored {
			site, shape = -1, ownShape()
		}
		reasons, names, setbacks = append(reasons, reason), append(names, name), append(setbacks, setback)
		sites, t.Shapes = append(sites, int32(site)), append(t.Shapes, shape)
	}
	for k, o := range obstacles {
		for _, i := range chosen[k] {
			add(o.Reason, o.Names[int(i)], o.Setback(int(i)), o.Sites[i], func() orb.Geometry { return o.Shapes.At(int(i)) })
		}
		for _, i := range chosenSites[k] {
			add(o.Reason, s.Sites.Name(i), 0, i, func() orb.Geometry { return s.Sites.Shape(i) })
		}
	}
	t.Texts["rule"], t.Texts["name"], t.Ints["site"], t.Floats["setback"] = reasons, names, sites, setbacks
	return err
}

// choose returns the objects of a rule that may be the nearest to a candidate in the circles or to its plot, and those
// whose setback may come close to one. It also returns the sites that qualify in the same way among those that the rule
// leaves out of its shapes (see [scenario.Objects.Leaves]).
func choose(s *scenario.Source, o *scenario.Obstacle, circles []osmgraph.Circle) (objects, sites []int32) {
	plot := 2*math.Sqrt(s.Rules.PlotArea/math.Pi) + osmgraph.Verge
	wanted, wantedSites := flat.NewSet(o.Shapes.Len()), flat.NewSet(0)
	if o.LeftToSites > 0 {
		wantedSites = flat.NewSet(int(s.Sites.Len()))
	}
	for _, c := range circles {
		nearest := geo.Hit{Distance: osmgraph.ClearanceRange}
		if o.Index().Any(c.Center, osmgraph.ClearanceRange) { // from far away, very many objects may be about as near
			nearest, _ = o.Index().Nearest(c.Center)
		}
		radius := c.Radius + plot + max(osmgraph.CloseUp+o.Greatest(), min(osmgraph.ClearanceRange, nearest.Distance+c.Radius+plot))
		o.Index().Near(c.Center, radius, func(i int) { wanted.Add(int32(i)) })
		if o.LeftToSites > 0 {
			s.MappedSites().Near(c.Center, radius, wantedSites.Add)
		}
	}
	return wanted.Number(), slices.DeleteFunc(wantedSites.Number(), func(site int32) bool { return !o.Leaves(site) })
}
