package scenario

import (
	"context"
	"math"
	"runtime"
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

// A chainList holds chains one after another. The rings come last.
type chainList struct {
	darts, first []int32
	firstRing    int
}

func (l *chainList) len() int { return len(l.first) - 1 }

func (l *chainList) at(i int) chain {
	return chain{l.darts[l.first[i]:l.first[i+1]], i >= l.firstRing}
}

// streetChains puts each edge of a residential street into one chain.
func streetChains(n *osmgraph.Network) *chainList {
	// leaving holds the XOR of the darts that leave a vertex. Where there are two, XOR with one of them gives the
	// other.
	degree, leaving := make([]int32, len(n.Vertices)), make([]int32, len(n.Vertices))
	tail := func(dart int32) int32 { return [2]int32{n.Edges[dart/2].U, n.Edges[dart/2].V}[dart%2] }
	isStreet := flat.NewSet(2 * len(n.Edges))
	for dart := range int32(2 * len(n.Edges)) {
		if n.Edges[dart/2].Road.IsStreet() {
			isStreet.Add(dart)
			degree[tail(dart)]++
			leaving[tail(dart)] ^= dart
		}
	}
	streets, taken := isStreet.Number(), flat.NewSet(len(n.Edges))
	l := &chainList{darts: make([]int32, 0, len(streets)/2), first: make([]int32, 1, len(streets)/2+1)}
	for _, ring := range []bool{false, true} { // only rings are left once all ends and forks have been tried
		l.firstRing = l.len()
		for _, dart := range streets {
			if taken.Has(dart/2) || !ring && degree[tail(dart)] == 2 {
				continue
			}
			for !taken.Has(dart / 2) {
				taken.Add(dart / 2)
				l.darts = append(l.darts, dart)
				if back := dart ^ 1; degree[tail(back)] == 2 {
					dart = leaving[tail(back)] ^ back
				}
			}
			l.first = append(l.first, int32(len(l.darts)))
		}
	}
	return l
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

// start returns a walker at an end of the chain. A ring has no end, so the walker starts at the corner that lies
// farthest to the west-southwest. Two corners seldom tie in that direction, so the start does not depend on how the
// ring was drawn.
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
	const share = 512
	chains := streetChains(s.Network)
	kept, covered := make([][]osmgraph.Point, chains.len()/share+1), make([]float64, len(s.Edges))
	err = work.Each(ctx, len(kept), runtime.GOMAXPROCS(0), func(k int) error {
		for i := k * share; i < min((k+1)*share, chains.len()); i++ {
			w, length := chains.at(i).start(s.Edges), 0.0
			for _, dart := range w.darts {
				length += s.Edges[dart/2].Length
			}
			parts := math.Ceil((length - streetSlack) / streetStep)
			for range int(parts) {
				middle := w
				if middle.walk(length/parts/2, nil); keep(middle.point()) {
					kept[k] = append(kept[k], middle.point())
					w.walk(length/parts, covered)
				} else {
					w.walk(length/parts, nil)
				}
			}
		}
		return nil
	})
	return slices.Concat(kept...), covered, err
}

func (s *Source) positionOf(at osmgraph.Point) orb.Point {
	return geo.Along(s.Edges[at.Edge].Line, at.Offset)
}
