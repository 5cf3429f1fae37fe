package export

import (
	"database/sql"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/encoding/wkb"

	"outskirts/pipeline/internal/layer"
)

type packageRow struct {
	line   orb.LineString
	text   string
	number int64
}

// randomRows returns n random rows and their layer. The rows have integers of every size.
func randomRows(n int) ([]packageRow, *layer.Layer) {
	rng, rows := rand.New(rand.NewPCG(uint64(n), 1)), make([]packageRow, n)
	for i := range rows {
		at := orb.Point{358*rng.Float64() - 179, 178*rng.Float64() - 89}
		rows[i] = packageRow{orb.LineString{at, {at[0] + 0.1, at[1] - 0.1}}, "é", int64(rng.Uint64()) >> rng.IntN(64)}
	}
	l := layer.New("lines", layer.LineString, []layer.Column[packageRow]{
		layer.TextColumn("text", "Text", func(r *packageRow) *string { return &r.text }),
		layer.IntegerColumn("number", "Number", func(r *packageRow) *int64 { return &r.number }),
	}, func(add func(orb.Geometry, *packageRow)) {
		for i := range rows {
			add(rows[i].line, &rows[i])
		}
	})
	l.Style.Symbol.Color = "#000000"
	return rows, l
}

func mustDo(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func TestSQLiteReadsWhatWasWritten(t *testing.T) {
	for _, n := range []int{0, 1, 500} {
		rows, l := randomRows(n)
		dir := t.TempDir()
		odd, path := filepath.Join(dir, "a b#%41é.gpkg"), filepath.Join(dir, "plain.gpkg")
		mustDo(t, writePackage(odd, []*layer.Layer{l}))
		mustDo(t, os.Rename(odd, path))
		db, err := sql.Open("sqlite", path)
		mustDo(t, err)

		inBox := 0
		for _, r := range rows {
			if r.line.Bound().Intersects(orb.Bound{Min: orb.Point{-40, 10}, Max: orb.Point{70, 50}}) {
				inBox++
			}
		}
		for query, want := range map[string]string{
			"PRAGMA integrity_check":                "ok",
			"SELECT rtreecheck('rtree_lines_geom')": "ok",
			"SELECT count(*) FROM lines":            fmt.Sprint(n),
			"SELECT count(*) FROM rtree_lines_geom WHERE maxx >= -40 AND minx <= 70 AND maxy >= 10 AND miny <= 50": fmt.Sprint(inBox),
		} {
			var got string
			if mustDo(t, db.QueryRow(query).Scan(&got)); got != want {
				t.Errorf("%d rows: %s gives %s, want %s", n, query, got, want)
			}
		}
		for i := range n {
			var got packageRow
			var blob []byte
			var west, north float64
			mustDo(t, db.QueryRow("SELECT geom, text, number, minx, maxy FROM lines JOIN rtree_lines_geom ON id = fid WHERE fid = ?", i+1).
				Scan(&blob, &got.text, &got.number, &west, &north))
			shape, err := wkb.Unmarshal(blob[8:])
			mustDo(t, err)
			want := rows[i]
			if corner := want.line[0]; !orb.Equal(shape, want.line) || got.text != want.text || got.number != want.number ||
				west > corner[0] || north < corner[1] || math.Hypot(west-corner[0], north-corner[1]) > 1e-4 {
				t.Fatalf("row %d of %d: got %v, %d and a box from %g, %g; want %v and %d", i, n, shape, got.number, west, north, want.line, want.number)
			}
		}
		mustDo(t, db.Close())
	}
}

func BenchmarkWrite(b *testing.B) {
	_, l := randomRows(1e5)
	for b.Loop() {
		mustDo(b, writePackage(filepath.Join(b.TempDir(), "lines.gpkg"), []*layer.Layer{l}))
	}
}
