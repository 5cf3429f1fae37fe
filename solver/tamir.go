package solver

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"outskirts/internal/work"
	"outskirts/solver/internal/network"
)

// This file finds a center by Tamir's method, which came before Cabello and Rote, "Obnoxious Centers
// in Graphs". It finds the distances from every vertex to every site, and solves every span by Lemma 3.4.
//
// It makes one whole Dijkstra run from each end of a span's edge, and no covering test. On a binary
// heap that is O(nm log n), which for road networks, where m is O(n), is Tamir's O(nm + n² log n).

const (
	// maxWork bounds vertices × (edges + sites). It admits a road network of some 25,000 vertices,
	// which takes about a minute.
	maxWork = 1e9
	// maxKept bounds the lines that are kept from one span to the next, at 16 bytes each.
	maxKept = 1 << 26
	// linesPerCheck is the number of lines that are kept between two checks of the memory limit.
	linesPerCheck = 1 << 19
)

// admitTamir returns an error if the network is so large that a search would take too long.
func admitTamir(n *network.Network) error {
	if work := float64(n.Vertices) * float64(len(n.Edges)+len(n.Sites)); work > maxWork {
		return fmt.Errorf("tamir's work is %d vertices × (%d edges + %d sites) = %.3g, and its limit %.0g",
			n.Vertices, len(n.Edges), len(n.Sites), work, float64(maxWork))
	}
	return nil
}

// A tamirTable holds each vertex's distances to the sites, once they have been asked for.
// It serves one goroutine.
type tamirTable struct {
	walker *network.Walker
	sites  []network.Site // the most sensitive first
	lines  [][]network.Line
	kept   int
}

// newTamirTable returns an empty table for n.
func newTamirTable(n *network.Network) *tamirTable {
	sites := slices.Clone(n.Sites)
	slices.SortStableFunc(sites, func(a, b network.Site) int { return cmp.Compare(b.Sensitivity, a.Sensitivity) })
	return &tamirTable{walker: network.NewWalker(n), sites: sites, lines: make([][]network.Line, n.Vertices)}
}

// Search returns the best point of the spans. There must be at least one span.
func (t *tamirTable) Search(ctx context.Context, spans []network.Span) (network.Point, error) {
	best := network.Point{Score: -1}
	for _, s := range spans {
		atU, errU := t.linesAt(ctx, s.U)
		atV, errV := t.linesAt(ctx, s.V)
		if err := cmp.Or(errU, errV, ctx.Err()); err != nil {
			return network.Point{}, err
		}
		if p := s.Peak(atU, atV); p.Score > best.Score {
			best = p
		}
	}
	return best, nil
}

// linesAt returns the sites as seen from v, leaving out each one that another beats in both sensitivity
// and distance. Few are left, unless the graph was built to have many.
func (t *tamirTable) linesAt(ctx context.Context, v int32) ([]network.Line, error) {
	if t.lines[v] != nil {
		return t.lines[v], nil
	}
	t.walker.Start(math.MaxFloat64)
	t.walker.Offer(v, 0)
	if err := t.walker.Finish(ctx); err != nil {
		return nil, err
	}
	var lines []network.Line
	nearest := math.Inf(1)
	for _, s := range t.sites {
		if l := s.Farther(t.walker.Label(s.Vertex)); l.Distance < nearest {
			lines, nearest = append(lines, l), l.Distance
		}
	}
	if t.kept+len(lines) <= maxKept {
		if t.kept/linesPerCheck < (t.kept+len(lines))/linesPerCheck {
			if err := work.CheckMemory(ctx, 16*linesPerCheck, "the distances that the tamir algorithm keeps (randomized keeps none)"); err != nil {
				return nil, err
			}
		}
		t.lines[v], t.kept = lines, t.kept+len(lines)
	}
	return lines, nil
}
