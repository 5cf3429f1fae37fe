package tables

import (
	"context"
	"slices"
)

// spread is the largest factor by which a result may be smaller than the scale of the pass that found it.
//
// Two rows may tie at a far column through rounding alone, and differ at a near one. A bisection that probes the far
// column can then give the near one to the wrong row. The difference between the rows is monotone along the columns, so
// the loss is at most the rounding error at the far column. That is one rounding error of the scale, or about spread
// rounding errors of any result that is kept.
const spread = 256

// refine repeats the searches whose results are small compared with the rings' longest distance. A path of length at
// most radius has no edge longer than radius, so each pass can work on parts of the rings that are not much wider than
// that.
func (s *Searcher) refine(ctx context.Context, n int, rings []Ring, sources []int32) error {
	scale := 0.0
	for _, r := range rings {
		if len(r.Vertices) > direct {
			scale = max(scale, slices.Max(r.Distance))
			s.Ops += int64(len(r.Distance))
		}
	}
	for scale > 0 {
		radius := s.greatestBelow(s.results, scale/spread)
		if radius == 0 {
			break
		}
		var parts []Ring
		for _, r := range rings {
			parts = s.appendParts(parts, r, 2*radius) // twice, since the triangle inequality is rounded too
		}
		s.prepare(n, parts)
		for i, source := range sources {
			if err := ctx.Err(); err != nil {
				return err
			}
			if row := s.results[i*n:][:n]; s.greatestBelow(row, scale/spread) > 0 {
				s.search(source, radius, row)
			}
		}
		scale = radius
	}
	return nil
}

// greatestBelow returns the greatest distance below limit, or 0.
func (s *Searcher) greatestBelow(distances []float64, limit float64) float64 {
	s.Ops += int64(len(distances))
	greatest := 0.0
	for _, d := range distances {
		if d < limit && d > greatest {
			greatest = d
		}
	}
	return greatest
}

// appendParts appends parts of r such that any two vertices within step of each other lie together in some part. If r
// has c vertices, the parts have at most 2c vertices in all, and radii of at most (1 + log₂ c) steps.
//
// It grows a ball until one more step fails to double its number of vertices. The larger ball becomes a part. The
// vertices of the smaller ball have all their neighbors in that part, so they are not considered again.
func (s *Searcher) appendParts(parts []Ring, r Ring, step float64) []Ring {
	size := len(r.Vertices)
	left := make([]int, size)
	for i := range left {
		left[i] = i
	}
	var ball []int
	for len(left) > 0 {
		row := r.Distance[left[0]*size:][:size]
		within := func(radius float64) int {
			s.Ops += int64(len(left))
			ball = ball[:0]
			for _, i := range left {
				if row[i] <= radius {
					ball = append(ball, i)
				}
			}
			return len(ball)
		}
		radius := 0.0
		for inner := within(0); within(radius+step) > 2*inner; inner = len(ball) {
			radius += step
		}
		if len(ball) > 1 {
			parts = append(parts, r.part(ball))
			s.Ops += int64(len(ball) * len(ball))
		}
		left = slices.DeleteFunc(left[1:], func(i int) bool { return row[i] <= radius })
	}
	return parts
}

// part returns the ring that consists of the given places of r, which must be in ascending order.
func (r Ring) part(places []int) Ring {
	part := Ring{make([]int32, 0, len(places)), make([]float64, 0, len(places)*len(places))}
	for _, i := range places {
		part.Vertices = append(part.Vertices, r.Vertices[i])
		for _, j := range places {
			part.Distance = append(part.Distance, r.Distance[i*len(r.Vertices)+j])
		}
	}
	return part
}
