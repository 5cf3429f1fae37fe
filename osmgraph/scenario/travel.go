package scenario

import (
	"slices"

	"outskirts/osmgraph"
	"outskirts/osmgraph/base"
	"outskirts/osmgraph/rule"
)

// This file tells which way a truck may drive each edge, and which ferries carry it.

// A traffic holds the directions in which one truck may drive each edge, and the ferries that carry it.
type traffic struct {
	oneway  []osmgraph.Direction // by edge
	ferries []osmgraph.Ferry
}

// follow gives the source the one-way directions and the ferries of a traffic.
func (s *Source) follow(t traffic) {
	s.Ferries = t.ferries
	for i, direction := range t.oneway {
		if e := &s.Edges[i]; e.Road.Oneway != direction { // other edges and sources share the road
			e.Road = new(*e.Road)
			e.Road.Oneway = direction
		}
	}
}

// trafficOf returns the traffic of a truck, given how each way treats it. Edge i of the source is edge kept[i] of all.
func (s *Source) trafficOf(trucks *truckCheck, ways []rule.Passages, ferries []base.Ferry, all *base.Network, kept []int32) traffic {
	t := traffic{oneway: make([]osmgraph.Direction, len(kept))}
	for i, edge := range kept {
		t.oneway[i] = ways[all.WayOf[edge]].Oneway()
	}
	for edge, twins := range all.Twins { // a direction is open if it is open on any copy
		best := ways[all.WayOf[edge]]
		for _, twin := range twins {
			p := ways[twin.Way]
			if twin.Against {
				p.Forward, p.Backward = p.Backward, p.Forward
			}
			best = rule.Passages{Forward: min(best.Forward, p.Forward), Backward: min(best.Backward, p.Backward)}
		}
		if i, found := slices.BinarySearch(kept, edge); found {
			t.oneway[i] = best.Oneway()
		}
	}
	if s.Rules.Haul != nil && s.Rules.Haul.Ferries {
		t.ferries = openFerries(trucks, ferries, s.stopNumbers(all, kept))
	}
	return t
}

// stopNumbers returns a function that gives the source's number for a base's vertex or ferry node. A vertex of a
// dropped network becomes a node that only ferries have.
func (s *Source) stopNumbers(all *base.Network, kept []int32) func(int32) int32 {
	vertexOf, others := slices.Repeat([]int32{-1}, len(all.Vertices)), map[int32]int32{}
	for i, edge := range kept {
		vertexOf[all.Edges[edge].U], vertexOf[all.Edges[edge].V] = s.Edges[i].U, s.Edges[i].V
	}
	return func(stop int32) int32 {
		if stop >= 0 && vertexOf[stop] >= 0 {
			return vertexOf[stop]
		}
		if _, found := others[stop]; !found {
			others[stop] = int32(len(s.Vertices) + len(others))
		}
		return others[stop]
	}
}

// openFerries returns the legs of the ferries that take a truck. A ferry's duration is spread over its length. If the
// extract cuts a ferry, its duration is not used, since its whole length is unknown.
func openFerries(trucks *truckCheck, ferries []base.Ferry, number func(stop int32) int32) (open []osmgraph.Ferry) {
	for _, f := range ferries {
		f.Tags = rule.ForCustomers(f.Tags)
		passages := trucks.onWay(f.Way)
		if passages.Best() != rule.Open {
			continue
		}
		length, pace := 0.0, 60.0/1000/rule.SlowSpeed // minutes a metre
		for _, leg := range f.Legs {
			length += leg.Length
		}
		if minutes := rule.Duration(f.Tags); minutes > 0 && length > 0 && !f.Cut {
			pace = minutes / length
		}
		for _, leg := range f.Legs {
			open = append(open, osmgraph.Ferry{U: number(leg.U), V: number(leg.V), Length: leg.Length, Minutes: pace * leg.Length, Oneway: passages.Oneway()})
		}
	}
	return open
}
