package measure

import (
	"context"
	"errors"
	"slices"

	"outskirts/geo"
	"outskirts/internal/words"
	"outskirts/osmgraph"
	"outskirts/osmgraph/scenario"
	"outskirts/solver"
)

// mainRoad removes the road from which a truck must drive too far to reach a main road.
type mainRoad struct{}

const byMainRoad, maxMainRoad = "main_road", "max_main_road"

var toMainRoad = Field{Name: "main_road_m", Label: "To a main road", Unit: "m", Headline: true}

func (mainRoad) Describe() Description {
	return Description{Reasons: map[string]string{byMainRoad: "Too far from a main road"}, Fields: []Field{toMainRoad}}
}

func (mainRoad) Terms(k osmgraph.Keys) []Term {
	most := words.Length(k.MaxMainRoad)
	return termIf(k.MaxMainRoad > 0, Term{
		Sentence: "A main road is at most " + most + " away.",
		Label:    "Main road", Value: most, Field: toMainRoad.Name,
	})
}

func (mainRoad) Prepare(ctx context.Context, m *scenario.Model) (Prepared, error) {
	limit := m.Rules.MaxMainRoad
	if limit == 0 {
		return nil, nil
	}
	isMain := func(edge int32) bool {
		road := m.Edges[edge].Road
		return !road.NoTrucks && slices.Contains(m.Rules.Roads.Main, road.Highway)
	}
	g := *m.TruckRoads()
	for i, e := range g.Edges {
		if isMain(int32(i)) {
			g.Sites = append(g.Sites, solver.Site{Vertex: e.U, Sensitivity: 1}, solver.Site{Vertex: e.V, Sensitivity: 1})
		}
	}
	toMain, err := osmgraph.DistancesToSites(ctx, &g)
	edges := g.Edges
	distance := func(p osmgraph.Point) float64 {
		e := edges[p.Edge]
		return min(toMain[e.U]+p.Offset, toMain[e.V]+(e.Length-p.Offset))
	}
	atEnds := func(edge int32) (u, v float64) {
		return distance(osmgraph.Point{Edge: edge}), distance(osmgraph.Point{Edge: edge, Offset: m.Edges[edge].Length})
	}
	return everywhere(Cutter{
		Dials: []Dial{scale{
			key: maxMainRoad, kind: "the distance to a main road", subject: "the drive to a main road may be", unit: metres,
			off: Change{"no main road need be near", []string{maxMainRoad + "=off"}},
		}.dial(limit, max(limit, longestDrive))},
		CutUnder: func(t Trial) func(*Edge) {
			limit := t.valueOr(maxMainRoad, limit)
			return func(e *Edge) {
				if u, v := atEnds(e.ID); limit > 0 && !isMain(e.ID) && u+v+e.Length > 2*limit {
					const rounding = 1e-6 // so that a point at a cut is within the limit when it is measured
					e.Remove(geo.Intersect(e.Left, []geo.Interval{{From: limit - u - rounding, To: e.Length - (limit - v) + rounding}}), byMainRoad)
				}
			}
		},
		Store: func(g *osmgraph.Graph, sourceEdges []int32) error {
			u, v, main := make([]float64, len(g.Edges)), make([]float64, len(g.Edges)), make([]int32, len(g.Edges))
			for i, edge := range sourceEdges {
				if u[i], v[i] = atEnds(edge); isMain(edge) {
					main[i] = 1
				}
			}
			t := g.Table(osmgraph.EdgeTable)
			t.Floats["main_road_u"], t.Floats["main_road_v"], t.Ints["is_main"] = u, v, main
			return nil
		},
	}), err
}

func (mainRoad) Open(r *Region) (Gauge, error) {
	t := r.Optional[osmgraph.EdgeTable]
	if t == nil || t.Ints["is_main"] == nil {
		return nil, nil
	}
	u, v, main := t.Floats["main_road_u"], t.Floats["main_road_v"], t.Ints["is_main"]
	if u == nil || v == nil {
		return nil, errors.New("the stored distances to main roads are missing; run ingest on the source again")
	}
	return func(p Point, f *Findings) {
		distance := 0.0
		if main[p.Edge] == 0 {
			distance = min(u[p.Edge]+p.Offset, v[p.Edge]+r.Edges[p.Edge].Length-p.Offset)
		}
		f.add(toMainRoad, distance)
	}, nil
}

func (l mainRoad) Assess(_ context.Context, s *Search, parcels []Assessment) error {
	gauge, err := l.Open(s.Region)
	for i := 0; i < len(parcels) && gauge != nil; i++ {
		gauge(Point{Point: parcels[i].Entrance}, &parcels[i].Findings)
	}
	return err
}
