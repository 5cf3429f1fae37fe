package measure

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"outskirts/geo"
	"outskirts/internal/words"
	"outskirts/osmgraph"
	"outskirts/osmgraph/advice"
)

// MainRoad measures how far a truck must drive to reach a main road.
type MainRoad struct {
	MaxMainRoad float64 `job:"max_main_road,limit" unit:"length" json:"max_main_road_m,omitzero"`
}

// ToMainRoad is its field.
var ToMainRoad = Field{Name: "main_road_m", Label: "To a main road", Noun: "distance to a main road", Unit: "m", Headline: true}

// Describe implements [Measure].
func (k MainRoad) Describe() Description {
	const key = "max_main_road"
	most := words.Length(k.MaxMainRoad)
	return Description{
		Fields: []Field{ToMainRoad}, AtPlaces: true, Objective: "nearest_main_road", OnRequest: true,
		In: func(info *osmgraph.Info) bool {
			return slices.Contains(info.Measured, ToMainRoad.Name) || info.MaxMainRoad > 0
		},
		Limits: []Limit{{
			Field: ToMainRoad, Value: k.MaxMainRoad, Reason: "main_road", Label: "Too far from a main road",
			Term: Term{Sentence: "A main road is at most " + most + " away.", Label: "Main road", Value: most, Field: ToMainRoad.Name},
			Scale: advice.Scale{
				Key: key, Kind: "the distance to a main road", Subject: "the drive to a main road may be", Unit: advice.Metres,
				Off: advice.Change{Words: "no main road need be near", Set: []string{key + "=off"}},
			},
			Loosest: max(k.MaxMainRoad, advice.LongestDrive),
		}},
	}
}

// Prepare finds the distance from the two ends of each edge.
func (MainRoad) Prepare(ctx context.Context, in *Inputs) (Storer, error) {
	isMain := func(edge int32) bool {
		road := in.Edges[edge].Road
		return !road.NoTrucks && slices.Contains(in.Rules.Roads.Main, road.Highway)
	}
	atEnds, err := in.Travel().ToNearest(ctx, isMain)
	return Storer{Store: func(g *osmgraph.Graph, _ *osmgraph.Zone, sourceEdges []int32) {
		u, v, main := make([]float64, len(g.Edges)), make([]float64, len(g.Edges)), make([]int32, len(g.Edges))
		for i, edge := range sourceEdges {
			if u[i], v[i] = atEnds(edge); isMain(edge) {
				main[i] = 1
			}
		}
		t := g.Table(osmgraph.EdgeTable)
		t.Floats["main_road_u"], t.Floats["main_road_v"], t.Ints["is_main"] = u, v, main
	}}, err
}

// Open implements [Measure]. Along an edge the distance rises from both ends, so its least is at an end of any part.
func (MainRoad) Open(g *osmgraph.Graph) (Gauge, error) {
	t := cmp.Or(g.Optional[osmgraph.EdgeTable], &osmgraph.Columns{})
	u, v, main := t.Floats["main_road_u"], t.Floats["main_road_v"], t.Ints["is_main"]
	if n := len(g.Edges); len(u) != n || len(v) != n || len(main) != n {
		return Gauge{}, errors.New("the stored distances to main roads are missing; run ingest on the source again")
	}
	at := func(edge int32, offset float64) float64 {
		if main[edge] != 0 {
			return 0
		}
		return min(u[edge]+offset, v[edge]+g.Edges[edge].Length-offset)
	}
	profile := Profile{
		Within: func(limit float64) (Parts, error) {
			return func(edge int32) []geo.Interval {
				whole := []geo.Interval{{To: g.Edges[edge].Length}}
				if length := whole[0].To; main[edge] == 0 && u[edge]+v[edge]+length > 2*limit {
					return geo.Subtract(whole, []geo.Interval{{From: limit - u[edge], To: length - (limit - v[edge])}})
				}
				return whole
			}, nil
		},
		Least: func(edge int32, among geo.Interval) (osmgraph.Point, float64) {
			if at(edge, among.To) < at(edge, among.From) {
				among.From = among.To
			}
			return osmgraph.Point{Edge: edge, Offset: among.From}, at(edge, among.From)
		},
	}
	return Gauge{
		At:    func(p Point) []float64 { return []float64{at(p.Edge, p.Offset)} },
		Along: func(context.Context, Field, []osmgraph.Span) (Profile, error) { return profile, nil },
	}, nil
}
