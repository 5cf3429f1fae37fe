package decide

import (
	"github.com/paulmach/orb"

	"outskirts/internal/work"
	"outskirts/osmgraph"
	"outskirts/solver"
)

// A Stretch is a part of a road inside a region. It is either a candidate span, or a part that one rule or
// limit removed.
type Stretch struct {
	// Road and Line may share memory with the graph, so copy them before changing them.
	Road   *osmgraph.Road
	Line   orb.LineString
	Length float64
	// RemovedBy is "" for a candidate span.
	RemovedBy string
	// Score is the highest score of any candidate on the stretch. Scored is false if it has no candidate:
	// either it was removed, or only junctions and road ends count and it has none.
	Score  float64
	Scored bool
}

// Stretches returns all the region's roads, each candidate span with its score.
func (x *Explainer) Stretches() []Stretch {
	g := x.Graph
	all := make([]Stretch, len(g.Spans))
	work.Spread(len(all), func(from, to int) {
		var spans []solver.Span
		for i := from; i < to; i++ {
			st, s := g.Spans[i], &all[i]
			*s = Stretch{Road: g.Edges[st.Edge].Road, Line: g.LineOf(st.Edge, st.From, st.To), Length: st.To - st.From, RemovedBy: st.RemovedBy}
			spans = x.Problem.AppendSpans(spans[:0], st)
			for _, span := range spans {
				if best, ok := x.Scores.Best(span); ok {
					s.Score, s.Scored = max(s.Score, best.Score), true
				}
			}
		}
	})
	return all
}
