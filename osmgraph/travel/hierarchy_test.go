package travel

import (
	"maps"
	"math/rand/v2"
	"slices"
	"testing"

	"outskirts/osmgraph"
)

const tangles, size, vertices = 12, 70, 12 * 70

// bellmanFord returns the costs from a vertex, or to it in the direction back.
func bellmanFord(roads []road, costs []cost, from int32, direction int) []cost {
	d := slices.Repeat([]cost{noWay}, vertices)
	d[from] = cost{}
	for before := []cost(nil); !slices.Equal(before, d); {
		before = slices.Clone(d)
		for i, r := range roads {
			u, v, c := r.u, r.v, costs[i]
			if direction == back {
				u, v = v, u
			}
			if r.oneway != osmgraph.Backward {
				d[v] = least(d[v], d[u].plus(c))
			}
			if r.oneway != osmgraph.Forward {
				d[u] = least(d[u], d[v].plus(c))
			}
		}
	}
	return d
}

// The graphs are chains of tangles. Some tangles are too dense to be contracted, so there is a core, and a part of
// the hierarchy can leave some of it out. They have one-way roads, loops, parallel roads, ties, lengths of 0 and islands.
func TestAPartOfTheHierarchyKeepsItsCosts(t *testing.T) {
	withCore, withLessCore, unequal := 0, 0, 0
	for seed := range uint64(12) {
		r := rand.New(rand.NewPCG(seed, 5))
		var roads []road
		var costs []cost
		add := func(a, b, metres int) {
			u, v := int32(a*size+r.IntN(size)), int32(b*size+r.IntN(size))
			costs = append(costs, cost{float64(metres), float64(r.IntN(9))})
			roads = append(roads, road{u: u, v: v, oneway: osmgraph.Direction(r.IntN(3) - 1)})
		}
		for tangle := range tangles {
			for range []int{60, 200, 1800}[r.IntN(3)] {
				add(tangle, tangle, r.IntN(8))
			}
			for range r.IntN(7) {
				add(tangle, (tangle+1)%tangles, r.IntN(60))
			}
		}
		numberNetworks(roads, vertices)
		whole, number, err := contract(t.Context(), vertices, roads, func(i int) cost { return costs[i] })
		if err != nil {
			t.Fatal(err)
		}
		chosen := map[int32][]int32{} // by network
		for range 14 {
			road := roads[r.IntN(len(roads)/4)]
			from, to := bellmanFord(roads, costs, road.u, there), bellmanFord(roads, costs, road.u, back)
			for _, other := range roads {
				linked := from[other.u] != noWay && to[other.u] != noWay && from[other.v] != noWay && to[other.v] != noWay
				if road.network != noNetwork && linked != (other.network == road.network) {
					t.Fatalf("seed %d: %v and %v are linked: %v", seed, road, other, linked)
				}
			}
			if (road.network == noNetwork) != (from[road.v] == noWay || to[road.v] == noWay) {
				t.Fatalf("seed %d: %v is in the wrong network", seed, road)
			} else if road.network != noNetwork {
				chosen[road.network] = append(chosen[road.network], road.u)
			}
		}
		var lists [][]int32
		for _, network := range slices.Sorted(maps.Keys(chosen)) {
			lists = append(lists, nil)
			for _, v := range chosen[network] {
				lists[len(lists)-1] = append(lists[len(lists)-1], number[v])
			}
		}
		part, set := whole.restrict(whole.core.newPass(), lists)
		if core := part.size() - int(part.core); core > 0 {
			if withCore++; core < whole.core.size() {
				withLessCore++
			}
		}
		ends := slices.Concat(lists...)
		for i, v := range ends {
			ends[i] = set.Rank(v)
		}
		p, wanted := part.newPass(), part.descent(ends)
		for _, list := range chosen {
			for _, from := range list {
				p.run(wanted, arc{to: set.Rank(number[from])})
				want := [2][]cost{bellmanFord(roads, costs, from, there), bellmanFord(roads, costs, from, back)}
				for _, to := range list {
					got := p.cost[set.Rank(number[to])]
					if got != [2]cost{want[there][to], want[back][to]} {
						t.Fatalf("seed %d: from %d to %d and back is %v, want %v and %v", seed, from, to, got, want[there][to], want[back][to])
					} else if got[there] != got[back] {
						unequal++
					}
				}
			}
		}
	}
	if withCore < 4 || withLessCore < 4 || unequal < 100 {
		t.Errorf("only %d parts had a core, %d less than the whole's, and %d ways back differed", withCore, withLessCore, unequal)
	}
}
