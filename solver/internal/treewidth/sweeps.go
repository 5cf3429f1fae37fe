package treewidth

import (
	"context"
	"math/bits"
	"slices"

	"outskirts/solver/internal/network"
)

// A Sweeper searches over one set of tables. It reuses its buffers, so it serves one goroutine.
type Sweeper struct {
	*coverer
	edges   []network.Edge
	ceiling float64
	lines   *network.Reach // by slot
	// exponents holds, for each bag, the binary logarithm of Cole's weight in the sweep up. The sweep down uses the
	// reciprocal of that weight.
	exponents []int32

	awaited []uint8 // by bag: its children that the sweep up has yet to finish
	ready   []int32
	sources []network.Source
}

// NewSweeper returns a Sweeper for n's sites and the tables of n.
func NewSweeper(t *Tables, n *network.Network) *Sweeper {
	return &Sweeper{
		coverer:   newCoverer(t, n.Sites),
		edges:     n.Edges,
		ceiling:   n.Ceiling(),
		lines:     network.NewReach(len(t.home)),
		exponents: weigh(t.bags),
		awaited:   make([]uint8, len(t.bags)),
	}
}

// weigh computes Cole's weights, as in lines 8 and 20 of Figure 3, but uses each bag's own number of
// comparisons in place of the paper's z. In either sweep, one comparison of a bag weighs at least twice as
// much as all those of the bags that directly follow it.
func weigh(bags []Bag) []int32 {
	exponents := make([]int32, len(bags))
	for id := len(bags) - 1; id >= 0; id-- {
		// The number of offers that a bag's slots receive is an upper bound on its comparisons.
		up, down := 0, 0
		for _, child := range bags[id].Below() {
			c := &bags[child]
			up += (c.Owned() + 1) * c.Boundary()
			down += c.Owned() * c.Size()
		}
		for _, child := range bags[id].Below() {
			exponents[child] = exponents[id] + 1 + int32(bits.Len(uint(max(up, down))))
		}
	}
	return exponents
}

// Tests returns the number of covering tests so far.
func (s *Sweeper) Tests() int { return s.tests }

// Search returns the best point of c's open spans. At least one span must be open. It runs both sweeps at the unknown
// optimum, with Lemma 4.3 as the decision. It uses c only to place the point on the span that wins.
func (s *Sweeper) Search(ctx context.Context, c *network.Coverer) (network.Point, error) {
	s.reset(c.Open())
	s.lines.Reset(network.ParametricSearch{Hi: s.ceiling, Decide: s.covers})
	for _, site := range s.sites {
		s.lines.Offer(site.Vertex, site.Line)
	}
	if err := s.lines.Settle(ctx); err != nil {
		return network.Point{}, err
	}
	s.ready = s.ready[:0]
	for id, b := range slices.Backward(s.bags) {
		if s.awaited[id] = uint8(len(b.Below())); s.awaited[id] == 0 {
			s.ready = append(s.ready, int32(id))
		}
	}
	if err := s.lines.Run(ctx, sweepUp{s}, s.ready); err != nil {
		return network.Point{}, err
	}
	root := int32(len(s.bags) - 1)
	if err := s.lines.Run(ctx, sweepDown{s}, append(s.ready[:0], root)); err != nil {
		return network.Point{}, err
	}
	span, score := s.lines.Latest(s.open)
	span.Edge = s.edges[span.ID]
	// The two lines determine the score, but because of rounding they may not determine the point.
	p, err := c.Best(ctx, span)
	p.Score = score
	return p, err
}

// sweepUp is lines 8 to 18 of Figure 3. A bag hands its lines to its parent's slots, and not to the vertices' homes.
// That is because any number of bags may share a vertex. If they also shared its line, each bag that changed the line
// would move the crossing times that the other bags are waiting to have tested.
type sweepUp struct{ *Sweeper }

func (s sweepUp) Begin(id int32) network.Work {
	return network.Work{First: s.bags[id].Start, End: s.bags[id].End, Exponent: s.exponents[id]}
}

func (s sweepUp) Finish(id int32, ready []int32) []int32 {
	b := &s.bags[id]
	if b.Parent == None {
		return ready
	}
	s.sources = s.sources[:0]
	for i := range b.Owned() {
		s.sources = s.lines.AppendSource(s.sources, b.Own+int32(i), i*b.Size())
	}
	for column, to := range s.above[b.Start:b.Own] {
		s.lines.Offer(to, s.lines.Line(b.Start+int32(column)))
		if len(s.sources) > 0 {
			s.lines.Relax(to, s.sources, s.rows(id)[column:])
		}
	}
	if s.awaited[b.Parent]--; s.awaited[b.Parent] == 0 {
		ready = append(ready, b.Parent)
	}
	return ready
}

// sweepDown is lines 20 to 30 of Figure 3. A finished bag's own vertices hold their final lines.
// It visits only the bags on which an open span depends.
type sweepDown struct{ *Sweeper }

func (s sweepDown) Begin(id int32) network.Work {
	b := &s.bags[id]
	s.sources = s.sources[:0]
	for column, home := range s.home[b.Start:b.End] {
		s.sources = s.lines.AppendSource(s.sources, home, column)
	}
	for i := range b.Owned() {
		s.lines.Relax(b.Own+int32(i), s.sources, s.rows(id)[i*b.Size():])
	}
	return network.Work{First: b.Own, End: b.End, Exponent: -s.exponents[id]}
}

func (s sweepDown) Finish(id int32, ready []int32) []int32 {
	for _, child := range s.bags[id].Below() {
		if s.wanted[child] {
			ready = append(ready, child)
		}
	}
	return ready
}
