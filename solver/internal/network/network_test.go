package network

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"outskirts/internal/flat"
)

func TestHeapPopsInOrder(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	var h flat.Heap
	var keys []float64
	for step := range 20000 {
		switch {
		case step%3000 == 0:
			h.Clear()
			keys = nil
		case len(keys) == 0 || r.IntN(5) < 3:
			key := r.Int32N(500) - 250
			h.Push(float64(key), key)
			keys = append(keys, float64(key))
		default:
			slices.Sort(keys)
			if key, v := h.Pop(); key != keys[0] || key != float64(v) || h.Len() != len(keys)-1 {
				t.Fatalf("step %d: got key %g with vertex %d, want %g", step, key, v, keys[0])
			}
			keys = keys[1:]
		}
	}
}

// One Walker makes all runs, some of them cut short, so that leftovers in its buckets would show.
func TestSpreadAgainstBellmanFord(t *testing.T) {
	const vertices = 2000
	r := rand.New(rand.NewPCG(2, 2))
	edges, sites := make([]Edge, 3000), make([]Site, 40)
	for i := range edges {
		edges[i] = Edge{r.Int32N(vertices), r.Int32N(vertices), float64(r.IntN(20))}
	}
	for i := range sites {
		sites[i] = Site{Line: Line{float64(1 + r.IntN(4)), float64(r.IntN(3))}, Vertex: r.Int32N(vertices)}
	}
	w := NewWalker(New(vertices, edges, sites))
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	for _, at := range []float64{30, 0, 5e-324, 1, 7, 1000, 12} {
		want := slices.Repeat([]float64{math.Inf(1)}, vertices)
		for _, s := range sites {
			want[s.Vertex] = min(want[s.Vertex], s.Distance-at*s.Sensitivity)
		}
		for before := []float64(nil); !slices.Equal(before, want); {
			before = slices.Clone(want)
			for _, e := range edges {
				want[e.U], want[e.V] = min(want[e.U], want[e.V]+e.Length), min(want[e.V], want[e.U]+e.Length)
			}
		}
		if w.Spread(cancelled, sites, 50) == nil || w.Spread(t.Context(), sites, at) != nil {
			t.Fatal("Spread must fail if, and only if, it is cancelled")
		}
		for v, label := range want {
			if got := w.Label(int32(v)); label <= 0 && got != label || label > 0 && !math.IsInf(got, 1) {
				t.Fatalf("vertex %d at time %g: got %g, want %g or none if positive", v, at, got, label)
			}
		}
	}
}

func TestReducedDropsOnlyBeatenSites(t *testing.T) {
	sites := []Site{{Line{1, 5}, 0, 0}, {Line{2, 9}, 0, 1}, {Line{1, 5}, 0, 2}, {Line{1.5, 9}, 0, 3}, {Line{1, 99}, 1, 4}}
	got := New(2, nil, sites).Reduced().Sites
	if want := []Site{sites[1], sites[0], sites[4]}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

// On a path of unit edges the site at vertex 0 arrives at vertex 500 at time 5, and the one next
// to it at time 10. A test of one span must still find the far site.
func TestFocusedTestSeesFarSensitiveSite(t *testing.T) {
	edges := make([]Edge, 9999)
	for i := range edges {
		edges[i] = Edge{int32(i), int32(i + 1), 1}
	}
	c := NewCoverer(New(10000, edges, []Site{{Line{100, 0}, 0, 0}, {Line{0.1, 0}, 501, 1}, {Line{1, 0}, 9000, 2}}))
	c.Reset([]Span{{Edge: edges[500]}})
	for _, at := range []float64{4.999, 5} {
		if got, err := c.Covers(t.Context(), at); err != nil || got != (at == 5) {
			t.Errorf("at time %g: got %t, %v", at, got, err)
		}
	}
	if len(c.near) != 2 {
		t.Errorf("got sites %v, want those at vertices 0 and 501", c.near)
	}
}

// One Coverer makes all searches, on spans that come, go and shrink. Whole lengths and times put
// many spans on the very edge of a disk.
func TestCoversAgreesWithFullPasses(t *testing.T) {
	const vertices = 3000
	r := rand.New(rand.NewPCG(3, 3))
	edges, sites := make([]Edge, vertices-1), make([]Site, 400)
	for i := range int32(len(edges)) {
		edges[i] = Edge{i + 1, max(0, i-r.Int32N(4)), float64(r.IntN(9))}
	}
	for i := range sites {
		sites[i] = Site{Line: Line{float64(1+r.IntN(6)) / 3, float64(r.IntN(3))}, Vertex: r.Int32N(vertices)}
	}
	n := New(vertices, edges, sites)
	c, full := NewCoverer(n), NewWalker(n)
	for search := range 40 {
		var spans []Span
		for i := 0; i < len(edges); i += 1 + 40*(search/10) {
			s := Span{Edge: edges[i], To: edges[i].Length, ID: int32(i)}
			switch r.IntN(12) {
			case 0:
				continue
			case 1:
				s.From = s.To
			case 2:
				s.To = 0
			}
			spans = append(spans, s)
		}
		c.Reset(spans)
		for step := range 20 {
			at := float64(r.IntN(1 + 3*step))
			if err := full.Spread(t.Context(), sites, at); err != nil {
				t.Fatal(err)
			}
			want := slices.DeleteFunc(slices.Clone(c.Open()), func(s Span) bool { return full.Covered(&s) })
			got, err := c.Covers(t.Context(), at)
			if err != nil || got != (len(want) == 0) || !got && !slices.Equal(c.Open(), want) {
				t.Fatalf("search %d at time %g: got %t, %v and %d open spans, want %d uncovered", search, at, got, err, len(c.Open()), len(want))
			}
		}
	}
}
