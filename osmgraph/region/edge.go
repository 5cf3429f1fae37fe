package region

import (
	"context"
	"runtime"
	"slices"

	"outskirts/geo"
	"outskirts/internal/work"
	"outskirts/osmgraph"
	"outskirts/osmgraph/scenario"
)

// An Edge is an edge of the source while the limits cut it.
type Edge struct {
	*osmgraph.Edge
	ID int32
	// Left holds the parts that are still candidates. It is not empty when a limit is given the edge.
	Left []geo.Interval

	spans      []osmgraph.Span
	lastReason string
}

// AppendSpans applies the cutters to some parts of an edge. It appends a span for each stretch that a
// limit removes, with its reason, and then the candidates that are left.
func AppendSpans(spans []osmgraph.Span, n *osmgraph.Network, id int32, parts []geo.Interval, cutters []Cutter) []osmgraph.Span {
	e := Edge{spans: spans}
	e.cut(n, id, parts, cutters)
	return e.spans
}

// spans is like AppendSpans for the parts of some edges that lie in a zone.
func spans(ctx context.Context, m *scenario.Model, zone *osmgraph.Zone, edges []int32, cutters []Cutter) ([]osmgraph.Span, error) {
	shares := slices.Collect(slices.Chunk(edges, 512))
	lists := make([][]osmgraph.Span, len(shares))
	err := work.Each(ctx, len(shares), runtime.GOMAXPROCS(0), func(i int) error {
		e, whole := Edge{spans: make([]osmgraph.Span, 0, len(shares[i])*9/8)}, new([1]geo.Interval)
		for _, id := range shares[i] {
			e.cut(m.Network, id, m.Blocks.Inside(zone, id, whole), cutters)
		}
		lists[i] = e.spans
		return nil
	})
	return slices.Concat(lists...), err
}

// cut applies the cutters to some parts of edge id, and appends the spans to e.spans. It overwrites the other fields of
// e, so that one Edge can be reused for many edges.
func (e *Edge) cut(n *osmgraph.Network, id int32, parts []geo.Interval, cutters []Cutter) {
	e.Edge, e.ID, e.Left = &n.Edges[id], id, parts
	for i := 0; i < len(cutters) && len(e.Left) > 0; i++ {
		if cut := cutters[i].Cut; cut != nil {
			cut(e)
		}
	}
	e.record(e.Left, "")
}

// Remove takes away some parts of what is left.
func (e *Edge) Remove(parts []geo.Interval, reason string) {
	if len(parts) > 0 {
		e.record(parts, reason)
		e.Left = geo.Subtract(e.Left, parts)
	}
}

// KeepOnly takes away all that is left outside some parts of the edge.
func (e *Edge) KeepOnly(parts []geo.Interval, reason string) {
	kept := geo.Intersect(e.Left, parts)
	e.record(geo.Subtract(e.Left, kept), reason)
	e.Left = kept
}

// RemoveAll takes away all that is left.
func (e *Edge) RemoveAll(reason string) {
	e.record(e.Left, reason)
	e.Left = nil
}

func (e *Edge) record(parts []geo.Interval, reason string) {
	e.lastReason = reason
	for _, p := range parts {
		if p.From < p.To || reason == "" || e.Length == 0 {
			e.spans = append(e.spans, osmgraph.Span{Edge: e.ID, From: p.From, To: p.To, RemovedBy: reason})
		}
	}
}
