package flat

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestOfAgreesWithSpreadingTheLowestNumber(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for vertices := int32(1); vertices < 60; vertices++ {
		edges, want := make([][2]int32, r.Int32N(vertices+5)), make([]int32, vertices)
		for i := range edges {
			edges[i] = [2]int32{r.Int32N(vertices), r.Int32N(vertices)}
		}
		for v := range vertices {
			want[v] = v
		}
		for range vertices {
			for _, e := range edges {
				lowest := min(want[e[0]], want[e[1]])
				want[e[0]], want[e[1]] = lowest, lowest
			}
		}
		if got := Components(int(vertices), len(edges), func(i int) (int32, int32) { return edges[i][0], edges[i][1] }); !slices.Equal(got, want) {
			t.Errorf("the edges %v give %v, want %v", edges, got, want)
		}
	}
}
