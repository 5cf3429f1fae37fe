package planar

import (
	"context"
	"fmt"
	"runtime"
	"slices"

	"outskirts/internal/work"
	"outskirts/solver/internal/decompose"
	"outskirts/solver/internal/tables"
)

const (
	// The two children of a piece are filled in parallel if its depth is less than forkDepth and it has at least
	// forkEdges edges. Each fork costs memory for every vertex of the graph.
	forkDepth = 2
	forkEdges = 1 << 13
	// largeTable is the number of vertices from which the memory limit is checked before a table is made.
	largeTable = 256
)

// A filler computes the tables of a subtree depth first, on one goroutine. The rim of a piece is the table of distances
// between its boundary vertices. A rim is needed only to make the parent's table, so the rims live on a stack.
type filler struct {
	*plan
	uses  []use          // by vertex
	paper *tables.Filler // made on first use
	work  Work

	table  tables.Table   // of the piece at hand
	rims   []tables.Table // the stack; entries past its top keep their memory
	found  []int32        // the vertices of the piece at hand, in order of discovery
	pivots []int32
	places []int32

	vertexSlab slab[int32]
	rowSlab    slab[float64]
}

// A plan is what all fillers share. Each writes only its own pieces, and the owners of their own vertices.
type plan struct {
	*Hierarchy
	graph  *tables.Graph
	tree   *decompose.Tree
	rule   Rule
	ranges []edgeRange // by vertex
}

// An edgeRange holds the first and the last position in tree.Edges of an edge at some vertex.
type edgeRange struct{ first, last int32 }

// A use says how often the piece at hand has met a vertex, and its row in that piece's table.
type use struct{ count, place int32 }

func fillTables(ctx context.Context, h *Hierarchy, g *tables.Graph, tree *decompose.Tree, rule Rule) error {
	p := &plan{h, g, tree, rule, slices.Repeat([]edgeRange{{first: int32(len(tree.Edges))}}, g.Vertices)}
	for at, id := range tree.Edges {
		e := g.Edges[id]
		for _, v := range [2]int32{e.U, e.V} {
			x := &p.ranges[v]
			x.first, x.last = min(x.first, int32(at)), int32(at)
		}
	}
	f := p.newFiller()
	err := f.fill(ctx, 0, 0)
	h.work = f.work
	return err
}

func (p *plan) newFiller() *filler {
	return &filler{plan: p, uses: make([]use, p.graph.Vertices), rims: make([]tables.Table, len(p.levels)+1)}
}

// fill computes the tables of a piece and all below it, and leaves the distances between its
// boundary vertices in rims[top].
func (f *filler) fill(ctx context.Context, id int32, top int) error {
	var err error
	if p := f.tree.Pieces[id]; p.Left < 0 {
		err = f.fromEdges(ctx, id)
	} else if err = f.fillChildren(ctx, p, top); err == nil {
		err = f.fromChildren(ctx, id, top)
	}
	if err != nil {
		return err
	}
	f.store(id)
	f.rims[top].KeepFirst(&f.table, int(f.pieces[id].boundary))
	return nil
}

// fillChildren leaves the rims of p's children at top and top+1.
func (f *filler) fillChildren(ctx context.Context, p decompose.Piece, top int) error {
	if p.Depth >= forkDepth || p.Hi-p.Lo < forkEdges || runtime.GOMAXPROCS(0) == 1 {
		if err := f.fill(ctx, p.Left, top); err != nil {
			return err
		}
		return f.fill(ctx, p.Right, top+1)
	}
	right := f.newFiller()
	err := work.Together(
		func() error { return f.fill(ctx, p.Left, top) },
		func() error { return right.fill(ctx, p.Right, 0) })
	f.rims[top+1] = right.rims[0]
	f.work.add(right.work)
	return err
}

// fromEdges makes a leaf's table.
func (f *filler) fromEdges(ctx context.Context, id int32) error {
	p := f.tree.Pieces[id]
	edges := f.tree.Edges[p.Lo:p.Hi]
	for _, e := range edges {
		f.meet(f.graph.Edges[e].U)
		f.meet(f.graph.Edges[e].V)
	}
	f.arrange(id)
	for _, i := range edges {
		e := f.graph.Edges[i]
		f.table.Lower(int(f.uses[e.U].place), int(f.uses[e.V].place), e.Length)
	}
	f.work.LeafPieces++
	return f.close(ctx, id)
}

// fromChildren makes a piece's table from the two rims at top. Its boundary and separator are
// together the boundaries of its children.
func (f *filler) fromChildren(ctx context.Context, id int32, top int) error {
	extent := f.tree.Pieces[id]
	var children [2]tables.Child
	for i, child := range [2]*piece{&f.pieces[extent.Left], &f.pieces[extent.Right]} {
		children[i] = tables.Child{Boundary: child.vertices[:child.boundary], Table: &f.rims[top+i]}
		for _, v := range children[i].Boundary {
			f.meet(v)
		}
	}
	if size := int64(len(f.found)); size >= largeTable {
		// The table, its stored rows and its rim take up to 16 bytes for each pair of vertices.
		cause := fmt.Sprintf("a distance table of %d vertices for the planar algorithm (randomized needs none)", size)
		if err := work.CheckMemory(ctx, 16*size*size, cause); err != nil {
			return err
		}
	}
	f.arrange(id)
	if f.rule(f.size(id)) {
		if done, err := f.byPaper(ctx, id, children); done || err != nil {
			return err
		}
	}
	for _, child := range children {
		f.places = f.places[:0]
		for _, v := range child.Boundary {
			f.places = append(f.places, f.uses[v].place)
		}
		f.table.Absorb(child.Table, f.places)
	}
	f.work.MinPlusPieces++
	return f.close(ctx, id)
}

// byPaper completes the table by Lemma 5.3, or reports that it cannot.
func (f *filler) byPaper(ctx context.Context, id int32, children [2]tables.Child) (bool, error) {
	if f.paper == nil {
		f.paper = tables.NewFiller(f.graph)
	}
	extent, p := f.tree.Pieces[id], &f.pieces[id]
	before := f.paper.Ops()
	done, err := f.paper.Fill(ctx, &tables.Piece{
		Edges:    f.tree.Edges[extent.Lo:extent.Hi],
		Left:     int(f.tree.Pieces[extent.Left].Hi - extent.Lo),
		Vertices: p.vertices,
		Boundary: int(p.boundary),
		Children: children,
	}, &f.table)
	if done {
		f.work.PaperPieces++
	}
	f.work.PaperOperations += f.paper.Ops() - before
	return done, err
}

// close completes the table by the min-plus closure.
func (f *filler) close(ctx context.Context, id int32) error {
	f.work.MinPlusOperations += int64(f.size(id).MinPlusSteps())
	return f.table.Close(ctx, f.pivots)
}

// size describes the piece that was arranged last.
func (f *filler) size(id int32) Size {
	extent, p := f.tree.Pieces[id], &f.pieces[id]
	return Size{Edges: int(extent.Hi - extent.Lo), Table: len(p.vertices), Boundary: int(p.boundary), Separator: len(f.pivots)}
}

func (f *filler) meet(v int32) {
	if f.uses[v].count++; f.uses[v].count == 1 {
		f.found = append(f.found, v)
	}
}

// arrange starts an empty table, and gives a row to each vertex that was passed to meet, the boundary vertices first.
// Those met more than once become the pivots: only there can a path change from one edge or child to another.
func (f *filler) arrange(id int32) {
	extent, p := f.tree.Pieces[id], &f.pieces[id]
	p.vertices = f.vertexSlab.take(len(f.found))
	f.pivots = f.pivots[:0]
	own := int32(len(f.found))
	for _, v := range f.found {
		u := &f.uses[v]
		if x := f.ranges[v]; x.first < extent.Lo || x.last >= extent.Hi {
			u.place = p.boundary
			p.boundary++
		} else {
			own--
			u.place, f.owner[v] = own, id
		}
		p.vertices[u.place] = v
		if u.count > 1 {
			f.pivots = append(f.pivots, u.place)
		}
		u.count = 0
	}
	f.found = f.found[:0]
	f.table.Reset(len(p.vertices))
}

// store keeps the rows that the sweeps read.
func (f *filler) store(id int32) {
	p := &f.pieces[id]
	size, boundary := len(p.vertices), int(p.boundary)
	p.rows = f.rowSlab.take((size - boundary) * size)
	for i := range size - boundary {
		f.table.Row(boundary+i, p.rows[i*size:])
	}
}

// A slab cuts many small slices from few allocations.
type slab[T int32 | float64] struct {
	free []T
	used int
}

func (s *slab[T]) take(n int) []T {
	const most = 1 << 17
	if n > most/16 {
		return make([]T, n)
	}
	if n > len(s.free) {
		s.free = make([]T, min(n+s.used, most))
	}
	s.used += n
	taken := s.free[:n:n]
	s.free = s.free[n:]
	return taken
}
