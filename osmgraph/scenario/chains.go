package scenario

import (
	"context"
	"math"
	"slices"

	"github.com/paulmach/orb"

	"outskirts/geo"
	"outskirts/internal/flat"
	"outskirts/internal/work"
	"outskirts/osmgraph"
)

// streetStep is the greatest length of a part of a street, in metres. A chain may exceed a multiple of it by
// streetSlack, so that the rounding of positions does not decide how a street of round length is divided.
const (
	streetStep  = 100
	streetSlack = 0.05
)

// A chain is a residential street from one end or fork to the next, or a ring that has neither. It runs on
// where two ways meet, and past roads of other classes, so it depends only on the shape of the streets.
type chain struct {
	darts []int32 // dart 2e runs along edge e, and dart 2e+1 against it
	ring  bool
}

// streetChains puts each edge of a residential street into one chain.
func streetChains(n *osmgraph.Network) (chains []chain) {
	// leaving holds the exclusive or of the darts that leave a vertex. Of two darts, each thus gives the other.
	degree, leaving := make([]int32, len(n.Vertices)), make([]int32, len(n.Vertices))
	tail := func(dart int32) int32 { return [2]int32{n.Edges[dart/2].U, n.Edges[dart/2].V}[dart%2] }
	var streets []int32
	for dart := range int32(2 * len(n.Edges)) {
		if n.Edges[dart/2].Road.IsStreet() {
			streets = append(streets, dart)
			degree[tail(dart)]++
			leaving[tail(dart)] ^= dart
		}
	}
	taken, darts := flat.NewSet(len(n.Edges)), make([]int32, 0, len(streets)/2)
	for _, ring := range []bool{false, true} { // only rings are left once all ends and forks have been tried
		for _, dart := range streets {
			if taken.Has(dart/2) || !ring && degree[tail(dart)] == 2 {
				continue
			}
			first := len(darts)
			for !taken.Has(dart / 2) {
				taken.Add(dart / 2)
				darts = append(darts, dart)
				if back := dart ^ 1; degree[tail(back)] == 2 {
					dart = leaving[tail(back)] ^ back
				}
			}
			chains = append(chains, chain{darts[first:], ring})
		}
	}
	return chains
}

// A walker moves forward along a chain. It goes round a ring, and stops at the end of any other chain.
type walker struct {
	chain
	edges []osmgraph.Edge
	i     int     // the dart that it is on
	along float64 // from that dart's tail
}

// walk moves on by a distance. It adds what it covers of each edge to covered, unless that is nil.
func (w *walker) walk(distance float64, covered []float64) {
	for {
		edge := w.darts[w.i] / 2
		step := max(0, min(distance, w.edges[edge].Length-w.along))
		if w.along, distance = w.along+step, distance-step; covered != nil {
			covered[edge] += step
		}
		if distance <= 0 || !w.ring && w.i == len(w.darts)-1 {
			return
		}
		w.i, w.along = (w.i+1)%len(w.darts), 0
	}
}

func (w *walker) point() osmgraph.Point {
	dart := w.darts[w.i]
	if dart%2 == 1 {
		return osmgraph.Point{Edge: dart / 2, Offset: max(0, w.edges[dart/2].Length-w.along)}
	}
	return osmgraph.Point{Edge: dart / 2, Offset: min(w.along, w.edges[dart/2].Length)}
}

// start returns a walker at an end of the chain. On a ring it stands at the corner that lies farthest to the
// west-southwest, a direction in which two corners are seldom level.
func (c chain) start(edges []osmgraph.Edge) walker {
	w, least := walker{chain: c, edges: edges}, math.Inf(1)
	for i := 0; c.ring && i < len(c.darts); i++ {
		e := &edges[c.darts[i]/2]
		for k, p := range e.Line {
			if reach := math.E*p.Lon() + p.Lat(); reach < least {
				least, w.i, w.along = reach, i, geo.Length(e.Line[:k+1])
				if c.darts[i]%2 == 1 {
					w.along = e.Length - w.along
				}
			}
		}
	}
	return w
}

// streetParts divides each chain into the fewest equal parts of at most streetStep, and asks keep about the
// middle of each, from several goroutines. It returns the middles that are kept, in their order along the
// streets, and for each edge the length that their parts cover.
func (s *Source) streetParts(ctx context.Context, keep func(osmgraph.Point) bool) (middles []osmgraph.Point, covered []float64, err error) {
	chains := streetChains(s.Network)
	kept, covered := make([][]osmgraph.Point, len(chains)), make([]float64, len(s.Edges))
	err = work.For(ctx, len(chains), func(i int) {
		length := 0.0
		for _, dart := range chains[i].darts {
			length += s.Edges[dart/2].Length
		}
		parts := math.Ceil((length - streetSlack) / streetStep)
		w := chains[i].start(s.Edges)
		for range int(parts) {
			middle := w
			if middle.walk(length/parts/2, nil); keep(middle.point()) {
				kept[i] = append(kept[i], middle.point())
				w.walk(length/parts, covered)
			} else {
				w.walk(length/parts, nil)
			}
		}
	})
	return slices.Concat(kept...), covered, err
}

func (s *Source) positionOf(at osmgraph.Point) orb.Point {
	return geo.Along(s.Edges[at.Edge].Line, at.Offset)
}
