package solver

import (
	"cmp"
	"context"
	"fmt"
	"math"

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
	x, err := NewIndex(g)
	if err != nil {
		return err
	}
	return x.Certify(ctx, spans, c)
}

// Certify is the function [Certify] on the indexed graph.
func (x *Index) Certify(ctx context.Context, spans []Span, c Center) error {
	net, held := x.net, false
	err := eachCandidate(net, spans, func(s network.Span) { held = held || s.ID == c.Edge && within(c.Offset, s.From, s.To) })
	if err != nil {
		return err
	}
	if !held {
		return fmt.Errorf("the point at %g on edge %d is no candidate", c.Offset, c.Edge)
	}

	w := x.walkers.Get()
	defer x.walkers.Put(w)
	score, err := scoreAt(ctx, net, w, c)
	if err != nil {
		return err
	}
	slack := score*tolerance + underflow
	if !within(c.Score, score-slack, score+slack) {
		return fmt.Errorf("the point at %g on edge %d scores %g, not %g", c.Offset, c.Edge, score, c.Score)
	}

	if len(spans) == 1 && spans[0].From == spans[0].To { // there is no other candidate
		return nil
	}
	if err := w.Spread(ctx, net.Sites, score+slack); err != nil {
		return err
	}
	var better error
	err = eachCandidate(net, spans, func(s network.Span) {
		if better == nil && !w.Covered(&s) {
			better = fmt.Errorf("a candidate between %g and %g on edge %d scores more than %g", s.From, s.To, s.ID, c.Score)
		}
	})
	return cmp.Or(err, better)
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
