package planar

import (
	"context"
	"slices"

	"outskirts/solver/internal/network"
)

// pollEvery is the number of pieces that a sweep handles between two checks for cancellation.
const pollEvery = 256

// A Sweeper searches over one hierarchy. It reuses its buffers, so it serves one goroutine.
type Sweeper struct {
	hierarchy *Hierarchy
	sites     []network.Site
	ceiling   float64
	reach     *network.Reach
	sources   []network.Source
	wanted    []bool // by piece
}

// NewSweeper returns a Sweeper for n's sites and the hierarchy of n.
func NewSweeper(h *Hierarchy, n *network.Network) *Sweeper {
	return &Sweeper{
		hierarchy: h,
		sites:     n.Sites,
		ceiling:   n.Ceiling(),
		reach:     network.NewReach(h.vertices),
		wanted:    make([]bool, len(h.pieces)),
	}
}

// Search returns the best point of c's open spans. At least one span must be open. It runs both sweeps at the unknown
// optimum, one round for each level, with c's covering test as the decision.
func (s *Sweeper) Search(ctx context.Context, c *network.Coverer) (network.Point, error) {
	s.reach.Reset(network.ParametricSearch{Hi: s.ceiling, Decide: c.Covers})
	if err := s.sweepUp(ctx); err != nil {
		return network.Point{}, err
	}
	if err := s.sweepDown(ctx, c.Open()); err != nil {
		return network.Point{}, err
	}
	span, score := s.reach.Latest(c.Open())
	// The two lines determine the score, but not always the point. If a steep line takes over within
	// rounding of the optimum, the flat line that it hides may still decide which point is covered last.
	p, err := c.Best(ctx, span)
	p.Score = score
	return p, err
}

// sweepUp is equation (2). After a piece's round, each of its boundary vertices has been offered
// every site that can come to it through the piece without passing another boundary vertex.
// The paper's other terms are left to the piece that owns that other vertex.
func (s *Sweeper) sweepUp(ctx context.Context) error {
	for _, site := range s.sites {
		s.reach.Offer(site.Vertex, site.Line)
	}
	if err := s.reach.Settle(ctx); err != nil {
		return err
	}
	for _, level := range slices.Backward(s.hierarchy.levels) {
		if err := s.round(ctx, level, s.passUp); err != nil {
			return err
		}
	}
	return nil
}

// sweepDown is equation (3). After a piece's round its own vertices hold their final lines.
// It visits only the pieces on which the ends of the given spans depend.
func (s *Sweeper) sweepDown(ctx context.Context, spans []network.Span) error {
	h := s.hierarchy
	clear(s.wanted)
	for i := range spans {
		for _, v := range [2]int32{spans[i].U, spans[i].V} {
			for id := h.owner[v]; id >= 0 && !s.wanted[id]; id = h.pieces[id].parent {
				s.wanted[id] = true
			}
		}
	}
	for _, level := range h.levels {
		if err := s.round(ctx, level, s.passDown); err != nil {
			return err
		}
	}
	return nil
}

// round makes the comparisons of one level, which do not depend on each other.
func (s *Sweeper) round(ctx context.Context, level []int32, pass func(id int32)) error {
	for i, id := range level {
		if i%pollEvery == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		pass(id)
	}
	return s.reach.Settle(ctx)
}

func (s *Sweeper) passUp(id int32) {
	p := &s.hierarchy.pieces[id]
	s.sources = s.sources[:0]
	for i, v := range p.vertices[p.boundary:] {
		s.sources = s.reach.AppendSource(s.sources, v, i*len(p.vertices))
	}
	if len(s.sources) == 0 {
		return
	}
	for column, v := range p.vertices[:p.boundary] {
		s.reach.Relax(v, s.sources, p.rows[column:])
	}
}

func (s *Sweeper) passDown(id int32) {
	if !s.wanted[id] {
		return
	}
	p := &s.hierarchy.pieces[id]
	s.sources = s.sources[:0]
	for column, v := range p.vertices {
		s.sources = s.reach.AppendSource(s.sources, v, column)
	}
	for i, v := range p.vertices[p.boundary:] {
		s.reach.Relax(v, s.sources, p.rows[i*len(p.vertices):])
	}
}
