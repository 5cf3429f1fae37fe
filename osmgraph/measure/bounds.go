package measure

import (
	"context"
	"math"

	"outskirts/geo"
	"outskirts/internal/flat"
	"outskirts/internal/work"
	"outskirts/osmgraph"
)

// Bounds describe a field that has no closed form along a road. It may jump, and it may have no value on some road.
// Such road counts as having the worst value: +Inf, or -Inf if the field's greatest is best. The functions are called
// from several goroutines.
type Bounds struct {
	// At returns the exact value at a point. NaN also stands for no value.
	At func(osmgraph.Point) float64
	// Range returns a lower and an upper bound of the field on a part of an edge, including the part's ends. The two
	// must converge as the part shrinks, except at a jump.
	Range func(edge int32, part geo.Interval) (low, high float64)
	// Tolerance returns how much worse than the best an answer may be, when values are near the given finite one. It is
	// above 0.
	Tolerance func(value float64) float64
}

// resolution is the length in metres below which a part of a road is not divided.
const resolution = 1e-3

// Profile returns the field's profile along those of the spans that are candidates. Where the range of a span is too
// wide to answer a query, the span is halved, and so on. Each range is computed once, and reused by later queries. The
// profile is not safe for concurrent use, except that its Certify may run on a second goroutine.
//
// Within keeps no point that breaks the limit. It may lose road that is within a quarter of the tolerance of the limit,
// or within a millimetre of a jump.
func (b Bounds) Profile(ctx context.Context, field Field, spans []osmgraph.Span) (Profile, error) {
	t := &pieces{Bounds: b.ofCost(field), onEdge: map[int32][]*piece{}}
	for _, s := range spans {
		if s.RemovedBy == "" {
			root := &piece{Interval: geo.Interval{From: s.From, To: s.To}, edge: s.Edge}
			t.roots, t.onEdge[s.Edge] = append(t.roots, root), append(t.onEdge[s.Edge], root)
		}
	}
	return Profile{
		Within:    func(limit float64) (Parts, error) { return t.within(ctx, field.Cost(limit)) },
		Best:      func(among []osmgraph.Span) (Parts, error) { return t.best(ctx, among) },
		Certify:   newCertifier(field, t.Bounds).certify,
		Tolerance: b.Tolerance,
	}, work.For(ctx, len(t.roots), func(i int) { t.bound(t.roots[i]) })
}

// ofCost returns the bounds of a field's cost, which is +Inf where it has no value.
func (b Bounds) ofCost(field Field) Bounds {
	return Bounds{
		At: func(p osmgraph.Point) float64 { return field.Cost(b.At(p)) },
		Range: func(edge int32, part geo.Interval) (float64, float64) {
			low, high := b.Range(edge, part)
			if field.Greatest {
				return -high, -low
			}
			return low, high
		},
		Tolerance: func(cost float64) float64 { return b.Tolerance(field.Cost(cost)) },
	}
}

// A piece is a span, or a half of a piece, with the range of the cost on it.
type piece struct {
	geo.Interval
	edge      int32
	low, high float64
	halves    *[2]piece
}

// pieces holds a tree of pieces for each span.
type pieces struct {
	Bounds
	roots  []*piece
	onEdge map[int32][]*piece
}

func (t *pieces) bound(p *piece) { p.low, p.high = t.Range(p.edge, p.Interval) }

// halve returns the halves of a piece, or none if it is too short.
func (t *pieces) halve(p *piece) []piece {
	if p.To-p.From <= resolution {
		return nil
	}
	if p.halves == nil {
		p.halves = &[2]piece{{Interval: p.Interval, edge: p.edge}, {Interval: p.Interval, edge: p.edge}}
		p.halves[0].To, p.halves[1].From = middleOf(p.Interval), middleOf(p.Interval)
		t.bound(&p.halves[0])
		t.bound(&p.halves[1])
	}
	return p.halves[:]
}

func middleOf(part geo.Interval) float64 { return (part.From + part.To) / 2 }

// clip returns the part of an interval that lies on the piece, and whether there is one.
func (p *piece) clip(part geo.Interval) (geo.Interval, bool) {
	part = geo.Interval{From: max(part.From, p.From), To: min(part.To, p.To)}
	return part, part.From <= part.To
}

// appendWithin appends the road on both a piece and an interval whose cost is sure to be at most a limit.
func (t *pieces) appendWithin(kept []geo.Interval, p *piece, among geo.Interval, limit float64) []geo.Interval {
	among, meets := p.clip(among)
	switch {
	case !meets || p.low > limit:
	case p.high <= limit:
		kept = append(kept, among)
	case among.From == among.To:
		if t.At(osmgraph.Point{Edge: p.edge, Offset: among.From}) <= limit {
			kept = append(kept, among)
		}
	case p.high-p.low > t.Tolerance(limit)/4: // without this test, road that is level at the limit would be halved down to resolution
		halves := t.halve(p)
		for i := range halves {
			kept = t.appendWithin(kept, &halves[i], among, limit)
		}
	}
	return kept
}

func (t *pieces) within(ctx context.Context, limit float64) (Parts, error) {
	found := make([][]geo.Interval, len(t.roots))
	err := work.For(ctx, len(found), func(i int) { found[i] = geo.Unite(t.appendWithin(nil, t.roots[i], t.roots[i].Interval, limit)) })
	kept := map[int32][]geo.Interval{}
	for i, root := range t.roots {
		kept[root.edge] = append(kept[root.edge], found[i]...)
	}
	return partsOf(kept), err
}

func partsOf(byEdge map[int32][]geo.Interval) Parts {
	for edge, parts := range byEdge {
		byEdge[edge] = geo.Unite(parts)
	}
	return func(edge int32) []geo.Interval { return byEdge[edge] }
}

// A lead is a piece, with the part of it that the search may choose a point from.
type lead struct {
	*piece
	part geo.Interval
}

// best finds the least cost on some spans, to within half the tolerance. It returns the road whose cost is at most a
// quarter of the tolerance above the cost that it found.
func (t *pieces) best(ctx context.Context, among []osmgraph.Span) (Parts, error) {
	var leads []lead
	for _, s := range among {
		for _, root := range t.onEdge[s.Edge] {
			// The solver's offsets are rounded, so a single point may lie just off its span.
			if s.From <= root.To+Rounding && s.To >= root.From-Rounding {
				leads = append(leads, lead{root, geo.Interval{From: min(max(s.From, root.From), root.To), To: max(min(s.To, root.To), root.From)}})
			}
		}
	}
	at, least, err := t.least(ctx, leads)
	tied := map[int32][]geo.Interval{}
	if err == nil && !math.IsInf(least, 1) {
		tied[at.Edge] = []geo.Interval{{From: at.Offset - Rounding/100, To: at.Offset + Rounding/100}}
		limit := least + t.Tolerance(least)/4
		for _, l := range leads {
			if l.low <= limit {
				tied[l.edge] = t.appendWithin(tied[l.edge], l.piece, l.part, limit)
			}
		}
	}
	return partsOf(tied), err
}

// least finds the point of least cost by branch and bound over all leads at once. It always halves the lead with the
// lowest lower bound.
func (t *pieces) least(ctx context.Context, roots []lead) (best osmgraph.Point, least float64, _ error) {
	var queue flat.Heap
	var leads []lead
	least, toBeat := math.Inf(1), math.Inf(1)
	add := func(l lead) {
		if l.low < toBeat {
			queue.Push(max(l.low, -math.MaxFloat64), int32(len(leads)))
			leads = append(leads, l)
		}
	}
	try := func(edge int32, offset float64) {
		at := osmgraph.Point{Edge: edge, Offset: offset}
		if cost := t.At(at); cost < least {
			best, least, toBeat = at, cost, cost-t.Tolerance(cost)/2
		}
	}
	for _, l := range roots {
		add(l)
	}
	for given := len(leads); queue.Least() < toBeat && ctx.Err() == nil; {
		_, i := queue.Pop()
		l := leads[i]
		if int(i) < given { // the best is often where a road or a span ends
			try(l.edge, l.part.From)
			try(l.edge, l.part.To)
		}
		if try(l.edge, middleOf(l.part)); l.part.From == l.part.To {
			continue
		}
		halves := t.halve(l.piece)
		for k := range halves {
			if part, meets := halves[k].clip(l.part); meets {
				add(lead{&halves[k], part})
			}
		}
	}
	return best, least, ctx.Err()
}
