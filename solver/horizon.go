package solver

import (
	"context"
	"math"
	"runtime"

	"outskirts/solver/internal/network"
)

// horizonSlack widens a horizon slightly, so that it keeps the sites that tie for a score, and those that
// only rounding would put out of range.
const horizonSlack = 1 + 4*tolerance

// A horizon says how far a site may be from a vertex, and still set a score there or beyond.
//
// Let bound(p) be at least the score of point p. A site of sensitivity s that sets this score by way of
// vertex v is at most s·bound(p) − distance(v, p) from v. The greatest of these over all p is the
// horizon of v, and a covering pass with the roles of time and sensitivity exchanged finds it.
type horizon struct {
	walker *network.Walker
	// peaks holds the points at which the bound may bend. Each is stored as a site at a vertex, whose
	// Sensitivity is the bound at the point, and whose Distance is the distance from the vertex to the
	// point.
	peaks []network.Site
}

func newHorizon(ctx context.Context, net *network.Network) (*horizon, error) {
	lines, err := firstArrivals(ctx, net)
	if err != nil {
		return nil, err
	}
	h := &horizon{network.NewWalker(net), make([]network.Site, 0, net.Vertices+len(net.Edges))}
	add := func(v int32, bound, distance float64) {
		h.peaks = append(h.peaks, network.Site{Vertex: v, Line: network.Line{Sensitivity: bound + underflow, Distance: distance}})
	}
	for v, l := range lines {
		if net.Served(int32(v)) {
			add(int32(v), l.Score(0), 0)
		}
	}
	for _, e := range net.Edges {
		if !net.Served(e.U) {
			continue
		}
		// One end's line bounds the scores up to some offset, and the other's from there on. Any offset
		// would be right, and that at which the lines meet is the tightest.
		u, v := lines[e.U], lines[e.V]
		if u.Score(e.Length) <= v.Score(0) || v.Score(e.Length) <= u.Score(0) {
			continue // no score lies above the straight line between the ends' bounds
		}
		meet := (e.Length + u.Distance + v.Distance) / (u.Sensitivity + v.Sensitivity)
		offset := min(max(u.Reach(meet), 0), e.Length)
		bound := max(u.Score(offset), v.Score(e.Length-offset))
		add(e.U, bound, offset)
		add(e.V, bound, e.Length-offset)
	}
	return h, nil
}

// firstArrivals gives the line of some site to each vertex that a site has a path to. It picks roughly the
// site whose disk would arrive first if no disk could pass through another. Any site gives a valid upper
// bound, so exact order is not needed: the vertices wait unsorted, in buckets of scores within 3% of each
// other. No vertex is scanned more than twice.
func firstArrivals(ctx context.Context, net *network.Network) ([]network.Line, error) {
	const shift = 52 - 5 // keeps a score's exponent and five bits more
	lines, scans := make([]network.Line, net.Vertices), make([]uint8, net.Vertices)
	waiting, buckets := make([]bool, net.Vertices), make([][]int32, 1<<(63-shift))
	offer := func(v int32, l network.Line) {
		old := &lines[v]
		if old.Sensitivity > 0 && l.Distance*old.Sensitivity >= old.Distance*l.Sensitivity {
			return
		}
		if *old = l; scans[v] < 2 {
			i := math.Float64bits(math.Abs(l.Score(0))) >> shift
			buckets[i], waiting[v] = append(buckets[i], v), true
		}
	}
	for _, s := range net.Sites {
		offer(s.Vertex, s.Line)
	}
	for i := range buckets {
		for len(buckets[i]) > 0 { // a scan may add to this bucket
			if ctx.Err() != nil {
				return nil, ctx.Err()
			}
			batch := buckets[i][:min(len(buckets[i]), 64)]
			buckets[i] = buckets[i][len(batch):]
			// Prefetch the batch's data. These reads do not depend on each other, so the processor overlaps them.
			var warmth float64
			for _, v := range batch {
				if arcs := net.Arcs(v); len(arcs) > 0 {
					warmth += lines[v].Distance + lines[arcs[0].Head].Distance + lines[arcs[len(arcs)-1].Head].Distance
				}
			}
			runtime.KeepAlive(warmth)
			for _, v := range batch {
				if !waiting[v] {
					continue
				}
				waiting[v] = false
				scans[v]++
				for _, a := range net.Arcs(v) {
					offer(a.Head, lines[v].Farther(a.Length))
				}
			}
		}
		buckets[i] = nil
	}
	return lines, nil
}

// measure finds the horizons for one sensitivity. Read them afterwards with the method at.
func (h *horizon) measure(ctx context.Context, sensitivity float64) error {
	return h.walker.Spread(ctx, h.peaks, sensitivity*horizonSlack)
}

func (h *horizon) at(v int32) float64 { return max(0, -h.walker.Label(v)) }
