package osmgraph_test

import (
	"encoding/hex"
	"encoding/json"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/encoding/wkb"

	"outskirts/geo/plane"
	"outskirts/internal/fixture"
	"outskirts/osmgraph"
	"outskirts/osmgraph/store"
)

// A dump is what scripts/arrowcheck prints for a file.
type dump struct {
	Rows     int
	Metadata map[string]string
	Columns  []struct {
		Name, Type string
		Metadata   map[string]string
		Values     []json.RawMessage
	}
}

// holds checks a column's type, and its values against those that get takes from our rows.
func holds[Row, Value any](t *testing.T, d *dump, name, kind string, rows []Row, get func(Row) Value) {
	t.Helper()
	if len(d.Columns) == 0 {
		t.Fatalf("no column %s", name)
	}
	c := d.Columns[0]
	d.Columns = d.Columns[1:]
	if got := strings.TrimSpace(c.Type + " " + c.Metadata["ARROW:extension:name"]); c.Name != name || got != kind || d.Rows != len(rows) {
		t.Fatalf("got %s of %s with %d rows, want %s of %s with %d", c.Name, got, d.Rows, name, kind, len(rows))
	}
	for i, row := range rows {
		var value Value
		must(t, json.Unmarshal(c.Values[i], &value))
		if got, want := asJSON(t, value), asJSON(t, get(row)); got != want {
			t.Fatalf("row %d of %s is %s, want %s", i, name, got, want)
		}
	}
}

func asJSON[T any](t *testing.T, value T) string {
	t.Helper()
	text, err := json.Marshal(value)
	must(t, err)
	return string(text)
}

func unless[T comparable](value, null T) *T {
	if value == null {
		return nil
	}
	return &value
}

func digits(id int64) *string { return unless(strconv.FormatInt(id, 10), "0") }

func wkbHex(shape orb.Geometry) *string {
	return unless(hex.EncodeToString(wkb.MustMarshal(shape)), "")
}

// secondReader checks every value of a graph's files, as npm's apache-arrow reads them.
func secondReader(t *testing.T, g *osmgraph.Graph) {
	t.Helper()
	node, folder := fixture.Tool(t, "node"), filepath.Join(fixture.Root(t), "scripts", "arrowcheck")
	if _, err := os.Stat(filepath.Join(folder, "node_modules")); err != nil {
		fixture.Missing(t, "apache-arrow (npm ci in scripts/arrowcheck)")
	}
	dir := write(t, g)
	manual := string(content(t, filepath.Join(fixture.Root(t), "docs"), "formats.md"))
	for _, file := range plainFiles[1:] {
		command := exec.CommandContext(t.Context(), node, filepath.Join(folder, "dump.js"), filepath.Join(dir, file))
		command.Stderr = t.Output()
		out, err := command.Output()
		must(t, err)
		d := new(dump)
		must(t, json.Unmarshal(out, d))
		if d.Metadata["outskirts:format_version"] != "3" || d.Metadata["attribution"] != store.Credit {
			t.Errorf("%s has the metadata %v", file, d.Metadata)
		}
		var geo struct {
			Columns map[string]struct {
				CRS struct{ ID struct{ Code string } }
			}
		}
		if last := d.Columns[len(d.Columns)-1]; last.Name == "geometry" {
			if must(t, json.Unmarshal([]byte(d.Metadata["geo"]), &geo)); geo.Columns["geometry"].CRS.ID.Code != "CRS84" {
				t.Errorf("%s has the geo metadata %s", file, d.Metadata["geo"])
			}
		}
		_, section, _ := strings.Cut(manual, "## "+file)
		section, _, _ = strings.Cut(section, "\n#")
		for _, c := range d.Columns {
			if !strings.Contains(section, "`"+c.Name+"`") {
				t.Errorf("docs/formats.md lacks %s of %s", c.Name, file)
			}
		}
		if compareTable(t, d, file, g); len(d.Columns) > 0 {
			t.Errorf("%s has the unchecked column %s", file, d.Columns[0].Name)
		}
	}
}

func compareTable(t *testing.T, d *dump, file string, g *osmgraph.Graph) {
	t.Helper()
	const shapes, xy = "Binary geoarrow.wkb", "FixedSizeList[2]<Float64>"
	switch file {
	case "region.arrow":
		holds(t, d, "info", "Utf8", []*osmgraph.Graph{g}, func(g *osmgraph.Graph) string { return asJSON(t, g.Info) })
		holds(t, d, "geometry", shapes, []*osmgraph.Graph{g}, func(g *osmgraph.Graph) *string { return wkbHex(g.Boundary) })
	case "vertices.arrow":
		holds(t, d, "node", "Int64", g.Vertices, func(v osmgraph.Vertex) *string { return digits(v.Node) })
		holds(t, d, "junction", "Bool", g.Vertices, func(v osmgraph.Vertex) bool { return v.Junction })
		holds(t, d, "data_edge_distance", "Float64", g.DataEdge, func(d float64) *float64 { return unless(d, math.Inf(1)) })
		holds(t, d, "geometry", xy+" geoarrow.point", g.Vertices, func(v osmgraph.Vertex) orb.Point { return v.Point })
	case "edges.arrow":
		var darts [][]int32
		for i := range g.Edges {
			darts = append(darts, g.Embedding.Next[2*i:])
		}
		holds(t, d, "u", "Int32", g.Edges, func(e osmgraph.Edge) int32 { return e.U })
		holds(t, d, "v", "Int32", g.Edges, func(e osmgraph.Edge) int32 { return e.V })
		holds(t, d, "length", "Float64", g.Edges, func(e osmgraph.Edge) float64 { return e.Length })
		holds(t, d, "next_at_u", "Int32", darts, func(next []int32) int32 { return next[0] })
		holds(t, d, "next_at_v", "Int32", darts, func(next []int32) int32 { return next[1] })
		holds(t, d, "osm_way", "Int64", g.Edges, func(e osmgraph.Edge) *string { return digits(e.Road.Way) })
		holds(t, d, "road_name", "Utf8", g.Edges, func(e osmgraph.Edge) *string { return unless(e.Road.Name, "") })
		holds(t, d, "highway", "Utf8", g.Edges, func(e osmgraph.Edge) string { return e.Road.Highway })
		holds(t, d, "bare_length", "Float64", g.EmptyStreet, func(length float64) float64 { return length })
		holds(t, d, "geometry", "List<"+xy+"> geoarrow.linestring", g.Edges, func(e osmgraph.Edge) orb.LineString { return e.Line })
	case "crossings.arrow":
		var a, b []plane.Passage
		for _, c := range g.Embedding.Crossings {
			a, b = append(a, c.A), append(b, c.B)
		}
		for i, passages := range [][]plane.Passage{a, b} {
			suffix := []string{"_a", "_b"}[i]
			holds(t, d, "edge"+suffix, "Int32", passages, func(p plane.Passage) int32 { return p.Edge })
			holds(t, d, "order"+suffix, "Int32", passages, func(p plane.Passage) int32 { return p.Order })
			holds(t, d, "offset"+suffix, "Float64", passages, func(p plane.Passage) float64 { return p.At })
		}
	case "sites.arrow":
		holds(t, d, "class", "Utf8", g.Sites, func(s osmgraph.Site) string { return s.Class })
		holds(t, d, "name", "Utf8", g.Sites, func(s osmgraph.Site) *string { return unless(s.Name, "") })
		holds(t, d, "osm_type", "Utf8", g.Sites, func(s osmgraph.Site) *string { return unless(s.OSMType, "") })
		holds(t, d, "osm_id", "Int64", g.Sites, func(s osmgraph.Site) *string { return digits(s.OSMID) })
		holds(t, d, "sensitivity", "Float64", g.Sites, func(s osmgraph.Site) float64 { return s.Sensitivity })
		holds(t, d, "geometry", shapes, g.Sites, func(s osmgraph.Site) *string { return wkbHex(s.Shape) })
	case "links.arrow":
		holds(t, d, "site", "Int32", g.Links, func(l osmgraph.Link) int32 { return l.Site })
		holds(t, d, "edge", "Int32", g.Links, func(l osmgraph.Link) int32 { return l.Edge })
		holds(t, d, "from", "Float64", g.Links, func(l osmgraph.Link) float64 { return l.From })
		holds(t, d, "to", "Float64", g.Links, func(l osmgraph.Link) float64 { return l.To })
		holds(t, d, "gap", "Float64", g.Links, func(l osmgraph.Link) float64 { return l.Gap })
	case "spans.arrow":
		holds(t, d, "edge", "Int32", g.Spans, func(s osmgraph.Span) int32 { return s.Edge })
		holds(t, d, "from", "Float64", g.Spans, func(s osmgraph.Span) float64 { return s.From })
		holds(t, d, "to", "Float64", g.Spans, func(s osmgraph.Span) float64 { return s.To })
		holds(t, d, "removed_by", "Utf8", g.Spans, func(s osmgraph.Span) *string { return unless(s.RemovedBy, "") })
	}
}

func TestASecondArrowImplementationReadsTheFiles(t *testing.T) {
	t.Run("every kind of value", func(t *testing.T) {
		t.Parallel()
		secondReader(t, sampler(t))
	})
	t.Run("Andorra, with spans in several batches", func(t *testing.T) {
		t.Parallel()
		m, coverage := openCovered(t, fixture.Bundled(t, "andorra-latest.osm.bz2"), defaultRules(t))
		g := regionOf(t, m, coverage)
		g.Spans = slices.Repeat(g.Spans, 70_000/len(g.Spans)+1)
		secondReader(t, g)
	})
}
