package region

import (
	"iter"
	"math"
	"slices"

	"outskirts/internal/flat"
	"outskirts/internal/work"
	"outskirts/osmgraph"
	"outskirts/osmgraph/scenario"
)

// A scorer scores single points by searching outward from them. Unlike a field over all roads, it can
// leave out a parcel's own sites.
type scorer struct {
	*scenario.Model
	incident      osmgraph.Incidence
	mostSensitive float64
	searches      work.Pool[*search]
}

// A search holds the memory of one goroutine.
type search struct {
	distance []float64 // by vertex
	touched  []int32
	heap     flat.Heap
}

// A score holds the site that limits a point's score, the edge that the site joins, and the site's road distance from
// the point. The site is -1 if there is none.
type score struct {
	site, edge int32
	distance   float64
}

func newScorer(m *scenario.Model) *scorer {
	s := &scorer{Model: m, incident: osmgraph.NewIncidence(len(m.Vertices), len(m.Edges), m.Ends)}
	for i := range int32(m.SiteCount()) {
		s.mostSensitive = max(s.mostSensitive, m.Sensitivity(i))
	}
	s.searches.New = func() *search { return &search{distance: slices.Repeat([]float64{math.Inf(1)}, len(m.Vertices))} }
	return s
}

func (s *scorer) score(p *osmgraph.Parcel) score {
	best, least := score{site: -1, distance: math.Inf(1)}, math.Inf(1)
	at, entrance := p.Entrance, &s.Edges[p.Entrance.Edge]
	if !s.Served.Has(s.Component[entrance.U]) {
		return best
	}
	x := s.searches.Get()
	defer s.searches.Put(x)
	relax := func(v int32, distance float64) {
		if distance < x.distance[v] {
			x.distance[v], x.touched = distance, append(x.touched, v)
			x.heap.Push(distance, v)
		}
	}
	// try considers the sites that are linked to one edge, as seen from a point of that edge at the given
	// distance from the parcel. It reports whether a wide area that belongs to the parcel would have been
	// the best site so far.
	try := func(links iter.Seq[osmgraph.Link], offset, distance float64) (ownsWide bool) {
		for l := range links {
			total := distance + max(l.From-offset, offset-l.To, 0) + l.Gap
			if !(total < least*s.Sensitivity(l.Site)) {
				continue
			}
			switch site := s.Site(l.Site); {
			case !s.IsOwn(site, p):
				best, least = score{l.Site, l.Edge, total}, total/site.Sensitivity
			case osmgraph.IsWide(site.Shape):
				ownsWide = true
			}
		}
		return ownsWide
	}
	tryLinks := func(edge int32, offset, distance float64) {
		if try(s.LinksOn(edge), offset, distance) { // that area's link may stand in for those of others
			try(slices.Values(s.WideLinksOn(edge)), offset, distance)
		}
	}
	tryLinks(at.Edge, at.Offset, 0)
	relax(entrance.U, at.Offset)
	relax(entrance.V, max(0, entrance.Length-at.Offset))
	for x.heap.Len() > 0 {
		distance, v := x.heap.Pop()
		if distance >= least*s.mostSensitive {
			break
		}
		if distance > x.distance[v] {
			continue
		}
		for _, id := range s.incident.Edges(v) {
			e := &s.Edges[id]
			if e.U == v {
				tryLinks(id, 0, distance)
				relax(e.V, distance+e.Length)
			}
			if e.V == v {
				tryLinks(id, e.Length, distance)
				relax(e.U, distance+e.Length)
			}
		}
	}
	for _, v := range x.touched {
		x.distance[v] = math.Inf(1)
	}
	x.touched = x.touched[:0]
	x.heap.Clear()
	return best
}
