package scenario

import (
	"slices"
	"sync"

	"outskirts/osmgraph"
	"outskirts/osmgraph/rule"
)

// The methods in this file give what looser rules would have given, without reading the extract again. They leave
// their receivers as they are, and share what does not change.

// AtMost returns the obstacle with no setback greater than most.
func (o Obstacle) AtMost(most float64) Obstacle {
	o.setbackTree, o.setbacks, o.known = o.cappedAt(most), slices.Clone(o.setbacks), nil
	for i := range o.setbacks {
		o.setbacks[i] = min(o.setbacks[i], most)
	}
	return o
}

func (t *setbackTree) cappedAt(most float64) *setbackTree {
	capped := &setbackTree{Index: t.Index, least: min(t.least, most), greatest: min(t.greatest, most)}
	if capped.least < capped.greatest {
		capped.halves = sync.OnceValue(func() [2]*setbackTree {
			return [2]*setbackTree{t.halves()[0].cappedAt(most), t.halves()[1].cappedAt(most)}
		})
	}
	return capped
}

func (s *Source) withOwnRules() *Source {
	eased := *s
	eased.Rules, eased.Joined = new(*s.Rules), &eased
	return &eased
}

// WithoutGuard returns the source with no guard at the data edge.
func (s *Source) WithoutGuard() *Source {
	s = s.withOwnRules()
	s.Rules.DataEdge = 0
	return s
}

// WithoutTruck returns the source with every road, barrier and ferry open. The one-way rules still hold.
func (s *Source) WithoutTruck() *Source {
	s = s.withOwnRules()
	s.Rules.Truck, s.Info.Truck = nil, nil
	s.Network = &osmgraph.Network{Vertices: slices.Clone(s.Vertices), Edges: slices.Clone(s.Edges), Embedding: s.Embedding}
	for i := range s.Vertices {
		s.Vertices[i].Barrier, s.Vertices[i].TooTight = false, false
	}
	for i := range s.Edges {
		if e := &s.Edges[i]; e.Road.NoTrucks {
			e.Road = new(*e.Road)
			e.Road.NoTrucks, e.Road.Unfit = false, false
		}
	}
	s.follow(s.withoutTruck)
	return s
}

// WithoutPresumedHomes returns the source with only its mapped sites, which come first in its list.
func (s *Source) WithoutPresumedHomes() *Source {
	s = s.withOwnRules()
	s.Rules.PresumeHomes = false
	s.Sites, s.presumed = s.Sites.Ending("", 0, nil), Objects{}
	mapped := s.Sites.Len()
	s.Obstacles = slices.DeleteFunc(slices.Clone(s.Obstacles), func(o Obstacle) bool { return o.Reason == rule.BySetback+osmgraph.PresumedHomeClass })
	s.SiteIndex = slices.DeleteFunc(slices.Clone(s.SiteIndex), func(p sitePart) bool { return p.sites[0] >= mapped })
	s.links = newLinkList(len(s.Edges), slices.DeleteFunc(slices.Collect(s.links.all()), func(l osmgraph.Link) bool { return l.Site >= mapped }))
	return s
}
