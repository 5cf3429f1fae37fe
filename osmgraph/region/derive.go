package region

import (
	"context"
	"sync"

	"outskirts/internal/work"
	"outskirts/osmgraph"
	"outskirts/osmgraph/measure"
	"outskirts/osmgraph/rule"
	"outskirts/osmgraph/scenario"
	"outskirts/osmgraph/shape"
	"outskirts/solver"
)

// stages holds the passes over the whole source that do not depend on which road is a candidate.
type stages struct {
	paths    work.Memo[measuring, sitePaths]
	measures work.Memo[measuring, []measure.Storer]
}

// measuring holds all that those passes depend on, apart from the roads and the sites.
type measuring struct {
	rules    *rule.Set
	coverage *shape.Area
}

// Derive does the passes over the whole source that all of its regions share. coverage is the area in which
// the source's data is complete, or nil.
//
// Derive reuses each pass of the parent whose input is unchanged, which does not change the result. The parent may be
// nil. Otherwise the context that it was made with must not have ended. Several calls may share a parent at once.
func Derive(ctx context.Context, parent *Maker, s *scenario.Source, coverage *shape.Area) (*Maker, error) {
	model, err := s.Cover(ctx, coverage)
	if err != nil {
		return nil, err
	}
	m := &Maker{Model: model, eased: map[waived]*Maker{}}
	if parent != nil && parent.Joined == s.Joined {
		m.inputs, m.stages = parent.inputs, parent.stages
	}
	m.inputs = measure.NewInputs(ctx, model, m.inputs)
	m.assessor = sync.OnceValue(func() *assessor { return newAssessor(m.inputs) })
	bare := m.inputs.ForMeasures()
	input := measuring{bare.Rules, coverage}
	// If memory is short, these run one after another. Those that need the most working memory come first, while few
	// results are held yet.
	return m, work.TogetherIfRoom(ctx, int64(len(m.Edges))*fieldBytes, func() (err error) {
		m.paths, err = m.stages.paths.Get(input, func(measuring) (sitePaths, error) { return findSitePaths(ctx, bare.Model) })
		return err
	}, func() (err error) {
		m.measures, err = m.stages.measures.Get(input, func(measuring) ([]measure.Storer, error) { return measure.Prepare(ctx, bare) })
		return err
	}, func() (err error) {
		m.limits, err = prepareLimits(ctx, m.inputs)
		return err
	})
}

// fieldBytes is the working memory that building the field of scores takes for each edge.
const fieldBytes = 160

// sitePaths tells which roads a region needs for exact scores. from returns the edges on the paths from some vertices
// to the sites that can limit their scores, and those sites. The sites are the stand-ins that findSitePaths makes:
// number i stands for a site that joins edge edgeOf[i].
type sitePaths struct {
	from   func(vertices []int32) (edges, sites []int32)
	edgeOf []int32
}

// findSitePaths replaces each link of a site by two stand-in sites, one at each end of the link's edge. Among equally
// sensitive stand-ins at a vertex only the nearest can set a score, so most of the others are left out.
func findSitePaths(ctx context.Context, m *scenario.Model) (p sitePaths, _ error) {
	g := &solver.Graph{Vertices: len(m.Vertices), Edges: m.SolverEdges()}
	g.Sites, p.edgeOf = make([]solver.Site, 0, g.Vertices), make([]int32, 0, g.Vertices) // most vertices have one
	latest := make([]int32, len(m.Vertices))                                             // one more than the number of the vertex's last site
	var ends [2]solver.Site
	for edge := range int32(len(m.Edges)) {
		for l := range m.LinksOn(edge) {
			for _, s := range osmgraph.AppendAtEnds(ends[:0], g.Edges[edge], l, m.Sensitivity(l.Site)) {
				switch i := latest[s.Vertex] - 1; {
				case s.Sensitivity == 0:
				case i < 0 || g.Sites[i].Sensitivity != s.Sensitivity:
					g.Sites, p.edgeOf = append(g.Sites, s), append(p.edgeOf, edge)
					latest[s.Vertex] = int32(len(g.Sites))
				case s.Access < g.Sites[i].Access:
					g.Sites[i], p.edgeOf[i] = s, edge
				}
			}
		}
	}
	field, err := solver.NewField(ctx, g)
	if err == nil {
		p.from = field.Paths()
	}
	return p, err
}
