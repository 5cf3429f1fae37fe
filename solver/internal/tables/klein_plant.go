package tables

import (
	"context"
	"errors"
	"math"
	"slices"
)

// A planter builds the trees of the first source, in buffers that all bands share.
type planter struct {
	distance []wide // by vertex, in units
	heap     []label
	stack    []int32
	steps    int64
}

type label struct {
	distance wide
	dart     int32 // any dart that leaves the vertex
}

// plant builds b's tree and cotree for the source Tail[start].
func (p *planter) plant(ctx context.Context, b *band, g *kleinGraph, face []int32, start int32) error {
	b.length, b.pivots = resized(b.length, len(g.Length)), 0
	for e, length := range g.Length {
		b.length[e] = b.units(length)
	}
	if err := p.dijkstra(ctx, g, b.length, start); err != nil {
		return err
	}
	p.plantTree(b, g, start)
	p.plantCotree(b, g, face, start)
	return nil
}

func (p *planter) dijkstra(ctx context.Context, g *kleinGraph, length []wide, start int32) error {
	p.distance = filled(p.distance, g.Vertices, wide{Hi: math.MaxUint64})
	p.distance[g.Tail[start]] = wide{}
	p.heap = append(p.heap[:0], label{dart: start})
	var vertices, darts int
	for len(p.heap) > 0 {
		at := p.pop()
		if at.distance != p.distance[g.Tail[at.dart]] {
			continue
		}
		if vertices++; vertices%pollOps == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		for d, more := at.dart, true; more; d, more = g.Next[d], g.Next[d] != at.dart {
			darts++
			if far, head := at.distance.Plus(length[d>>1]), g.Tail[d^1]; far.Less(p.distance[head]) {
				p.distance[head] = far
				p.heap = append(p.heap, label{})
				p.raise(len(p.heap)-1, label{far, d ^ 1})
			}
		}
	}
	p.steps += int64(darts)
	if vertices != g.Vertices || darts != len(g.Next) {
		return errors.New("the graph is not connected, or a vertex has two rings of darts")
	}
	return nil
}

// raise puts l in the heap's empty place i, or above it.
func (p *planter) raise(i int, l label) {
	for ; i > 0 && l.distance.Less(p.heap[(i-1)/2].distance); i = (i - 1) / 2 {
		p.heap[i] = p.heap[(i-1)/2]
		p.steps++
	}
	p.heap[i] = l
}

func (p *planter) pop() label {
	heap, last := p.heap, len(p.heap)-1
	first, i := heap[0], 0
	for child := 1; child < last; i, child = child, 2*child+1 {
		if child+1 < last && heap[child+1].distance.Less(heap[child].distance) {
			child++
		}
		heap[i] = heap[child]
		p.steps++
	}
	p.raise(i, heap[last])
	p.heap = heap[:last]
	return first
}

func (p *planter) slack(b *band, g *kleinGraph, d int32) wide {
	return p.distance[g.Tail[d]].Plus(b.length[d>>1]).Minus(p.distance[g.Tail[d^1]])
}

// plantTree finds the leftmost tree of shortest paths, by a depth-first search of the darts without
// slack. They are stacked counter-clockwise, so the sharpest left turn is taken first. The edges that
// are not in the tree get slot -1.
func (p *planter) plantTree(b *band, g *kleinGraph, start int32) {
	b.parent, b.slot = filled(b.parent, g.Vertices, -1), filled(b.slot, len(g.Length), -1)
	b.tree.Reset(g.Vertices)
	p.stackTight(b, g, start)
	for len(p.stack) > 0 {
		d := p.unstack()
		if head := g.Tail[d^1]; b.parent[head] < 0 {
			b.parent[head], b.slot[d>>1] = d, 0
			b.tree.Plant(head, g.Tail[d], g.Length[d>>1])
			p.stackTight(b, g, d^1)
		}
	}
}

func (p *planter) stackTight(b *band, g *kleinGraph, first int32) {
	for d, more := first, true; more; d, more = g.Next[d], g.Next[d] != first {
		if p.slack(b, g, d) == (wide{}) {
			p.stack = append(p.stack, d)
		}
	}
}

func (p *planter) unstack() int32 {
	d := p.stack[len(p.stack)-1]
	p.stack = p.stack[:len(p.stack)-1]
	return d
}

// plantCotree roots the edges outside the tree at the face of start.
func (p *planter) plantCotree(b *band, g *kleinGraph, face []int32, start int32) {
	b.cotree.Reset(len(g.Length) - g.Vertices + 2)
	var slot int32
	for p.stack = append(p.stack, start); len(p.stack) > 0; {
		first := p.unstack()
		for d, more := first, true; more; d, more = g.Next[d^1], g.Next[d^1] != first {
			if b.slot[d>>1] < 0 {
				slot++
				b.slot[d>>1] = slot
				b.cotree.Plant(slot, face[d^1], face[d], arc{Dart: d, Up: p.slack(b, g, d), Down: p.slack(b, g, d^1)})
				p.stack = append(p.stack, d^1)
			}
		}
	}
}

// resized returns a slice of n values with arbitrary contents. It reuses the memory of s if they fit.
func resized[T any](s []T, n int) []T { return slices.Grow(s[:0], n)[:n] }

func filled[T any](s []T, n int, value T) []T {
	s = resized(s, n)
	for i := range s {
		s[i] = value
	}
	return s
}
