package decompose

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"outskirts/geo/plane"
	"outskirts/solver/internal/decompose/internal/shapes"
)

// randomPiece returns a connected graph, often a deep one, with open corners that are spread over
// it or crowded into a small part.
func randomPiece(rng *rand.Rand) (plane.Map, cutPiece) {
	var m plane.Map
	switch rng.IntN(7) {
	case 0:
		m = shapes.Cylinder(3+rng.IntN(10), 2+rng.IntN(100))
	case 1:
		m = shapes.NestedTriangles(2 + rng.IntN(100))
	case 2:
		m = shapes.Triangulation(3+rng.IntN(15), rng)
	case 3:
		m = shapes.Stacked(4+rng.IntN(200), rng)
	case 4:
		m = shapes.Lanes(2+rng.IntN(3), 2+rng.IntN(400))
	default:
		m = shapes.Multigraph(2+rng.IntN(400), 1+rng.IntN(40), rng.Float64(), rng)
	}
	p := cutPiece{Names: make([]int32, len(m.Next)/2), Next: slices.Clone(m.Next), Open: make([]uint8, len(m.Next))}
	for e := range p.Names {
		p.Names[e] = int32(e)
	}
	from := rng.IntN(len(p.Open))
	width := 1 + rng.IntN(len(p.Open)-from)
	for range 3 + rng.IntN(40) {
		p.Open[from+rng.IntN(width)] = 1
	}
	return m, p
}

// shares returns how much of a measure lies wholly on each side of a cut, and its total. Corners
// belong to the side of their dart.
func shares(m plane.Map, open []uint8, measure cutMeasure, side []int) (only [2]int, total int) {
	count := func(sides [2]bool) {
		if sides[0] || sides[1] {
			total++
		}
		for s := range sides {
			if sides[s] && !sides[1-s] {
				only[s]++
			}
		}
	}
	seen := make([]bool, len(m.Next))
	for d := range m.Next {
		var sides [2]bool
		switch measure {
		case byEdges:
			sides[side[d/2]] = d%2 == 0
		case byOpenCorners:
			sides[side[d/2]] = open[d] == 1
		case byHoles:
			for c := d; !seen[c]; c = int(m.Next[c] ^ 1) {
				seen[c] = true
				sides[side[c/2]] = sides[side[c/2]] || open[c] == 1
			}
		}
		count(sides)
	}
	return only, total
}

func TestCutIsShortAndBalanced(t *testing.T) {
	rounds := 3000
	if testing.Short() {
		rounds = 300
	}
	for seed := range uint64(rounds) {
		rng := rand.New(rand.NewPCG(seed, 1))
		m, p := randomPiece(rng)
		open, side := slices.Clone(p.Open), make([]int, len(p.Names))
		r := cutRequest{Balance: cutMeasure(rng.IntN(3)), Root: rng.Int32N(int32(len(p.Next))), GuaranteedOnly: seed%2 == 0}
		if _, total := shares(m, open, r.Balance, side); total < 3 {
			r.Balance = byEdges
		}
		left, err := newCutter(len(p.Names)+1).Cut(p, r)
		if err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
		for _, e := range p.Names[left:] {
			side[e] = 1
		}
		crossed := 0
		for d, after := range m.Next {
			crossed += side[d/2] ^ side[after/2]
		}
		if limit := 2*math.Sqrt(float64(len(side))) + 4; crossed == 0 || float64(crossed/2) > limit {
			t.Fatalf("seed %d: %d vertices on the curve, want 1 to %.1f", seed, crossed/2, limit)
		}
		slack := 2
		if r.Balance == byEdges {
			slack = 1
		}
		if only, total := shares(m, open, r.Balance, side); 4*max(only[0], only[1]) > 3*total+slack {
			t.Fatalf("seed %d: %+v shares %d as %v", seed, r, total, only)
		}
	}
}

// weighComponents weighs the components of the edges at a level or deeper, by plain search.
func weighComponents(p cutPiece, of []int32, weight []uint8, level int32) (heaviest int32, count int) {
	neighbors := make([][]int, len(of))
	for d, after := range p.Next {
		neighbors[d/2] = append(neighbors[d/2], int(after/2))
		neighbors[after/2] = append(neighbors[after/2], d/2)
	}
	seen := make([]bool, len(of))
	var visit func(e int) int32
	visit = func(e int) int32 {
		if seen[e] || of[e] < level {
			return 0
		}
		seen[e] = true
		sum := int32(weight[e])
		for _, other := range neighbors[e] {
			sum += visit(other)
		}
		return sum
	}
	for e := range of {
		if !seen[e] && of[e] >= level {
			heaviest, count = max(heaviest, visit(e)), count+1
		}
	}
	return heaviest, count
}

func TestHeavyLevel(t *testing.T) {
	for seed := range uint64(300) {
		rng := rand.New(rand.NewPCG(seed, 2))
		_, p := randomPiece(rng)
		c := newCutter(len(p.Names) + 1)
		total := c.weigh(p, cutMeasure(rng.IntN(3))).total
		c.invert(p)
		c.search(p, rng.Int32N(int32(len(p.Next))))
		l := c.sortLevels(p)
		level := c.heavyLevel(p, l, total)
		at, _ := weighComponents(p, l.of, c.weight, level)
		beyond, _ := weighComponents(p, l.of, c.weight, level+1)
		if 2*at <= total || 2*beyond > total {
			t.Fatalf("seed %d: of %d, level %d has a component of %d and the next one of %d", seed, total, level, at, beyond)
		}
	}
}

func TestSpliceHangsEachComponentByOneArc(t *testing.T) {
	for seed := range uint64(300) {
		rng := rand.New(rand.NewPCG(seed, 3))
		_, p := randomPiece(rng)
		c, root := newCutter(len(p.Names)+1), rng.Int32N(int32(len(p.Next)))
		total := c.weigh(p, cutMeasure(rng.IntN(3))).total
		c.invert(p)
		c.search(p, root)
		l := c.sortLevels(p)
		outer, inner := l.ringsAround(c.heavyLevel(p, l, total))
		c.splice(p, root, total)
		for _, ring := range []int32{outer, inner} {
			if ring == 0 {
				continue
			}
			free := 0
			for corner := range int32(len(p.Next)) {
				if l.ringOf(p, corner) == ring && c.blocked[corner] == 0 {
					free++
				}
			}
			if _, want := weighComponents(p, l.of, c.weight, ring); free != want {
				t.Fatalf("seed %d: the tree omits %d arcs of ring %d, which has %d cycles", seed, free, ring, want)
			}
		}
	}
}
