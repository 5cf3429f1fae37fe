package solver

import (
	"context"
	"errors"
	"maps"
	"math"
	"slices"

	"outskirts/internal/minheap"

	"outskirts/solver/internal/network"
)

const (
	// none stands for no trail or no edge.
	none = -1
	// pageSize is the number of trails in one allocation.
	pageSize = 1 << 12
)

// A Field holds, at every vertex, the sites that can set a score there or beyond, each with its
// shortest path. It scores any span at once. No Algorithm uses it. It is safe for concurrent use.
type Field struct {
	net         *network.Network
	sensitivity []float64 // by site
	first       []int32   // by vertex: the head of its list of trails
	// trails grows by pages, so that it is never copied.
	trails []*[pageSize]trail
}

// A trail is the shortest path from one vertex to one site.
type trail struct {
	distance float64 // with the site's access distance
	site     int32
	edge     int32 // the first edge, or none at the site's vertex
	rest     int32 // the trail from that edge's other end
	next     int32 // the next trail of the same vertex
}

// NewField runs Dijkstra's algorithm from the sites of each sensitivity, the highest first, and
// stops wherever a more sensitive site already gives a lower score: that site's disk arrives
// sooner and grows faster, so it also wins everywhere beyond.
//
// Time and memory follow the number of sites kept at each vertex. That is a few on road maps,
// and at worst the number of distinct sensitivities.
func NewField(ctx context.Context, g *Graph) (*Field, error) {
	net, err := g.index()
	if err != nil {
		return nil, err
	}
	f := &Field{net: net, sensitivity: make([]float64, len(g.Sites)), first: make([]int32, g.Vertices)}
	for i, s := range g.Sites {
		f.sensitivity[i] = s.Sensitivity
	}
	unreached := progress{best: trail{distance: math.Inf(1), next: none}, score: math.Inf(1)}
	b := fieldBuilder{Field: f, at: slices.Repeat([]progress{unreached}, g.Vertices)}
	for _, sites := range bySensitivity(net.Sites) {
		if err := b.spread(ctx, sites); err != nil {
			return nil, err
		}
	}
	for v := range f.first {
		f.first[v] = b.at[v].best.next
	}
	return f, nil
}

// bySensitivity groups the sites, the most sensitive first, and keeps their order within a group.
func bySensitivity(sites []network.Site) [][]network.Site {
	sizes := make(map[float64]int)
	for _, s := range sites {
		sizes[-s.Sensitivity]++
	}
	levels := slices.Sorted(maps.Keys(sizes))
	groups, free := make([][]network.Site, len(levels)), make([]network.Site, len(sites))
	for i, level := range levels {
		groups[i], free = free[:0], free[sizes[level]:]
	}
	for _, s := range sites {
		i, _ := slices.BinarySearch(levels, -s.Sensitivity)
		groups[i] = append(groups[i], s)
	}
	return groups
}

type fieldBuilder struct {
	*Field
	count  int32 // of trails
	heap   minheap.Heap
	at     []progress // by vertex
	warmth int32      // see offer
}

// progress holds all that the builder knows of a vertex in half a cache line, since it spends most
// of its time waiting for memory.
type progress struct {
	best  trail   // the shortest offered so far; its next is the head of the vertex's list
	score float64 // over the trails kept so far
}

// admits reports whether a trail is worth offering. Ties in score are, so that Limits can name them.
func (p *progress) admits(distance, sensitivity float64) bool {
	return distance < p.best.distance && distance <= p.score*sensitivity*(1+tolerance)
}

// offer makes t the best trail of v.
func (b *fieldBuilder) offer(v int32, t trail) {
	t.next = b.at[v].best.next
	b.at[v].best = t
	// Nothing waits for this read, which brings v's arcs into the cache before their turn.
	if arcs := b.net.Arcs(v); len(arcs) > 0 {
		b.warmth += arcs[0].Head + arcs[len(arcs)-1].Head
	}
	b.heap.Push(t.distance, v)
}

// spread runs Dijkstra's algorithm from sites of one sensitivity.
func (b *fieldBuilder) spread(ctx context.Context, sites []network.Site) error {
	sensitivity := sites[0].Sensitivity
	for _, s := range sites {
		if b.at[s.Vertex].admits(s.Distance, sensitivity) {
			b.offer(s.Vertex, trail{distance: s.Distance, site: s.ID, edge: none, rest: none})
		}
	}
	for b.heap.Len() > 0 {
		distance, v := b.heap.Pop()
		p := &b.at[v]
		if distance > p.best.distance {
			continue
		}
		id := b.count
		if id%pageSize == 0 {
			if err := b.addPage(ctx); err != nil {
				return err
			}
		}
		b.count++
		*b.trail(id) = p.best
		p.best.next, p.score = id, min(p.score, distance/sensitivity)
		for _, a := range b.net.Arcs(v) {
			if farther := distance + a.Length; b.at[a.Head].admits(farther, sensitivity) {
				b.offer(a.Head, trail{distance: farther, site: p.best.site, edge: a.Edge, rest: id})
			}
		}
	}
	return nil
}

func (b *fieldBuilder) addPage(ctx context.Context) error {
	if b.count > math.MaxInt32-pageSize {
		return errors.New("too many sites matter at each vertex to score every edge; use fewer distinct sensitivities")
	}
	b.trails = append(b.trails, new([pageSize]trail))
	return ctx.Err()
}

func (f *Field) trail(id int32) *trail { return &f.trails[id/pageSize][id%pageSize] }

func (f *Field) line(id int32) network.Line {
	t := f.trail(id)
	return network.Line{Sensitivity: f.sensitivity[t.site], Distance: t.distance}
}

// appendLines appends the lines of v that can set a score up to the given distance beyond it.
// Along a list the scores at v rise, but for ties, so those are the first few.
func (f *Field) appendLines(lines []network.Line, v int32, beyond float64) []network.Line {
	bound := math.Inf(1)
	for id := f.first[v]; id != none; id = f.trail(id).next {
		l := f.line(id)
		if l.Score(0) > bound*(1+2*tolerance) {
			break
		}
		lines, bound = append(lines, l), min(bound, l.Score(beyond))
	}
	return lines
}

// Best returns the point of s with the highest score. It returns false if no site has a path
// to s, or s is no span of the graph.
func (f *Field) Best(s Span) (Center, bool) {
	span, err := locate(f.net, s)
	if err != nil || !f.net.Served(span.U) {
		return Center{}, false
	}
	var atU, atV [16]network.Line
	return Center(span.Peak(f.appendLines(atU[:0], span.U, span.To), f.appendLines(atV[:0], span.V, span.Length-span.From))), true
}

// Support returns, each sorted, the edges of the shortest paths and the sites behind all that
// the field keeps at the given vertices. In a subgraph that holds them, the sites' disks pass
// these vertices at the same times and by the same distances as in the whole graph.
// The cost follows the pages of trails that it visits, plus a word for each of the others.
// Unknown vertices are ignored.
func (f *Field) Support(vertices []int32) (edges, sites []int32) {
	seen := make([]*[pageSize]bool, len(f.trails))
	isNew := func(id int32) bool {
		page := &seen[id/pageSize]
		if *page == nil {
			*page = new([pageSize]bool)
		}
		was := (*page)[id%pageSize]
		(*page)[id%pageSize] = true
		return !was
	}
	for _, v := range vertices {
		if !inRange(v, f.net.Vertices) {
			continue
		}
		for start := f.first[v]; start != none; start = f.trail(start).next {
			for id := start; id != none && isNew(id); id = f.trail(id).rest {
				if t := f.trail(id); t.edge == none {
					sites = append(sites, t.site)
				} else {
					edges = append(edges, t.edge)
				}
			}
		}
	}
	slices.Sort(edges)
	slices.Sort(sites)
	return slices.Compact(edges), sites
}

// AtLeast returns the part of an edge whose score is at least the given one. That is a single span,
// since the score is concave along an edge. It returns false if there is no such part.
func (f *Field) AtLeast(edge int32, score float64) (Span, bool) {
	if !inRange(edge, len(f.net.Edges)) || !f.net.Served(f.net.Edges[edge].U) {
		return Span{}, false
	}
	tooNear := func(v int32) (length float64) {
		for id := f.first[v]; id != none; id = f.trail(id).next {
			length = max(length, f.line(id).Reach(score))
		}
		return length
	}
	e := f.net.Edges[edge]
	s := Span{Edge: edge, From: tooNear(e.U), To: e.Length - tooNear(e.V)}
	return s, s.From <= s.To
}
