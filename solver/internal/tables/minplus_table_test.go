package tables

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestCloseAgainstSquareMatrix(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	var table Table
	for size := 1; size < 45; size++ {
		table.Reset(size)
		want := make([][]float64, size)
		for i := range want {
			want[i] = slices.Repeat([]float64{math.Inf(1)}, size)
			want[i][i] = 0
		}
		for range 2 * size {
			i, j, length := r.IntN(size), r.IntN(size), float64(r.IntN(20))
			table.Lower(i, j, length)
			want[i][j] = min(want[i][j], length)
			want[j][i] = want[i][j]
		}
		var pivots []int32
		for _, k := range r.Perm(size)[:r.IntN(size+1)] {
			pivots = append(pivots, int32(k))
			for i := range want {
				for j := range want {
					want[i][j] = min(want[i][j], want[i][k]+want[k][j])
				}
			}
		}
		if err := table.Close(t.Context(), pivots); err != nil {
			t.Fatal(err)
		}
		row := make([]float64, size)
		for i := range want {
			if table.Row(i, row); !slices.Equal(row, want[i]) {
				t.Fatalf("size %d, row %d: got %v, want %v", size, i, row, want[i])
			}
		}
	}
}

func TestKernelsGiveTheSameBits(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 2))
	random := func(n int) []float64 {
		xs := make([]float64, n)
		for i := range xs {
			xs[i] = r.Float64() / float64(r.IntN(5)) // one in five is +Inf
		}
		return xs
	}
	for n := 0; n <= 40; n += block {
		got, pivots := random(rowStart(n)), random(block*n)
		want := slices.Clone(got)
		relaxTriangle(got, pivots)
		relaxTrianglePortable(want, pivots)
		relaxRow(got[:n], pivots, 0.01)
		relaxRowPortable(want[:n], pivots, 0.01)
		if !slices.Equal(got, want) {
			t.Errorf("size %d: the kernels differ", n)
		}
	}
}
