package network

import (
	"math/rand/v2"
	"slices"
	"testing"
)

// The ladders are numbered in order or at random, and have many small disks or one large one. So the sweeps do
// all of the work in some trials, and leave most of it in others.
func TestSweepsGiveDijkstrasLabelsBitForBit(t *testing.T) {
	const n = 3000
	r := rand.New(rand.NewPCG(5, 6))
	for trial := range 16 {
		number := r.Perm(n)
		if trial%2 == 0 {
			slices.Sort(number)
		}
		var edges []Edge
		for v := 2; v < n; v++ {
			edges = append(edges, Edge{int32(number[v-2]), int32(number[v]), r.Float64()}, Edge{int32(number[v-1]), int32(number[v]), 3 * r.Float64()})
		}
		sites := make([]Site, 1+trial/2%2*300)
		for i := range sites {
			sites[i] = Site{Vertex: r.Int32N(n), Line: Line{1 + r.Float64(), r.Float64()}}
		}
		net, time := New(n, edges, sites), 1000*r.Float64()/float64(len(sites))
		swept, plain := NewWalker(net), NewWalker(net)
		plain.Start(0)
		for _, s := range sites {
			plain.Offer(s.Vertex, -s.Reach(time))
		}
		for _, err := range []error{swept.Spread(t.Context(), sites, 2*time), swept.Spread(t.Context(), sites, time), plain.Finish(t.Context())} {
			if err != nil {
				t.Fatal(err)
			}
		}
		if !slices.Equal(swept.label, plain.label) {
			t.Errorf("trial %d: the labels differ", trial)
		}
	}
}
