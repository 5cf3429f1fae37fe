package base

import (
	"github.com/paulmach/osm"

	"outskirts/geo"
	"outskirts/osmgraph/extract"
	"outskirts/osmgraph/rule"
	"outskirts/osmgraph/shape"
)

// A Ferry is the route of a ferry that takes motor vehicles.
type Ferry struct {
	Way
	// Legs are its parts between its ends and the nodes that it shares with a road or a ferry, in the way's direction.
	Legs []Leg
	// Cut says that the extract lacks some of the ferry's nodes, so the legs cover only a part of its route.
	Cut bool
}

// A Leg is a part of a ferry's route.
type Leg struct {
	// U and V are vertices of the roads. A negative number is a node that only ferries have.
	U, V   int32
	Length float64
}

// A ferryRun is an unbroken chain of the nodes of a ferry.
type ferryRun struct {
	ferry int
	nodes []int32
}

// findFerries lists the ferries, as yet without legs, and marks their stops as vertices. A node that a road shares with
// a ferry is always a vertex, so the road graph is the same whether or not the rules use ferries.
func (p *plan) findFerries(data *extract.Data, isRoad func(osm.Tags) bool, marks []uint8, copies tagCopies) (runs []ferryRun) {
	for _, w := range data.Ways {
		if !rule.IsCarFerry(w.Tags) || isRoad(w.Tags) {
			continue
		}
		parts, whole := shape.Present(data, w.Nodes)
		for _, nodes := range parts {
			nodes = withoutRepeats(nodes)
			for i, node := range nodes {
				if i == 0 || i == len(nodes)-1 || marks[node]&(nodeUsed|nodeOnFerry) != 0 {
					marks[node] |= nodeVertex
				}
				marks[node] |= nodeOnFerry
			}
			runs = append(runs, ferryRun{len(p.ferries), nodes})
		}
		p.ferries = append(p.ferries, Ferry{Way: Way{w.ID, copies.of(w.Tags), pointOf(data, w.Nodes)}, Cut: !whole})
	}
	return runs
}

// addLegs cuts the ferries at their stops, once the roads' vertices have their numbers.
func (p *plan) addLegs(data *extract.Data, runs []ferryRun, marks []uint8) {
	stop := func(node int32) int32 {
		if v := p.vertexOf[node]; v >= 0 {
			return v
		}
		return -1 - node
	}
	for _, r := range runs {
		f, from, length := &p.ferries[r.ferry], r.nodes[0], 0.0
		for i, node := range r.nodes[1:] {
			if length += geo.Distance(data.Point(r.nodes[i]), data.Point(node)); marks[node]&nodeVertex != 0 {
				f.Legs = append(f.Legs, Leg{stop(from), stop(node), length})
				from, length = node, 0
			}
		}
	}
}
