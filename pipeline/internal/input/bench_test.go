package input

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// BenchmarkMillionPoints reads a million sites, each with a column that nothing uses.
func BenchmarkMillionPoints(b *testing.B) {
	for _, form := range []struct{ name, head, row, tail string }{
		{"CSV", "lon,lat,name,street\n", "%.6f,%.6f,home %d,Main Street\n", ""},
		{"WKT", "WKT,name,street\n", "POINT (%.6f %.6f),home %d,Main Street\n", ""},
		{
			"GeoJSON", `{"type":"FeatureCollection","features":[`,
			`{"type":"Feature","geometry":{"type":"Point","coordinates":[%.6f,%.6f]},"properties":{"name":"home %d","street":"Main Street"}},`, "null]}",
		},
	} {
		b.Run(form.name, func(b *testing.B) {
			random := rand.New(rand.NewPCG(1, 2))
			var text strings.Builder
			for i := range 1_000_000 {
				fmt.Fprintf(&text, form.row, 9+random.Float64(), 47+random.Float64(), i)
			}
			path := filepath.Join(b.TempDir(), "sites")
			if err := os.WriteFile(path, []byte(form.head+text.String()+form.tail), 0o600); err != nil {
				b.Fatal(err)
			}
			b.ReportAllocs()
			for b.Loop() {
				if sites, _, err := Features(path); len(sites) != 1_000_000 {
					b.Fatal(len(sites), err)
				}
			}
		})
	}
}
