// Package solver finds the point of a graph that is farthest from a set of sites, by the
// algorithms of Cabello and Rote, "Obnoxious Centers in Graphs".
//
// The score of a point is the least, over all sites, of distance divided by sensitivity. A
// [Solver] finds the highest score among candidate spans, [Certify] checks an answer without
// trusting the solver, and a [Field] scores every edge and names the sites behind a score.
package solver

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"outskirts/geo/plane"
	"outskirts/internal/work"
	"outskirts/solver/internal/network"
	"outskirts/solver/internal/planar"
)

// ErrNoCandidate is returned when no site has a path to any of the spans.
var ErrNoCandidate = errors.New("no candidate lies in a network with a site")

// ErrTooLarge is wrapped in the error that Treewidth or Tamir returns for a graph that exceeds its limit.
var ErrTooLarge = errors.New("the graph is too large for this algorithm")

// An Algorithm is a way to find the center. All give the same score, up to rounding; where
// several points share it, they may pick different ones.
type Algorithm string

const (
	// Planar is the deterministic parametric search over cycle separators (Theorem 5.3).
	// It needs the graph's embedding, and stays exact where edges cross.
	Planar Algorithm = "planar"
	// Randomized is the search by random pivots (Theorem 3.1). It accepts any graph.
	Randomized Algorithm = "randomized"
	// PlanarRandomized is the same search, using the shortest-path algorithm of Henzinger, Klein, Rao and Subramanian
	// (Theorem 5.2). It needs the embedding, and stays exact where edges cross.
	PlanarRandomized Algorithm = "planar-randomized"
	// Treewidth is the deterministic parametric search over a tree decomposition (Theorem 4.1).
	// It refuses a graph whose tree decomposition is too wide.
	Treewidth Algorithm = "treewidth"
	// Tamir solves every span from the distances of all pairs, as was done before the paper.
	// It refuses a large graph.
	Tamir Algorithm = "tamir"
)

// Algorithms lists the algorithms, the default first.
func Algorithms() []Algorithm {
	return []Algorithm{Planar, Randomized, PlanarRandomized, Treewidth, Tamir}
}

// Tables says how Planar builds its distance tables. The scores are the same either way.
type Tables string

const (
	// AutoTables chooses the faster method for each piece, and stays within the paper's time bound.
	AutoTables Tables = "auto"
	// PaperTables uses Lemma 5.3 for every piece that is not a leaf and has no crossing.
	PaperTables Tables = "paper"
)

// Options configure a Solver. The zero value gives the defaults.
type Options struct {
	// Algorithm defaults to Planar.
	Algorithm Algorithm
	// Tables defaults to AutoTables. Only Planar has tables.
	Tables Tables
	// Seed fixes the choices of the randomized algorithms. Zero is a seed like any other.
	Seed uint64
}

// Stats describe a Solver's work. A figure that does not apply to its algorithm is zero.
type Stats struct {
	// Pieces is the number of pieces in the hierarchy. For Treewidth, it is the number of bags.
	Pieces int `json:"pieces"`
	// Depth is that of the deepest piece; the root has depth 0.
	Depth int `json:"depth"`
	// LargestTable is the number of vertices in the largest distance table.
	LargestTable int `json:"largest_table"`
	// CoveringTests is the total number of covering tests in all calls of Solve.
	CoveringTests int `json:"covering_tests"`

	// These count the pieces of Planar by how their tables were built, and the work that took.
	PaperPieces       int   `json:"paper_pieces"`
	MinPlusPieces     int   `json:"min_plus_pieces"`
	LeafPieces        int   `json:"leaf_pieces"`
	PaperOperations   int64 `json:"paper_operations"`
	MinPlusOperations int64 `json:"min_plus_operations"`

	// Width is that of the tree decomposition that Treewidth found, before rebalancing.
	Width int `json:"width,omitempty"`
}

// A Solver finds centers of one graph. It reuses its buffers, so it serves one goroutine.
type Solver struct {
	net     *network.Network
	coverer *network.Coverer
	// search finds the best point of the coverer's open spans.
	search func(context.Context) (network.Point, error)
	stats  Stats
}

// New checks g and does the work that all calls of Solve share, which for Planar is the
// hierarchy and its tables. It builds those on several cores, with the same result as on one.
// The Solver keeps no reference to g.
func New(ctx context.Context, g *Graph, o Options) (*Solver, error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	x, err := NewIndex(g)
	if err != nil {
		return nil, err
	}
	return x.Solver(ctx, o)
}

// Solver is [New] on the indexed graph.
func (x *Index) Solver(ctx context.Context, o Options) (*Solver, error) {
	if o.Tables = cmp.Or(o.Tables, AutoTables); o.Tables != AutoTables && o.Tables != PaperTables {
		return nil, fmt.Errorf("unknown tables %q; choose %q or %q", o.Tables, AutoTables, PaperTables)
	}
	o.Algorithm = cmp.Or(o.Algorithm, Planar)
	s := &Solver{}
	var hierarchy *planar.Hierarchy
	// The first steps of building the hierarchy leave a core free, so the network is reduced at the same time.
	err := work.Together(func() error {
		s.net = x.net.Reduced()
		s.coverer = network.NewCoverer(s.net)
		return nil
	}, func() (err error) {
		if o.Algorithm == Planar {
			hierarchy, err = planar.Build(ctx, x.net.Vertices, x.net.Edges, x.embedding, planar.LeafEdges, o.Tables.rule())
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	switch o.Algorithm {
	case Planar:
		s.usePlanar(hierarchy)
	case Randomized:
		s.search = func(ctx context.Context) (network.Point, error) { return pivotSearch(ctx, s.coverer, o.Seed) }
	case PlanarRandomized:
		err = s.usePlanarRandomized(ctx, x.embedding, o.Seed)
	case Treewidth:
		err = s.useTreewidth(ctx)
	case Tamir:
		err = s.useTamir()
	default:
		err = fmt.Errorf("unknown algorithm %q; choose one of %q", o.Algorithm, Algorithms())
	}
	if err != nil {
		return nil, err
	}
	return s, nil
}

func (s *Solver) usePlanarRandomized(ctx context.Context, e *plane.Embedding, seed uint64) error {
	division, err := planar.Divide(ctx, s.net, e)
	if err != nil {
		return err
	}
	paths := planar.NewHKRSPaths(division)
	s.search = func(ctx context.Context) (network.Point, error) {
		oracle := planar.NewHKRSOracle(paths, s.coverer.Open())
		defer func() { s.stats.CoveringTests += oracle.Tests() }()
		return pivotSearch(ctx, oracle, seed)
	}
	return nil
}

func (s *Solver) useTamir() error {
	if err := admitTamir(s.net); err != nil {
		return fmt.Errorf("%w: %w; use the planar or randomized algorithm", ErrTooLarge, err)
	}
	table := newTamirTable(s.net)
	s.search = func(ctx context.Context) (network.Point, error) { return table.Search(ctx, s.coverer.Open()) }
	return nil
}

// Solve returns a point of the spans with the highest score, which is always finite. It ignores spans that no site has
// a path to, and returns ErrNoCandidate if that leaves none. The answer depends on the graph, the options and the
// spans, and not on earlier calls.
func (s *Solver) Solve(ctx context.Context, spans []Span) (Center, error) {
	open, err := candidates(s.net, spans)
	if err != nil {
		return Center{}, err
	}
	s.coverer.Reset(open)
	defer s.coverer.Reset(nil)
	p, err := s.search(ctx)
	return Center(p), err
}

// Stats reports the work so far.
func (s *Solver) Stats() Stats {
	stats := s.stats
	stats.CoveringTests += s.coverer.Tests()
	return stats
}
