package export

import (
	"bytes"
	"encoding/csv"
	"io"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/paulmach/orb"

	"outskirts/osmgraph"
	"outskirts/osmgraph/decide"
	"outskirts/pipeline/internal/layer"
	"outskirts/pipeline/internal/result"
)

func TestTextStaysTextInASpreadsheet(t *testing.T) {
	for name, want := range map[string]string{
		"=1+1": "'=1+1", "-2": "'-2", "+x": "'+x", "@SUM(A1)": "'@SUM(A1)", " =1": "' =1", "\t=1": "'\t=1", "＝1": "'＝1",
		"a;=1": "a;'=1", `Saint-Étienne, "Nord"`: `Saint-Étienne, "Nord"`, "a\nb": "a\nb",
	} {
		s := solution(name, true)
		s.Centers[0].Lon, s.Centers[0].Way = -75.5, -7
		var file bytes.Buffer
		if err := writeCSV(&file, centers(s.Answer)); err != nil {
			t.Fatal(err)
		}
		rows := must(csv.NewReader(&file).ReadAll())
		cell := func(heading string) string { return rows[1][slices.Index(rows[0], heading)] }
		if got := []string{cell("\uFEFFregion"), cell("lon"), cell("osm_way"), cell("site_osm_id")}; !slices.Equal(got, []string{want, "-75.5", "-7", ""}) {
			t.Errorf("%q: got %q", name, got)
		}
	}
}

func TestStoredLayersAreReadBack(t *testing.T) {
	s := solution("a", true)
	s.Settings.RoadsLayer = true
	for i, name := range []string{"", `a "b", {c}: \`, `},"geometry":`, "ő\n\u2028", "null", "null"} {
		s.Stretches = append(s.Stretches, decide.Stretch{
			Road: &osmgraph.Road{Way: int64(i - 2), Name: name}, Score: 1e-7 * float64(i), Scored: true,
			Line: orb.LineString{{-0.5, 0}, {-179.00000001, 89.12345678}, {-3, -0.00000001}},
		})
	}
	features := func(l *layer.Layer) (all [][]string) {
		if err := l.Each(func(shape orb.Geometry, values []layer.Value) error {
			row := []string{}
			for i := range values {
				row = append(row, string(must(l.Fields[i].AppendJSON(nil, &values[i]))))
			}
			if all = append(all, row); !orb.Equal(shape, s.Stretches[0].Line) {
				t.Errorf("got the line %v", shape)
			}
			return nil
		}); err != nil {
			t.Fatal(err)
		}
		return all
	}
	var file strings.Builder
	l := roads(s)
	if err := writeGeoJSON(&file, l); err != nil {
		t.Fatal(err)
	}
	from := func(text string) *layer.Layer {
		return stored(*l, func(string) (io.ReadCloser, error) { return io.NopCloser(strings.NewReader(text)), nil })
	}
	if got, want := features(from(file.String())), features(l); len(want) != 6 || !reflect.DeepEqual(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
	line := strings.Split(file.String(), "\n")[2]
	for end := len(featureStart); end < len(line)-len("]}},"); end++ {
		if from(line[:end]).Each(func(orb.Geometry, []layer.Value) error { return nil }) == nil {
			t.Errorf("no error for %s", line[:end])
		}
	}
}

func TestEachPlaceGetsOneRow(t *testing.T) {
	row := func(id int, name, region string, gap float64, stale bool) result.Assessed {
		return result.Assessed{ID: id, Name: name, Shape: orb.Point{}, Gap: gap, Center: result.Center{Region: region, Stale: stale}}
	}
	got := result.MergeAssessed([]result.Assessed{
		row(0, "gone", "old", 1, true), row(7, "a", "old", 1, true), row(2, "c", "old", 9, true), row(3, "d", "old", 1, true),
		row(1, "b", "", 5, false), row(0, "a", "", 1, false), row(2, "c", "", 1, false),
		row(0, "a", "first", 9, false), row(1, "b", "", 3, false), row(0, "a", "second", 1, false), row(1, "b", "", 4, false),
	})
	want := []result.Assessed{row(0, "a", "first", 9, false), row(1, "b", "", 3, false), row(2, "c", "old", 9, true), row(3, "d", "old", 1, true)}
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v", got)
	}
}
