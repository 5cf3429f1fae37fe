package export

import (
	"math/rand/v2"
	"strconv"
	"testing"

	"outskirts/pipeline/internal/layer"
)

func TestDegreesAreWrittenAsTheLibraryWould(t *testing.T) {
	values := []float64{0, -1e-10, 1e-8, -0.5, 10, 100, -180, 179.999999996, 0.00001, -0.00000123}
	rng := rand.New(rand.NewPCG(1, 1))
	for range 10_000 {
		values = append(values, 360*rng.Float64()-180, float64(rng.IntN(2000)-1000)/100)
	}
	for _, x := range values {
		if got, want := string(appendDegrees(nil, x)), strconv.FormatFloat(layer.Degrees(x), 'f', -1, 64); got != want {
			t.Fatalf("%v: got %s, want %s", x, got, want)
		}
	}
}
