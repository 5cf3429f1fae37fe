package input

import (
	"strings"
	"testing"

	"outskirts/internal/fixture"
)

func TestASetbackMayHaveAUnit(t *testing.T) {
	read := func(cell string) (float64, error) {
		path := fixture.Write(t, t.TempDir(), "a.csv", "lon;lat;setback\n1;2;"+cell+"\n")
		features, _, err := ReadFeatures(t.Context(), File{Path: path})
		if err != nil {
			return 0, err
		}
		return *features[0].Setback, nil
	}
	for cell, want := range map[string]float64{
		"250": 250, "2e2": 200, "250\u00a0M": 250, "1,1 km": 1100, "1 000 ft": 304.8, "0.5 miles": 804.672, "1,250 km\n3;4;2,5 km": 1250,
	} {
		if got, err := read(cell); got != want || err != nil {
			t.Errorf("%q: got %v and %v, want %v", cell, got, err, want)
		}
	}
	for cell, want := range map[string]string{"2 ha": `not "2 ha"`, "5 min": `not "5 min"`, "9 yd": `not "9 yd"`, "1e308 km": "must be", "1.250 km": "ambiguous"} {
		if _, err := read(cell); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", cell, err, want)
		}
	}
}
