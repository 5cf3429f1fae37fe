package tables

import (
	"context"
	"math"

	"outskirts/internal/flat"
)

// The files monge*.go implement the Dijkstra search of Fakcharoenphol and Rao, as Lemma 5.1 of Cabello and Rote,
// "Obnoxious Centers in Graphs", uses it.
//
// The graph is a union of rings: complete graphs on vertices that lie around one face of a plane
// graph, with that graph's distances as lengths. For a, b, c, d in the order of a ring, a path from
// a to c meets every path from b to d, so δ(a,c) + δ(b,d) ≥ δ(a,d) + δ(b,c), ties included. This
// Monge property lets a search of rings with c vertices in all take O(c log² c) steps (monge_heap.go).
//
// Rounded distances have the property only up to rounding. A violation never adds steps to a search, and every result
// is still the length of a real path. But it can make a search miss the shortest path, by as much as the rounding error
// of the ring's longest distance. So results that are much shorter than that distance are computed again at their own
// scale (monge_scales.go).

// A Ring is a list of distinct vertices in their order around a face, either way round.
type Ring struct {
	Vertices []int32
	// Distance holds a row for each of Vertices. It is a finite metric, up to rounding.
	Distance []float64
}

// A Searcher finds shortest distances in a union of rings. It reuses its buffers, so it serves one goroutine. The zero
// value is ready.
type Searcher struct {
	// Ops counts the distances read and the entries pushed on the queue or popped.
	Ops int64

	rings   []ring
	members []member
	first   []int32 // by vertex: its first member, or -1
	minima  []int32 // the memory of each ring's minima

	// By slot, which is a place in a ring at one level of halving.
	owned        []interval // the columns that a row wins
	owners, gone set        // the rows that win any, and the columns that have left their heap

	queue   flat.Heap // of offers by index, and of vertices v as ^v
	offers  []offer
	labels  []float64 // by vertex; final once it is settled
	settled []bool
	radius  float64
	results []float64
}

// A ring is a Ring made ready for searches.
type ring struct {
	Ring
	minima []int32
	slot   int32 // of place 0 at the top level
}

func (r *ring) row(i int32) []float64 {
	size := len(r.Vertices)
	return r.Distance[int(i)*size:][:size]
}

// A member is one occurrence of a vertex in a ring.
type member struct{ ring, place, next int32 }

// direct is the longest arc of a ring whose edges are relaxed one by one.
const direct = 8

// Distances returns a row for each source with its distances to vertices 0 to n-1, +Inf where no
// path leads. The rows are valid until the next call.
//
// With c vertices in all rings and at most c sources, a pass takes O(c² log² c) time. There is one
// pass, and at most one more for each factor of 256 between the longest and the shortest positive
// distance.
func (s *Searcher) Distances(ctx context.Context, n int, rings []Ring, sources []int32) ([]float64, error) {
	s.results = filled(s.results, len(sources)*n, math.Inf(1))
	s.prepare(n, rings)
	for i, source := range sources {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		s.search(source, math.MaxFloat64, s.results[i*n:][:n])
	}
	return s.results, s.refine(ctx, n, rings, sources)
}

// prepare indexes the rings for the searches that follow.
func (s *Searcher) prepare(n int, rings []Ring) {
	s.rings, s.members, s.minima = s.rings[:0], s.members[:0], s.minima[:0]
	s.first = filled(s.first, n, -1)
	slots := 0
	for i, r := range rings {
		for place, v := range r.Vertices {
			s.members = append(s.members, member{int32(i), int32(place), s.first[v]})
			s.first[v] = int32(len(s.members) - 1)
		}
		s.rings = append(s.rings, ring{Ring: r, slot: int32(slots)})
		s.indexMinima(&s.rings[i])
		for arc := len(r.Vertices); arc > direct; arc = (arc + 1) / 2 {
			slots += len(r.Vertices)
		}
	}
	s.owned = filled(s.owned, slots, interval{})
}

// search lowers row to the distances from source that are at most radius.
func (s *Searcher) search(source int32, radius float64, row []float64) {
	s.labels = filled(s.labels, len(row), math.Inf(1))
	s.settled = filled(s.settled, len(row), false)
	s.owners.reset(len(s.owned))
	s.gone.reset(len(s.owned))
	s.offers, s.radius = s.offers[:0], radius
	s.queue.Clear()
	s.push(0, ^source)
	for left := len(row); left > 0 && s.queue.Len() > 0; {
		s.Ops++
		distance, entry := s.queue.Pop()
		v := ^entry
		if entry >= 0 {
			v = s.extract(s.offers[entry])
		}
		if v >= 0 && !s.settled[v] {
			s.settled[v], s.labels[v] = true, distance
			row[v] = min(row[v], distance)
			s.scan(v)
			left--
		}
	}
}

// scan relaxes all edges of a settled vertex. It halves each of its rings down to a short arc, and
// at each level enters the heap that leads from its own half to the other.
func (s *Searcher) scan(v int32) {
	for at := s.first[v]; at >= 0; at = s.members[at].next {
		m := s.members[at]
		r := &s.rings[m.ring]
		arc := interval{0, int32(len(r.Vertices))}
		for slot := r.slot; arc.hi-arc.lo > direct; slot += int32(len(r.Vertices)) {
			mid := (arc.lo + arc.hi) / 2
			near, far := interval{arc.lo, mid}, interval{mid, arc.hi}
			if m.place >= mid {
				near, far = far, near
			}
			s.activate(heap{m.ring, slot}, m.place, near, far)
			arc = near
		}
		s.Ops += int64(arc.hi - arc.lo)
		for j, length := range r.row(m.place)[arc.lo:arc.hi] {
			if w, d := r.Vertices[int(arc.lo)+j], s.labels[v]+length; d < s.labels[w] {
				s.labels[w] = d
				s.push(d, ^w)
			}
		}
	}
}

func (s *Searcher) push(distance float64, entry int32) {
	if distance <= s.radius {
		s.Ops++
		s.queue.Push(distance, entry)
	}
}
