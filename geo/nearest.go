package geo

import (
	"cmp"
	"math"

	"github.com/paulmach/orb"
)

const (
	// tie is the difference in metres below which two distances count as equal. It is far above the
	// rounding error of Earth-centred coordinates, which is a nanometre.
	tie = 1e-7
	// rounding bounds the error of a product of two nearby displacements, in square metres.
	rounding = 1e-3
	// chordRange is the distance up to which chords rank geodesics to within 3 mm; see chordOf.
	chordRange = 50e3
)

// Hit is the indexed shape nearest to a query.
type Hit struct {
	Shape    int
	Distance float64
	Offset   float64   // of the nearest point along the shape, if that is a LineString
	From     orb.Point // the query's own nearest point
}

// Nearest returns the shape nearest to a point, a line or an area's outline. What lies in an indexed
// polygon is at distance 0. Of equally near shapes the lowest number wins. It reports false when the
// index or g is empty.
func (x *Index) Nearest(g orb.Geometry) (Hit, bool) {
	paths := appendPaths(make([]path, 0, 4), g, 0)
	if len(paths) == 0 || len(x.leaves) == 0 {
		return Hit{}, false
	}
	s := nearestSearch{Index: x}
	s.search(paths)
	if s.best.distance > chordRange {
		s.geodesic = true
		s.best.distance = s.length(&s.best)
		s.search(paths)
	}
	hit := s.hit()
	if x.polygons {
		// A path that meets no outline lies in a polygon if its first point does.
		for i := range paths {
			from := paths[i].points[0]
			x.shapesContaining(from, s.best.distance, func(shape int) {
				if hit.Distance > 0 || shape < hit.Shape {
					hit = Hit{Shape: shape, From: from}
				}
			})
		}
	}
	return hit, true
}

// pairing is a point of the query and a point of the index.
type pairing struct {
	distance float64
	query    segment
	t        float64 // fraction of query
	leaf     *leaf
	shape    int32
	spot     spot
}

// before orders pairings by distance, and ties by shape and place.
func (p *pairing) before(q *pairing) bool {
	if math.Abs(p.distance-q.distance) > tie {
		return p.distance < q.distance
	}
	return cmp.Or(cmp.Compare(p.shape, q.shape), cmp.Compare(p.leaf.path, q.leaf.path),
		cmp.Compare(p.spot.segment, q.spot.segment), cmp.Compare(p.spot.t, q.spot.t)) < 0
}

// nearestSearch is a branch and bound for the closest pairing.
type nearestSearch struct {
	*Index
	geodesic bool // distances are geodesics, not chords
	best     pairing
	limit    float64 // a chord that is longer than this cannot match the best pairing
}

func (s *nearestSearch) search(paths []path) {
	s.tighten()
	for i := range paths {
		for r := range paths[i].runs {
			s.searchRun(&paths[i], r)
		}
	}
}

func (s *nearestSearch) tighten() {
	switch {
	case s.best.leaf == nil:
		s.limit = math.Inf(1)
	case s.geodesic:
		s.limit = maxChord(s.best.distance) + 2*sag
	default:
		s.limit = min(s.limit, max(s.best.distance+tie, 2*sag)) // the chords of segments that meet may be this far apart
	}
}

func (s *nearestSearch) searchRun(p *path, r run) {
	var ownEnds, room corners
	own := ownEnds.of(p, r)
	// A ball around the run rules out most chords at the cost of one distance.
	centre := lerp(own[0], own[len(own)/2], 0.5)
	var squaredRadius float64
	for _, c := range own {
		d := c.Sub(centre)
		squaredRadius = max(squaredRadius, d.Dot(d))
	}
	radius := math.Sqrt(squaredRadius)

	probe := boxProbe{Box: spaceBox(own...)}
	probe.SetRange(s.limit * boxUnits)
	if s.geodesic {
		// Thousands of kilometres away the limit on chords is loose by tens of kilometres.
		// The triangle inequality on geodesics is not.
		here, ownRadius := capOf(probe.Box)
		probe.Skip = func(b cuboid) bool {
			there, theirRadius := capOf(b)
			return Distance(here, there)-ownRadius-theirRadius > s.best.distance
		}
	}
	// The tree is searched with the sketches alone. The exact ends are far away in memory, so they are read afterwards,
	// and only for the few chords that may still be the nearest.
	near := make([]nearChord, 0, 32)
	s.tree.Search(&probe, func(i int) {
		rough, blur := s.sketch(i, &room)
		for k := range len(rough) - 1 {
			t, squaredGap := footOn(centre, rough[k], rough[k+1])
			if bound := s.limit + radius + blur; squaredGap > bound*bound {
				continue
			}
			// The chord lies behind a plane through its point nearest to the centre. So the run is no nearer
			// to the chord than it is to that plane.
			foot := lerp(rough[k], rough[k+1], t)
			outward, front, first := centre.Sub(foot), math.Inf(1), 0
			for j := range own {
				if ahead := own[j].Sub(foot).Dot(outward); ahead < front {
					front, first = ahead, j
				}
			}
			atLeast := (front-rounding)/max(math.Sqrt(squaredGap), tie) - blur - tie
			if atLeast > s.limit {
				continue
			}
			near = append(near, nearChord{i, k, atLeast})
			if _, squared := footOn(own[first], rough[k], rough[k+1]); !s.geodesic {
				s.limit = min(s.limit, math.Sqrt(squared)+blur+2*sag)
			}
		}
		if s.geodesic || len(near) > cap(near)-runChords {
			s.pair(p, r, own, near)
			near = near[:0]
		}
		probe.SetRange(s.limit * boxUnits)
	})
	s.pair(p, r, own, near)
}

// nearChord is a chord of a leaf, with a lower bound on its distance from a run.
type nearChord struct {
	leaf, chord int
	atLeast     float64
}

// pair offers the closest points between some chords and each chord of a run of p, whose ends are own.
func (s *nearestSearch) pair(p *path, r run, own []vec, near []nearChord) {
	var room corners
	for _, n := range near {
		if n.atLeast > s.limit {
			continue
		}
		f := &s.leaves[n.leaf]
		rough, _ := s.sketch(n.leaf, &room)
		c, d := s.chordEnds(f, n.chord, rough)
		for j := range int(r.chords) {
			if u, t, squared := closest(own[j], own[j+1], c, d); squared <= s.limit*s.limit {
				from := r.spot(j, u)
				s.offer(pairing{math.Sqrt(squared), p.segment(from.segment), from.t, f, s.shapeOf(f), f.run().spot(n.chord, t)})
			}
		}
	}
}

func (s *nearestSearch) offer(p pairing) {
	if s.geodesic {
		p.distance = s.length(&p)
	} else if p.distance <= 2*sag {
		// Segments that meet are at distance 0, even if their chords pass one above the other.
		target := s.target(&p)
		if from, to := target.meet(p.query); from <= to {
			point := target.at(from)
			p.distance, p.query, p.t, p.spot.t = 0, segment{a: point, b: point}, 0, from
		}
	}
	if s.best.leaf == nil || p.before(&s.best) {
		s.best = p
		s.tighten()
	}
}

// length returns the geodesic distance between the two points of p.
func (s *nearestSearch) length(p *pairing) float64 {
	return Distance(p.query.at(p.t), s.target(p).at(p.spot.t))
}

// target returns the indexed segment of p.
func (s *nearestSearch) target(p *pairing) segment {
	if p.leaf.path >= 0 {
		return s.paths[p.leaf.path].segment(p.spot.segment)
	}
	packed := s.pathOf(p.leaf, new(packedRoom))
	return packed.segment(p.spot.segment)
}

func (s *nearestSearch) hit() Hit {
	best := &s.best
	hit := Hit{Shape: int(best.shape), Distance: s.length(best), From: best.query.at(best.t)}
	if id := best.leaf.path; id >= 0 && s.paths[id].role == open {
		hit.Offset = s.offsetOf(id, best.spot)
	}
	return hit
}
