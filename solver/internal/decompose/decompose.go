package decompose

import (
	"context"
	"fmt"
	"slices"

	"outskirts/geo/plane"
	"outskirts/internal/work"
)

// A Tree is a hierarchy of pieces. Each piece is a set of edges, which is divided between its two
// children.
type Tree struct {
	// Edges is a permutation of the graph's edges in which every piece is a range.
	Edges []int32
	// Pieces lists the root first and parents before children. It is empty if there is no edge.
	Pieces []Piece
}

// A Piece is either connected or a union of whole components of the graph.
type Piece struct {
	// Lo and Hi delimit the piece's edges, Edges[Lo:Hi]. There is at least one.
	Lo, Hi int32
	// Left and Right index Pieces, and are -1 in a leaf. The edges of Left come first.
	Left, Right int32
	// Depth is 0 at the root.
	Depth int32
}

// Build decomposes m until no piece has more than leaf edges. It works on subtrees in parallel, and
// the result depends on m and leaf alone.
func Build(ctx context.Context, m plane.Map, leaf int) (*Tree, error) {
	return build(ctx, m, options{leaf: leaf})
}

type options struct {
	leaf           int
	guaranteedOnly bool
}

func build(ctx context.Context, m plane.Map, opts options) (*Tree, error) {
	if opts.leaf < 1 {
		return nil, fmt.Errorf("a leaf must hold at least one edge, not %d", opts.leaf)
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	all, starts, err := components(m)
	if err != nil {
		return nil, fmt.Errorf("cannot decompose the embedding: %w", err)
	}
	edges := len(all.Names)
	if edges == 0 {
		return &Tree{}, nil
	}
	b := builder{options: opts, all: all, starts: starts, children: make([][2]int32, edges)}
	root, err := b.divide(ctx, newCutter(room(edges)), task{hi: edges})
	if err != nil {
		return nil, err
	}
	tree := &Tree{Edges: all.Names, Pieces: make([]Piece, 0, 2*b.leaves(root)-1)}
	b.collect(tree, Piece{Hi: int32(edges)}, root)
	return tree, nil
}

const (
	// forkEdges is the fewest edges that a subtree must have to get its own goroutine.
	forkEdges = 1 << 13
	// fewHoles is the most holes that a piece may have before a cut is spent on balancing them.
	fewHoles = 3
	// A piece with m edges and b open corners needs no cut to balance its boundary as long as b² <= shortBoundary·m.
	shortBoundary = 16
)

// room returns the working memory for a subtree, counted in edges. A cutter needs one edge to spare. The room of a
// subtree is enough for both its children, if they are large enough to run in parallel.
func room(edges int) int {
	return edges + max(1, edges/forkEdges)
}

// A builder is shared by all goroutines, each of which writes only within the range of its task.
type builder struct {
	options
	all    cutPiece
	starts []int // of the components
	// A cut is named by the position in all at which it falls, and 0 stands for none. For each cut,
	// children holds the cuts of its two sides.
	children [][2]int32
}

// A task is a piece that is waiting to be divided.
type task struct {
	lo, hi int
	cuts   int // the number of curves that led from a component to this piece
}

// divide builds the subtree of t and returns its first cut.
func (b *builder) divide(ctx context.Context, c *cutter, t task) (int32, error) {
	if t.hi-t.lo <= b.leaf {
		return 0, nil
	}
	if t.cuts == 0 || t.hi-t.lo >= forkEdges/8 {
		if err := ctx.Err(); err != nil {
			return 0, err
		}
	}
	mid, cuts, err := b.split(c, t)
	if err != nil {
		return 0, err
	}
	left, right := task{t.lo, mid, cuts}, task{mid, t.hi, cuts}
	children := &b.children[mid]
	if min(mid-t.lo, t.hi-mid) >= forkEdges {
		return int32(mid), b.fork(ctx, c, children, left, right)
	}
	if children[0], err = b.divide(ctx, c, left); err == nil {
		children[1], err = b.divide(ctx, c, right)
	}
	return int32(mid), err
}

// fork divides two siblings at the same time, each in its own part of c's memory.
func (b *builder) fork(ctx context.Context, c *cutter, cuts *[2]int32, left, right task) error {
	other := c.Skip(room(left.hi - left.lo))
	return work.Together(func() (err error) {
		cuts[0], err = b.divide(ctx, c, left)
		return err
	}, func() (err error) {
		cuts[1], err = b.divide(ctx, other, right)
		return err
	})
}

// split cuts t in two. It returns the position of the cut, and task.cuts for both sides.
func (b *builder) split(c *cutter, t task) (mid, cuts int, err error) {
	if t.cuts == 0 {
		if mid := b.gap(t); t.lo < mid && mid < t.hi {
			return mid, 0, nil
		}
	}
	p := b.all.Slice(t.lo, t.hi)
	holes, root := c.Survey(p)
	request := cutRequest{Balance: measure(p, t.cuts, holes), Root: root, GuaranteedOnly: b.guaranteedOnly}
	left, err := c.Cut(p, request)
	return t.lo + left, t.cuts + 1, err
}

// gap returns the boundary between components that lies nearest the middle of t. The result is an end of t only if t is
// a single component.
func (b *builder) gap(t task) int {
	i, _ := slices.BinarySearch(b.starts, (t.lo+t.hi+1)/2)
	before, after := b.starts[i-1], b.starts[i]
	if before-t.lo > t.hi-after {
		return before
	}
	return after
}

// measure says what the next cut should balance. Edges, boundary and holes take turns. If the boundary is
// already short, or the holes are already few, the edges get that turn instead.
func measure(p cutPiece, cuts, holes int) cutMeasure {
	switch cuts % 3 {
	case 1:
		if open := int64(p.OpenCorners()); open*open > shortBoundary*int64(len(p.Names)) {
			return byOpenCorners
		}
	case 2:
		if holes > fewHoles {
			return byHoles
		}
	}
	return byEdges
}

// leaves counts the leaves under a cut.
func (b *builder) leaves(cut int32) int {
	if cut == 0 {
		return 1
	}
	return b.leaves(b.children[cut][0]) + b.leaves(b.children[cut][1])
}

// collect appends p and its descendants to the tree in preorder, and returns the index of p.
func (b *builder) collect(tree *Tree, p Piece, cut int32) int32 {
	index := int32(len(tree.Pieces))
	p.Left, p.Right = -1, -1
	tree.Pieces = append(tree.Pieces, p)
	if cut != 0 {
		p.Left = b.collect(tree, Piece{Lo: p.Lo, Hi: cut, Depth: p.Depth + 1}, b.children[cut][0])
		p.Right = b.collect(tree, Piece{Lo: cut, Hi: p.Hi, Depth: p.Depth + 1}, b.children[cut][1])
		tree.Pieces[index] = p
	}
	return index
}
