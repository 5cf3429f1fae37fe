//go:build !cgo

package main

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"os"
	"runtime"
	"slices"

	"github.com/paulmach/osm"
	"github.com/paulmach/osm/osmpbf"
)

// An extract is a sorted OSM file, held whole in memory.
type extract struct {
	osm.OSM
	node  map[osm.NodeID]*osm.Node
	roads osm.Ways
}

var roadClasses = []string{
	"motorway", "motorway_link", "trunk", "trunk_link", "primary", "primary_link", "secondary", "secondary_link",
	"tertiary", "tertiary_link", "unclassified", "residential", "living_street", "service", "road",
}

func readExtract(path string) (*extract, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	e := &extract{node: map[osm.NodeID]*osm.Node{}}
	s := osmpbf.New(context.Background(), f, runtime.GOMAXPROCS(0))
	for s.Scan() {
		e.Append(s.Object())
	}
	if err := errors.Join(s.Err(), s.Close(), f.Close()); err != nil {
		return nil, err
	}
	e.Nodes.SortByIDVersion()
	e.Ways.SortByIDVersion()
	e.Relations.SortByIDVersion()
	for _, n := range e.Nodes {
		e.node[n.ID] = n
	}
	missing := func(n osm.WayNode) bool { return e.node[n.ID] == nil }
	for _, w := range e.Ways {
		if slices.Contains(roadClasses, w.Tags.Find("highway")) && len(w.Nodes) > 1 && !slices.ContainsFunc(w.Nodes, missing) {
			e.roads = append(e.roads, w)
		}
	}
	if len(e.roads) == 0 {
		return nil, errors.New("no complete road; give an extract with roads")
	}
	return e, nil
}

// junctions counts the nodes at which a road ends or roads meet.
func (e *extract) junctions() int {
	uses := map[osm.NodeID]int{}
	for _, w := range e.roads {
		uses[w.Nodes[0].ID]++
		uses[w.Nodes[len(w.Nodes)-1].ID]++
		for _, n := range w.Nodes {
			uses[n.ID]++
		}
	}
	count := 0
	for _, n := range uses {
		if n > 1 {
			count++
		}
	}
	return count
}

// addBuildings puts houses of 10 m by 10 m beside roads until buildings outnumber junctions by a
// tenth. They stand on residential streets, if there are any, which leaves the country roads open.
func (e *extract) addBuildings() {
	wanted := e.junctions()*11/10 + 1
	for _, w := range e.Ways {
		if w.Tags.HasTag("building") {
			wanted--
		}
	}
	streets := slices.DeleteFunc(slices.Clone(e.roads), func(w *osm.Way) bool { return w.Tags.Find("highway") != "residential" })
	if len(streets) == 0 {
		streets = e.roads
	}
	const metre = 1 / 111_000.0 // in degrees of latitude
	r := rand.New(rand.NewPCG(1, 1))
	for i := range wanted {
		street := streets[i*len(streets)/wanted]
		k := r.IntN(len(street.Nodes) - 1)
		a, b := e.node[street.Nodes[k].ID], e.node[street.Nodes[k+1].ID]
		narrow := math.Cos(a.Lat * math.Pi / 180)
		sin, cos := math.Sincos(math.Atan2(b.Lat-a.Lat, (b.Lon-a.Lon)*narrow))
		share, gap, side := r.Float64(), 10+20*r.Float64(), float64(2*r.IntN(2)-1)

		house := *street
		house.ID, house.Tags, house.Nodes = e.Ways[len(e.Ways)-1].ID+1, osm.Tags{{Key: "building", Value: "house"}}, nil
		for _, corner := range [][2]float64{{0, 0}, {10, 0}, {10, 10}, {0, 10}} {
			along, across := corner[0]*metre, side*(gap+corner[1])*metre
			n := *a
			n.ID, n.Tags = e.Nodes[len(e.Nodes)-1].ID+1, nil
			n.Lon += share*(b.Lon-a.Lon) + (along*cos-across*sin)/narrow
			n.Lat += share*(b.Lat-a.Lat) + along*sin + across*cos
			e.Nodes = append(e.Nodes, &n)
			house.Nodes = append(house.Nodes, osm.WayNode{ID: n.ID})
		}
		house.Nodes = append(house.Nodes, house.Nodes[0])
		e.Ways = append(e.Ways, &house)
	}
}

// mainNetwork returns the nodes of the connected roads that have the most nodes.
func (e *extract) mainNetwork() osm.Nodes {
	index := make(map[osm.NodeID]int, len(e.Nodes))
	for i, n := range e.Nodes {
		index[n.ID] = i
	}
	sets := newSets(len(e.Nodes))
	for _, w := range e.roads {
		for _, n := range w.Nodes[1:] {
			sets.join(index[w.Nodes[0].ID], index[n.ID])
		}
	}
	largest := slices.Index(sets, slices.Min(sets))
	var nodes osm.Nodes
	for i, n := range e.Nodes {
		if sets.root(i) == largest {
			nodes = append(nodes, n)
		}
	}
	return nodes
}
