// Package surroundings stores what lies around a region's candidates, so that its centers can be explained
// without reading the source again.
package surroundings

import (
	"cmp"
	"errors"
	"maps"
	"math"
	"slices"

	"github.com/paulmach/orb"

	"outskirts/geo"
	"outskirts/internal/bitset"
	"outskirts/internal/geom"
	"outskirts/internal/parallel"
	"outskirts/osmgraph/internal/graph"
	"outskirts/osmgraph/internal/source"
)

const (
	// Farthest is the distance in metres up to which a rule's nearest object is found.
	Farthest = 5000
	// closeUp is the distance in metres within which every setback is known.
	closeUp      = 1000
	objectsTable = "objects"
)

// Store adds the objects and the base map to a graph. Site i of the graph is site sourceSites[i] of the source.
func Store(g *graph.Graph, s *source.Source, sourceSites []int32) error {
	objects, backdrop := g.Table(objectsTable), g.Table(backdropTable)
	return parallel.Together(
		func() error { return storeObjects(objects, g, s, sourceSites) },
		func() error { storeBackdrop(backdrop, g, s); return nil })
}

// storeObjects fills a table with the objects that are needed to measure clearances, and notes which rules
// it has them for. The rules for plots count only if there is a plot.
func storeObjects(t *graph.Columns, g *graph.Graph, s *source.Source, sourceSites []int32) error {
	obstacles, hasPlot := s.Obstacles, s.Rules.PlotArea > 0
	if hasPlot {
		obstacles = slices.Concat(obstacles, s.PlotObstacles)
	}
	g.Info.Rules = slices.Clone(g.Info.Rules) // the regions of a source share them
	for i, r := range g.Info.Rules {
		g.Info.Rules[i].Measured = hasPlot || !r.PlotOnly
	}
	circles := graph.CirclesAround(g.Edges, g.Spans, 0.04)
	chosen, chosenSites, count := make([][]int32, len(obstacles)), make([][]int32, len(obstacles)), 0
	err := parallel.All(len(chosen), func(k int) error {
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
			site := s.Sites.At(i)
			add(o.Reason, site.Name, 0, i, func() orb.Geometry { return site.Shape })
		}
	}
	t.Texts["rule"], t.Texts["name"], t.Ints["site"], t.Floats["setback"] = reasons, names, sites, setbacks
	return err
}

// choose returns the objects of a rule that may be the nearest to a candidate in the circles or to its plot,
// and those whose setback may come close to one. It also returns such sites among the rule's LeftToSites.
func choose(s *source.Source, o *source.Obstacle, circles []graph.Circle) (objects, sites []int32) {
	plot := 2*math.Sqrt(s.Rules.PlotArea/math.Pi) + graph.Verge
	wanted, wantedSites := bitset.New(o.Shapes.Len()), bitset.New(len(o.LeftToSites))
	for _, c := range circles {
		nearest := geo.Hit{Distance: Farthest}
		if o.Index().Any(c.Center, Farthest) { // from far away, very many objects may be about as near
			nearest, _ = o.Index().Nearest(c.Center)
		}
		radius := c.Radius + plot + max(closeUp+o.Greatest(), min(Farthest, nearest.Distance+c.Radius+plot))
		o.Index().Near(c.Center, radius, func(i int) { wanted.Add(int32(i)) })
		s.SiteIndex.NearAmong(o.LeftToSites, c.Center, radius, wantedSites.Add)
	}
	for _, i := range wantedSites.Number() {
		sites = append(sites, o.LeftToSites[i])
	}
	return wanted.Number(), sites
}

// An Object is a site or an exclusion of one rule. osmgraph.Object explains its fields.
type Object struct {
	Reason, Name string
	Setback      float64
	Shape        orb.Geometry
}

// Objects are those that were stored with a graph, in the order of their rules.
type Objects struct {
	all   []Object
	boxes []orb.Bound
}

// OpenObjects reads the objects of a graph. It gives none if the graph was made without them.
func OpenObjects(g *graph.Graph) (*Objects, error) {
	t, o := g.Optional[objectsTable], &Objects{}
	if t == nil {
		return o, nil
	}
	damaged := errors.New("the stored table of objects does not fit the graph; run ingest on the source again")
	reasons, names, sites, setbacks := t.Texts["rule"], t.Texts["name"], t.Ints["site"], t.Floats["setback"]
	if n := len(t.Shapes); len(reasons) != n || len(names) != n || len(sites) != n || len(setbacks) != n {
		return nil, damaged
	}
	o.all, o.boxes = make([]Object, len(sites)), make([]orb.Bound, len(sites))
	for i, shape := range t.Shapes {
		if shape == nil {
			if sites[i] < 0 || int(sites[i]) >= len(g.Sites) {
				return nil, damaged
			}
			shape = g.Sites[sites[i]].Shape
		}
		o.all[i], o.boxes[i] = Object{reasons[i], names[i], setbacks[i], shape}, geom.Bound(shape)
	}
	return o, nil
}

// A Clearance is the shortest line from a place to one rule's objects. osmgraph.Clearance explains its fields.
type Clearance struct {
	Object
	Distance float64
	From, To orb.Point
}

// Around measures from the rim of a disc, or from a point if its radius is 0. It returns each rule's
// nearest object within Farthest, and all objects whose setback comes close.
func (o *Objects) Around(middle orb.Point, radius float64) (clearances []Clearance, near []Object) {
	type candidate struct {
		i       int
		atLeast float64
	}
	byRule, order := map[string][]candidate{}, map[string]int{}
	// These are rounded down, so that the distance to a box is never too long within Farthest.
	perLat := float64(graph.ShortestDegree)
	perLon := perLat * math.Cos(min(90, math.Abs(middle[1])+(Farthest+radius)/perLat)*math.Pi/180)
	for i, box := range o.boxes {
		north := max(box.Min[1]-middle[1], middle[1]-box.Max[1], 0) * perLat
		if object := &o.all[i]; north-radius <= max(Farthest, closeUp+object.Setback) {
			east := 0.0
			if width := box.Max[0] - box.Min[0]; width <= 180 { // a wider box may cross 180°
				east = max(0, math.Abs(math.Remainder(box.Min[0]+width/2-middle[0], 360))-width/2) * perLon
			}
			atLeast := math.Sqrt(east*east+north*north) - radius
			if atLeast <= closeUp+object.Setback {
				near = append(near, *object)
			}
			if atLeast <= Farthest {
				byRule[object.Reason], order[object.Reason] = append(byRule[object.Reason], candidate{i, atLeast}), i
			}
		}
	}
	from := geo.NewIndex([]orb.Geometry{middle})
	for _, reason := range slices.SortedFunc(maps.Keys(order), func(a, b string) int { return order[a] - order[b] }) {
		best, candidates := Clearance{Distance: math.Inf(1)}, byRule[reason]
		slices.SortStableFunc(candidates, func(a, b candidate) int { return cmp.Compare(a.atLeast, b.atLeast) })
		for _, c := range candidates {
			if c.atLeast > best.Distance {
				break
			}
			if hit, ok := from.Nearest(o.all[c.i].Shape); ok && hit.Distance-radius < best.Distance {
				best = Clearance{Object: o.all[c.i], Distance: hit.Distance - radius, To: hit.From}
			}
		}
		if best.Distance <= Farthest {
			best.Distance, best.From = max(0, best.Distance), geo.Along(orb.LineString{middle, best.To}, radius)
			clearances = append(clearances, best)
		}
	}
	return clearances, near
}
