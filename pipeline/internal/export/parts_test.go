package export

import (
	"bytes"
	"encoding/json"
	"math"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"

	"github.com/paulmach/orb"

	"outskirts/pipeline/internal/layer"
)

func TestALargeLayerIsWrittenWholeAndInOrder(t *testing.T) {
	r, values := rand.New(rand.NewPCG(1, 1)), make([]float64, 9000)
	for i := range values {
		values[i] = math.Round(r.NormFloat64()*math.Pow10(r.IntN(17))) / math.Pow10(r.IntN(4))
	}
	column := []layer.Column[float64]{layer.RealColumn("x", "", "", func(x *float64) *float64 { return x })}
	for _, first := range []int{0, 5000, len(values)} { // the parts before it are empty
		l := layer.Large("large", layer.Point, column, len(values), func(from, to int, add func(orb.Geometry, *float64)) {
			for i := max(from, first); i < to; i++ {
				add(orb.Point{}, &values[i])
			}
		})
		var text bytes.Buffer
		var got struct {
			Features []struct{ Properties struct{ X json.Number } }
		}
		if err := writeGeoJSON(&text, l); err != nil {
			t.Fatal(err)
		}
		if err := json.Unmarshal(text.Bytes(), &got); err != nil || len(got.Features) != len(values)-first {
			t.Fatalf("from %d: %d features: %v", first, len(got.Features), err)
		}
		for i, f := range got.Features {
			want := strconv.FormatFloat(values[first+i], 'f', -1, 64)
			if !strings.Contains(want, ".") {
				want += ".0"
			}
			if f.Properties.X.String() != want {
				t.Fatalf("got %s, want %s", f.Properties.X, want)
			}
		}
	}
}
