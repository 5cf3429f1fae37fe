package solver

import (
	"context"
	"fmt"
	"math"
	"slices"

	"outskirts/solver/internal/network"
)

const (
	// tolerance is the relative gap within which two scores count as equal. A sum of a million
	// lengths is off by at most 1.1e-10 of itself, in whatever order it is added.
	tolerance = 1e-9
	// underflow is an absolute difference that is allowed on top of tolerance. It matters only for scores
	// so small that multiplying them by a sensitivity would lose digits.
	underflow = 1e-230
)

// Certify checks that c is a best point of the spans, and returns nil if it is. It confirms three things,
// each to a relative 1e-9: c lies in a span, its distances to the sites give its score, and no candidate
// scores higher. For the last, the sites' disks at a time just above that score must cover every span.
//
// Certify runs plain Dijkstra twice on g with all its sites, and uses none of the search algorithms.
func Certify(ctx context.Context, g *Graph, spans []Span, c Center) error {
	certifier, err := NewCertifier(g)
	if err != nil {
		return err
	}
	return certifier.Certify(ctx, spans, c)
}

// A Certifier checks several centers of one graph, and indexes that graph only once. It reuses its buffers,
// so it serves one goroutine.
type Certifier struct {
	net    *network.Network
	walker *network.Walker
}

// NewCertifier returns a Certifier, or an error if g is invalid. It keeps no reference to g.
func NewCertifier(g *Graph) (*Certifier, error) {
	net, err := g.index()
	if err != nil {
		return nil, err
	}
	return &Certifier{net, network.NewWalker(net)}, nil
}

// Certify does what the function [Certify] does.
func (x *Certifier) Certify(ctx context.Context, spans []Span, c Center) error {
	net, w := x.net, x.walker
	open, err := candidates(net, spans)
	if err != nil {
		return err
	}
	holds := func(s network.Span) bool { return s.ID == c.Edge && within(c.Offset, s.From, s.To) }
	if !slices.ContainsFunc(open, holds) {
		return fmt.Errorf("the point at %g on edge %d is no candidate", c.Offset, c.Edge)
	}

	score, err := scoreAt(ctx, net, w, c)
	if err != nil {
		return err
	}
	slack := score*tolerance + underflow
	if !within(c.Score, score-slack, score+slack) {
		return fmt.Errorf("the point at %g on edge %d scores %g, not %g", c.Offset, c.Edge, score, c.Score)
	}

	if err := w.Spread(ctx, net.Sites, score+slack); err != nil {
		return err
	}
	for i := range open {
		if s := &open[i]; !w.Covered(s) {
			return fmt.Errorf("a candidate between %g and %g on edge %d scores more than %g", s.From, s.To, s.ID, c.Score)
		}
	}
	return nil
}

// scoreAt computes the score of c's point from the definition. The search stops at the distance beyond
// which even the most sensitive site could not lower the score.
func scoreAt(ctx context.Context, net *network.Network, w *network.Walker, c Center) (float64, error) {
	e := net.Edges[c.Edge]
	w.Start(math.MaxFloat64)
	w.Offer(e.U, c.Offset)
	w.Offer(e.V, e.Length-c.Offset)
	score := math.Inf(1)
	for step := 1; step%network.PollEvery != 0 || ctx.Err() == nil; step++ {
		v, ok := w.Next()
		if !ok || w.Label(v)/net.Steepest() >= score {
			break
		}
		for _, s := range net.SitesAt(v) {
			score = min(score, s.Score(w.Label(v)))
		}
	}
	return score, ctx.Err()
}
