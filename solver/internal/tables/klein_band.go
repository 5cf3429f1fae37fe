package tables

// A band holds the shortest paths from the current source, under the lengths of one scale.
type band struct {
	scale
	length []wide  // by edge, in units
	parent []int32 // by vertex: the tree dart that enters it, or -1 at the source
	slot   []int32 // by edge: its place in the cotree, or 0 in the tree
	tree   forest
	// In the cotree, an arc with dart d leads from the face of d^1 up to the face of d. The slack of
	// a dart from x to y is δ(x) + length − δ(y), so an edge's two add up to twice its length.
	cotree cotree
	pivots int64
}

// slide moves the source from the tail of d to its head. The dart d must lie on the face that is the cotree's root.
func (b *band) slide(g *kleinGraph, face []int32, d int32) {
	u, v, inner := g.Tail[d], g.Tail[d^1], face[d^1]
	if u == v {
		return
	}
	// growth is how much the dart from v to u must still grow to reach its true length. It starts at length + δ(u, v).
	growth := b.twice(d)
	if slot := b.slot[d>>1]; slot != 0 {
		b.cotree.Expose(inner)
		growth = b.cotree.Arc(slot).Down
		b.exchange(face, d, b.parent[v], wide{})
	}
	b.tree.Cut(v)
	b.parent[v] = -1
	b.hang(g, d^1)
	if inner == face[d] {
		return // only a bridge has one face on both sides, and no path avoids it
	}
	// The darts that enter the subtree of u from outside are those that lead up from the inner face.
	for {
		b.cotree.Expose(inner)
		least := b.cotree.Least()
		if !least.Less(growth) {
			b.cotree.Shift(growth)
			return
		}
		b.cotree.Shift(least)
		growth = growth.Minus(least)
		in := b.cotree.Arc(b.cotree.Leafmost()).Dart
		out := b.parent[g.Tail[in^1]]
		b.pivots++
		b.hang(g, in)
		if out == d^1 {
			// Nothing hangs from the growing dart any more, so the rest of its growth is slack.
			b.exchange(face, in, out, growth)
			return
		}
		b.exchange(face, in, out, wide{})
	}
}

// hang makes d the tree dart of its head.
func (b *band) hang(g *kleinGraph, d int32) {
	b.parent[g.Tail[d^1]] = d
	b.tree.Move(g.Tail[d^1], g.Tail[d], g.Length[d>>1])
}

// exchange takes the edge of dart in, which is on the exposed path, out of the cotree. Its place goes
// to dart out, which leaves the tree with the given slack.
func (b *band) exchange(face []int32, in, out int32, slack wide) {
	slot := b.slot[in>>1]
	b.slot[in>>1], b.slot[out>>1] = 0, slot
	b.cotree.Exchange(slot, face[out], face[out^1], arc{Dart: out ^ 1, Up: b.twice(out).Minus(slack), Down: slack})
}

func (b *band) twice(d int32) wide { return b.length[d>>1].Plus(b.length[d>>1]) }

func (b *band) ops() int64 { return b.pivots + b.tree.Rotations + b.cotree.Rotations }
