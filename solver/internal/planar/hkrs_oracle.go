package planar

import (
	"context"
	"math"
	"slices"

	"outskirts/solver/internal/network"
)

// An HKRSOracle answers the questions of one pivot search, and finds all shortest paths with [HKRSPaths]. Its methods
// have the same meaning as those of [network.Coverer].
type HKRSOracle struct {
	paths *HKRSPaths
	open  []network.Span
	tests int
}

// NewHKRSOracle starts a search over spans, which it will overwrite.
func NewHKRSOracle(p *HKRSPaths, spans []network.Span) *HKRSOracle {
	return &HKRSOracle{paths: p, open: spans}
}

// Open returns the spans that may still hold the center.
func (o *HKRSOracle) Open() []network.Span { return o.open }

// Close removes the open span at index i.
func (o *HKRSOracle) Close(i int) {
	o.open[i] = o.open[len(o.open)-1]
	o.open = o.open[:len(o.open)-1]
}

// Tests returns the number of calls of Covers.
func (o *HKRSOracle) Tests() int { return o.tests }

// Covers closes the spans that the disks at time t hold, and reports whether that was all of them.
func (o *HKRSOracle) Covers(ctx context.Context, t float64) (bool, error) {
	o.tests++
	p := o.paths
	p.start(0)
	for _, s := range p.net.Sites {
		p.offer(s.Vertex, -s.Reach(t))
	}
	if err := p.finish(ctx); err != nil {
		return false, err
	}
	o.open = slices.DeleteFunc(o.open, func(s network.Span) bool { return s.Held(-p.label[s.U], -p.label[s.V]) })
	return len(o.open) == 0, nil
}

// Best returns the best point of one span (Lemma 3.4). Every label is the length of some path, so it
// bounds the span's score even before it is final, and the runs stop where no site can matter.
func (o *HKRSOracle) Best(ctx context.Context, s network.Span) (network.Point, error) {
	p := o.paths
	sitesAt := func(v int32) []network.Site {
		if int(v) < p.net.Vertices {
			return p.net.SitesAt(v)
		}
		return nil
	}
	defer func() { p.lowered = nil }()
	bound := math.Inf(1)
	var lines [2][]network.Line
	for i, end := range [2]int32{s.U, s.V} {
		farthest := [2]float64{s.To, s.Length - s.From}[i]
		p.lowered = func(v int32, label float64) {
			for _, site := range sitesAt(v) {
				bound = min(bound, site.Farther(label).Score(farthest))
			}
			// The slack keeps a site that the rounding of this product would shut out.
			p.limit = min(p.limit, bound*p.net.Steepest()*(1+1e-12))
		}
		p.start(math.MaxFloat64)
		p.offer(end, 0)
		if err := p.finish(ctx); err != nil {
			return network.Point{}, err
		}
		for _, v := range p.touched {
			for _, site := range sitesAt(v) {
				lines[i] = append(lines[i], site.Farther(p.label[v]))
			}
		}
	}
	return s.Peak(lines[0], lines[1]), nil
}
