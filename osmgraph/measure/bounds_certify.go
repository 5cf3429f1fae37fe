package measure

import (
	"context"
	"fmt"
	"math"
	"slices"

	"outskirts/geo"
	"outskirts/osmgraph"
)

// A certifier checks answers against the bounds of a cost. Those bounds are all that it shares with the search: it
// measures the answer again, and divides the road at other points than the search does.
type certifier struct {
	field Field
	Bounds
	// proofs has, for each edge, what earlier checks have shown.
	proofs map[int32][]proof
}

// A proof says that the cost on a part of an edge is at least floor.
type proof struct {
	geo.Interval
	floor float64
}

func newCertifier(field Field, cost Bounds) *certifier {
	return &certifier{field, cost, map[int32][]proof{}}
}

func (c *certifier) certify(ctx context.Context, among []osmgraph.Span, answer osmgraph.Point) error {
	cost := c.At(answer)
	if math.IsInf(cost, 1) {
		return fmt.Errorf("it has no %s", c.field.Name)
	}
	bar := cost - c.Tolerance(cost)
	for _, s := range among {
		if err := ctx.Err(); err != nil {
			return err
		}
		part := geo.Interval{From: s.From, To: s.To}
		if slices.ContainsFunc(c.proofs[s.Edge], func(p proof) bool { return p.floor >= bar && p.From <= part.From && part.To <= p.To }) {
			continue
		}
		floor, holds := c.floor(s.Edge, part, bar)
		if !holds {
			return fmt.Errorf("its %s is %.2f, but another candidate has %.2f", c.field.Name, c.field.Cost(cost), c.field.Cost(floor))
		}
		c.proofs[s.Edge] = append(c.proofs[s.Edge], proof{part, floor})
	}
	return nil
}

// floor tries to prove that the cost is at least bar on the whole of a part of an edge. If so, it returns true and a
// lower bound of the cost, which is at least bar. If it finds road below bar, it returns false and the cost there. It
// ignores a dip between two jumps that is under 5 mm long, since the search may miss such a dip.
func (c *certifier) floor(edge int32, part geo.Interval, bar float64) (_ float64, holds bool) {
	low, high := c.Range(edge, part)
	switch {
	case low >= bar:
		return low, true
	case high < bar || part.From == part.To:
		cost := c.At(osmgraph.Point{Edge: edge, Offset: middleOf(part)})
		return cost, cost >= bar
	case part.To-part.From < 5*resolution:
		return bar, true
	}
	cut := part.From + 0.45*(part.To-part.From)
	first, holds := c.floor(edge, geo.Interval{From: part.From, To: cut}, bar)
	if !holds {
		return first, false
	}
	second, holds := c.floor(edge, geo.Interval{From: cut, To: part.To}, bar)
	return min(first, second), holds
}
