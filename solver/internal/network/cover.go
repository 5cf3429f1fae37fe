package network

import (
	"context"
	"math"
	"slices"
)

const (
	// A span is in doubt if earlier tests do not say whether it is covered. If the graph has at least focusVertices
	// vertices for each span in doubt, a test first searches for the sites near those spans, and uses only them. It
	// abandons that search once it has visited 1/focusBudget of the vertices.
	focusVertices = 32
	focusBudget   = 8
	// focusSlack keeps a site that rounding alone would put out of range: a sum of a million
	// lengths is off by less than this.
	focusSlack = 1 + 1e-9
)

// A Coverer runs the covering tests of one search for the best of a set of spans. It holds the open spans,
// those that may still contain the center. It reuses its buffers, so it serves one goroutine.
type Coverer struct {
	net    *Network
	walker *Walker
	open   []Span
	tests  int
	// verdicts are kept from one search to the next, since the search for the next rank asks about mostly
	// the same spans and times.
	verdicts []verdict

	focusBelow int // try to focus when fewer spans than this are in doubt
	near       []Site
	atU, atV   []Line
}

// NewCoverer returns a Coverer on n with no open spans.
func NewCoverer(n *Network) *Coverer { return &Coverer{net: n, walker: NewWalker(n)} }

// Reset starts a search over spans, which it will overwrite. A site must have a path to each.
func (c *Coverer) Reset(spans []Span) {
	c.open = spans
	if len(spans) > 0 {
		c.verdicts = carry(c.verdicts, spans)
	}
	c.focusBelow = c.net.Vertices / focusVertices
}

// Open returns the open spans. The slice is valid until the next call that closes one.
func (c *Coverer) Open() []Span { return c.open }

// Close removes the open span at index i.
func (c *Coverer) Close(i int) {
	last := len(c.open) - 1
	c.open[i] = c.open[last]
	c.open = c.open[:last]
}

// Tests returns the number of calls of Covers so far.
func (c *Coverer) Tests() int { return c.tests }

// Covers reports whether the disks of all sites at time t cover every open span (Proposition 3.1). If not,
// the center scores above t, so Covers closes the spans that are covered. It costs one Dijkstra pass, and
// much less when earlier tests leave few open spans in doubt.
func (c *Coverer) Covers(ctx context.Context, t float64) (bool, error) {
	c.tests++
	doubts := 0
	for i := range c.open {
		doubts += bit(!c.verdicts[c.open[i].verdict].decides(t))
	}
	if doubts > 0 {
		if err := c.spread(ctx, t, doubts); err != nil {
			return false, err
		}
	}
	kept := 0
	for i := range c.open {
		s := &c.open[i]
		v := &c.verdicts[s.verdict]
		switch {
		case v.decides(t):
		case c.walker.Covered(s):
			v.covered = t
		default:
			v.uncovered = t
		}
		if t < v.covered {
			c.open[kept] = *s
			kept++
		}
	}
	if kept > 0 {
		c.open = c.open[:kept]
	}
	return kept == 0, ctx.Err()
}

// spread gives the ends of the spans in doubt their reach at time t.
func (c *Coverer) spread(ctx context.Context, t float64, doubts int) error {
	if doubts < c.focusBelow {
		if c.focus(ctx, t) {
			return c.walker.spreadBack(ctx, c.near, t, t*c.net.steepest*(focusSlack-1))
		}
		c.focusBelow = doubts / 2
	}
	return c.walker.Spread(ctx, c.net.Sites, t)
}

// focus searches outward from the spans in doubt. It collects in c.near every site whose disk at time t touches the
// edge of such a span. It returns false if it gave up.
func (c *Coverer) focus(ctx context.Context, t float64) bool {
	w, later := c.walker, t*focusSlack
	w.Start(later * c.net.steepest)
	for i := range c.open {
		if s := &c.open[i]; !c.verdicts[s.verdict].decides(t) {
			w.Offer(s.U, 0)
			w.Offer(s.V, 0)
		}
	}
	c.near = c.near[:0]
	for step := range c.net.Vertices / focusBudget {
		v, ok := w.Next()
		if !ok || step%PollEvery == 0 && ctx.Err() != nil {
			return !ok
		}
		for _, s := range c.net.SitesAt(v) {
			if s.Reach(later) >= w.Label(v) {
				c.near = append(c.near, s)
			}
		}
	}
	return false
}

// Best returns the best point of one span (Lemma 3.4). It costs a Dijkstra run from each end of
// the edge, which stops where even the most sensitive site would be too far to matter.
func (c *Coverer) Best(ctx context.Context, s Span) (Point, error) {
	bound := math.Inf(1) // on the span's score
	gather := func(lines []Line, end int32, farthest float64) []Line {
		w := c.walker
		w.Start(math.MaxFloat64)
		w.Offer(end, 0)
		for step := 1; step%PollEvery != 0 || ctx.Err() == nil; step++ {
			v, ok := w.Next()
			if !ok || w.Label(v) > bound*c.net.steepest {
				break
			}
			for _, site := range c.net.SitesAt(v) {
				if l := site.Farther(w.Label(v)); l.Score(0) <= bound {
					lines = append(lines, l)
					bound = min(bound, l.Score(farthest))
				}
			}
		}
		return slices.DeleteFunc(lines, func(l Line) bool { return l.Score(0) > bound })
	}
	c.atU = gather(c.atU[:0], s.U, s.To)
	c.atV = gather(c.atV[:0], s.V, s.Length-s.From)
	if err := ctx.Err(); err != nil {
		return Point{}, err
	}
	return s.Peak(c.atU, c.atV), nil
}
