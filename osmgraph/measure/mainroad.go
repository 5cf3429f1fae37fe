package measure

import (
	"context"
	"errors"
	"slices"

	"github.com/paulmach/orb"

	"outskirts/geo"
	"outskirts/internal/flat"
	"outskirts/internal/words"
	"outskirts/osmgraph"
	"outskirts/osmgraph/advice"
	"outskirts/osmgraph/travel"
)

// MainRoad measures how far a truck must drive to reach a main road: the mean of the way to the nearest one and the
// way from the nearest one. A graph with haul always stores these routes, even if the job does not ask for the figure.
type MainRoad struct {
	MaxMainRoad float64 `job:"max_main_road,limit" unit:"length" json:"max_main_road_m,omitzero" help:"The farthest that a truck may have to drive from a candidate to one of 'roads.main'."`
}

// ToMainRoad is the field of [MainRoad].
var ToMainRoad = Field{Name: "main_road_m", Label: "To a main road", Noun: "distance to a main road", Unit: "m", Headline: true}

// Describe implements [Measure].
func (k MainRoad) Describe(info *osmgraph.Info) Description {
	const key = "max_main_road"
	most := words.GivenLength(k.MaxMainRoad)
	d := Description{
		Fields: []Field{ToMainRoad}, AtPlaces: true, Objective: "nearest_main_road", Ranks: ToMainRoad, OnRequest: true,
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
	if !slices.Contains(info.Measured, ToMainRoad.Name) && info.MaxMainRoad == 0 {
		d.Omitted, d.Absent = d.Fields, info.Demand == nil || info.Demand.By == ""
	}
	return d
}

// A mainRoadTable has a row for each edge. docs/formats.md describes its columns.
type mainRoadTable struct {
	u, v, top, turn      []float64
	oneway, nextU, nextV []int32
}

func (t *mainRoadTable) columns() osmgraph.Binding {
	return osmgraph.Binding{
		Floats: map[string]*[]float64{"main_road_u": &t.u, "main_road_v": &t.v, "main_road_top": &t.top, "main_road_turn": &t.turn},
		Ints:   map[string]*[]int32{"main_road_oneway": &t.oneway, "main_road_next_u": &t.nextU, "main_road_next_v": &t.nextV},
	}
}

const (
	// keptRoute is how many metres of a candidate's route a region stores, even where it leaves the region.
	keptRoute = 5000
	// notKept is stored as the next edge of a route if the region's graph does not contain that edge.
	notKept = -3
)

// Prepare finds the distance along each edge, and the routes.
func (MainRoad) Prepare(ctx context.Context, in *Inputs) (Storer, error) {
	nearest, err := in.Travel().Nearest(ctx, func(edge int32) bool {
		road := in.Edges[edge].Road
		return !road.NoTrucks && slices.Contains(in.Rules.Roads.Main, road.Highway)
	})
	return Storer{
		Keep: func(boundary *osmgraph.Zone, spans []osmgraph.Span, edges *flat.Set) {
			var candidates []int32
			for _, s := range spans {
				if s.RemovedBy == "" && boundary != nil {
					candidates = append(candidates, s.Edge)
				}
			}
			nearest.AddRoutes(edges, candidates, keptRoute)
		},
		Store: func(g *osmgraph.Graph, _ *osmgraph.Zone, sourceEdges []int32) {
			own := func(next int32) int32 {
				if i, found := slices.BinarySearch(sourceEdges, next); found {
					return int32(i)
				} else if next >= 0 {
					return notKept
				}
				return next
			}
			var t mainRoadTable
			t.columns().Make(len(sourceEdges))
			for i, edge := range sourceEdges {
				tent := nearest.Along(edge)
				turn, next := nearest.Exits(edge)
				t.u[i], t.v[i], t.top[i], t.oneway[i] = tent.AtFrom, tent.AtTo, tent.Top, int32(flag(tent.Oneway))
				t.turn[i], t.nextU[i], t.nextV[i] = turn, own(next[0]), own(next[1])
			}
			t.columns().Store(g.Table(osmgraph.EdgeTable))
		},
	}, err
}

// Open implements [Measure]. Along an edge the distance is concave, so its least is at an end of any part.
func (MainRoad) Open(g *osmgraph.Graph) (Gauge, error) {
	var t mainRoadTable
	if !t.columns().Load(g.Optional[osmgraph.EdgeTable], len(g.Edges)) {
		return Gauge{}, errors.New("the stored distances to main roads are missing; run ingest on the source again")
	}
	tent := func(e int32) travel.Tent {
		return travel.Tent{To: g.Edges[e].Length, AtFrom: t.u[e], AtTo: t.v[e], Top: t.top[e], Rate: 1, Oneway: t.oneway[e] != 0}
	}
	profile := Profile{
		Within: func(limit float64) (Parts, error) {
			return func(edge int32) []geo.Interval {
				return geo.Subtract([]geo.Interval{{To: g.Edges[edge].Length}}, tent(edge).Above(limit))
			}, nil
		},
		Least: func(edge int32, among geo.Interval) (osmgraph.Point, float64) {
			along := tent(edge)
			if along.At(among.To) < along.At(among.From) {
				among.From = among.To
			}
			return osmgraph.Point{Edge: edge, Offset: among.From}, along.At(among.From)
		},
	}
	return Gauge{
		At:    func(p Point) []float64 { return []float64{tent(p.Edge).At(p.Offset)} },
		Along: func(context.Context, Field, []osmgraph.Span) (Profile, error) { return profile, nil },
		Route: func(p osmgraph.Point) (orb.LineString, bool) { return t.route(g, p) },
	}, nil
}

// route returns a truck's way from a point to the nearest main road, or nil if it is on one or can reach none.
func (t *mainRoadTable) route(g *osmgraph.Graph, p osmgraph.Point) (route orb.LineString, cut bool) {
	if t.top[p.Edge] == 0 {
		return nil, false
	}
	toStart := p.Offset <= t.turn[p.Edge]
	for range g.Edges { // no route takes an edge twice, unless the table is damaged
		e := &g.Edges[p.Edge]
		end, vertex, next := e.Length, e.V, t.nextV[p.Edge]
		if toStart {
			end, vertex, next = 0, e.U, t.nextU[p.Edge]
		}
		route = append(route, g.LineOf(p.Edge, p.Offset, end)...)
		if cut = next != travel.Arrived; next == travel.Unreachable {
			return nil, false
		} else if next < 0 || int(next) >= len(g.Edges) {
			break
		}
		p = osmgraph.Point{Edge: next}
		if toStart = g.Edges[next].V == vertex; toStart {
			p.Offset = g.Edges[next].Length
		}
	}
	if geo.Length(route) < osmgraph.Accuracy { // the point is a main road's junction, give or take rounding
		return nil, false
	}
	return slices.Compact(route), cut
}
