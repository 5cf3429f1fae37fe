package store

import (
	"math"
	"slices"

	"outskirts/osmgraph"
	"outskirts/osmgraph/travel"
)

// upgrade fills in what a graph of format 1 or 2 may lack: the counts of the region's own road and sites, and the
// columns of directed travel. Every road becomes two-way, and takes no minutes. No route to a main road is known.
func upgrade(g *osmgraph.Graph) {
	if g.Info.Counts.Road == 0 {
		g.CountOwn()
	}
	if arcs := g.Optional["haul_arcs"]; arcs != nil && g.Info.Demand != nil && g.Info.Demand.By == "" {
		none := make([]float64, len(arcs.Floats["length"]))
		arcs.Floats["length_back"], arcs.Floats["minutes"], arcs.Floats["minutes_back"] = arcs.Floats["length"], none, none
		for _, roads := range []*osmgraph.Columns{g.Table(osmgraph.EdgeTable), g.Table("demand")} {
			rows := len(roads.Ints["haul_u"])
			roads.Ints["oneway"], roads.Floats["pace"] = make([]int32, rows), make([]float64, rows)
		}
	}
	if edges := g.Optional[osmgraph.EdgeTable]; edges != nil && edges.Ints["is_main"] != nil {
		rows := len(edges.Ints["is_main"])
		top, next := make([]float64, rows), slices.Repeat([]int32{travel.Unreachable}, rows)
		for i, isMain := range edges.Ints["is_main"] {
			if isMain == 0 {
				top[i] = math.Inf(1)
			}
		}
		edges.Floats["main_road_top"], edges.Floats["main_road_turn"] = top, make([]float64, rows)
		edges.Ints["main_road_oneway"], edges.Ints["main_road_next_u"], edges.Ints["main_road_next_v"] = make([]int32, rows), next, next
	}
}
