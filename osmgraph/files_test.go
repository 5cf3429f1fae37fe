package osmgraph_test

import (
	"bytes"
	"errors"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/paulmach/orb"

	"outskirts/internal/checked"
	"outskirts/internal/fixture"
	"outskirts/osmgraph"
	"outskirts/osmgraph/store"
)

// sampler returns a graph with a value in every column, a null in all that take one, and sites of
// each shape.
func sampler(t *testing.T) *osmgraph.Graph {
	t.Helper()
	s := &scene{sketch: newSketch(), rules: plainRules()}
	s.origin, s.last = orb.Point{9, 47}, 1<<53
	overpass(s)
	s.line("highway=residential,name=Große Straße 🚚", 2000, 0, 3000, 0, 5000, 0)
	s.road(0, 700, 300, 700)
	s.rectangle("amenity=school,name=School", 100, -50, 300, 50)
	s.relation("type=multipolygon,building=yes", []int64{s.rectangle("", 500, 100, 600, 200)}, s.rectangle("", 520, 120, 580, 180))
	s.way("building=yes", s.shared(700, 20), s.shared(720, 20), s.id(), s.shared(720, 40))
	s.node("place=village,name=Dorf", 1000, 300)
	s.addFile(s.at(1500, 10))
	s.rules.DataEdge = 1
	return regionOf(t, cover(t, s.open(t, s.rules), s.box(-100, -900, 4500, 900)), s.box(-100, -900, 4000, 900))
}

func write(t *testing.T, g *osmgraph.Graph) string {
	t.Helper()
	dir := t.TempDir()
	must(t, store.Write(g, dir))
	return dir
}

func content(t *testing.T, dir, name string) []byte {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(dir, name))
	must(t, err)
	return data
}

// plainFiles are the files that every stored graph has.
var plainFiles = []string{store.IndexFile, "crossings.arrow", "edges.arrow", "links.arrow", "region.arrow", "sites.arrow", "spans.arrow", "vertices.arrow"}

func sameFiles(t *testing.T, a, b string) {
	t.Helper()
	for _, name := range plainFiles {
		if !bytes.Equal(content(t, a, name), content(t, b, name)) {
			t.Errorf("%s differs", name)
		}
	}
}

func TestRoundTrip(t *testing.T) {
	g := sampler(t)
	dir := write(t, g)
	back, err := store.Read(dir)
	must(t, err)
	for _, e := range g.Edges {
		e.Road.Barred, e.Road.Joinable, e.Road.Speed = false, false, 0 // not stored
	}
	if !reflect.DeepEqual(back, g) {
		t.Errorf("wrote %+v\nread %+v", g, back)
	}
	sameFiles(t, dir, write(t, back))
	info, err := store.Verify(dir)
	if must(t, err); !reflect.DeepEqual(info, g.Info) {
		t.Errorf("Verify gives %+v", info)
	}
	entries, err := os.ReadDir(dir)
	if must(t, err); len(entries) != len(plainFiles)+3 { // the tables of faults, objects and the backdrop
		t.Errorf("wrote %v, but every graph has %v", entries, plainFiles)
	}
}

func TestBytesDoNotDependOnCores(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	var dirs []string
	for _, cores := range []int{1, 5} {
		runtime.GOMAXPROCS(cores)
		m, coverage := openCovered(t, fixture.Bundled(t, "delaware-latest.osm.pbf"), defaultRules(t))
		dirs = append(dirs, write(t, regionOf(t, m, coverage)))
	}
	sameFiles(t, dirs[0], dirs[1])
}

func bothRefuse(t *testing.T, dir string, words ...string) {
	t.Helper()
	_, err := store.Read(dir)
	refused(t, err, words...)
	_, err = store.Verify(dir)
	refused(t, err, words...)
}

func TestDamagedFilesAreRefused(t *testing.T) {
	dir := write(t, sampler(t))
	for _, name := range plainFiles {
		path, good := filepath.Join(dir, name), content(t, dir, name)
		flipped := slices.Clone(good)
		flipped[len(good)/2] ^= 0x40
		for _, bad := range [][]byte{flipped, good[:len(good)/2], nil} {
			must(t, os.WriteFile(path, bad, 0o600))
			if name == store.IndexFile {
				bothRefuse(t, dir, dir, "damaged", "run ingest")
			} else {
				bothRefuse(t, dir, path, "checksum", "run ingest")
			}
		}
		must(t, os.Remove(path))
		if _, err := store.Read(dir); !errors.Is(err, os.ErrNotExist) {
			t.Errorf("without %s: %v", name, err)
		}
		must(t, os.WriteFile(path, good, 0o600))
	}
	_, err := store.Read(dir)
	must(t, err)
}

// Another program may write files whose checksums are right.
func TestTablesThatDoNotFitAreRefused(t *testing.T) {
	for cause, spoil := range map[string]func(g *osmgraph.Graph){
		"edge 0 has no valid ends":   func(g *osmgraph.Graph) { g.Edges[0].V = 1000 },
		"edge 1 has no valid length": func(g *osmgraph.Graph) { g.Edges[1].Length = math.Inf(1) },
		"site 0 has no valid":        func(g *osmgraph.Graph) { g.Sites[0].Sensitivity = math.NaN() },
		"link 0 is out of range":     func(g *osmgraph.Graph) { g.Links[0].Site = -1 },
		"link 1 is out of range":     func(g *osmgraph.Graph) { g.Links[1].Gap = -1 },
		"span 0 is not on its edge":  func(g *osmgraph.Graph) { g.Spans[0].To = 1e9 },
		"crossing 0 is not on":       func(g *osmgraph.Graph) { g.Embedding.Crossings[0].B.At = -1 },
		"dart":                       func(g *osmgraph.Graph) { g.Embedding.Next[0] = g.Embedding.Next[1] },
	} {
		g := sampler(t)
		spoil(g)
		_, err := store.Read(write(t, g))
		refused(t, err, cause, "damaged")
	}

	dir := write(t, sampler(t))
	for cause, bad := range map[string][]byte{"no column site": content(t, dir, "spans.arrow"), "arrow": []byte("text")} {
		x, err := checked.ReadJSON[struct {
			Version int          `json:"format_version"`
			Files   checked.Sums `json:"sha256"`
		}](filepath.Join(dir, store.IndexFile))
		must(t, err)
		must(t, os.WriteFile(filepath.Join(dir, "links.arrow"), bad, 0o600))
		x.Files["links.arrow"], err = checked.Sum(filepath.Join(dir, "links.arrow"))
		must(t, err)
		must(t, checked.WriteJSON(filepath.Join(dir, store.IndexFile), x))
		_, err = store.Read(dir)
		refused(t, err, "links.arrow: ", cause, "damaged")
	}
}

func TestNewerFormatIsRefused(t *testing.T) {
	dir := write(t, sampler(t))
	must(t, os.WriteFile(filepath.Join(dir, store.IndexFile), []byte(`{"format_version": 99, "sha256": []}`), 0o600))
	bothRefuse(t, dir, store.IndexFile, "newer format: version 99", "upgrade")
	if _, err := store.Read(dir); !errors.Is(err, store.ErrNewerFormat) || strings.Contains(err.Error(), "damaged") {
		t.Errorf("got %v", err)
	}
}

func TestOptionalColumnsAndTablesComeBack(t *testing.T) {
	g := sampler(t)
	heights := slices.Repeat([]float64{7.5}, len(g.Vertices))
	heights[0] = math.Inf(1)
	g.Table(osmgraph.VertexTable).Floats["height"] = heights
	wells := g.Table("wells")
	wells.Ints["edge"], wells.Texts["name"], wells.Shapes = []int32{3, 1}, []string{"", "Old Well"}, []orb.Geometry{orb.Point{9, 47}, nil}
	dir := write(t, g)
	back, err := store.Read(dir)
	if must(t, err); !reflect.DeepEqual(back.Optional, g.Optional) {
		t.Errorf("wrote %+v\nread %+v", g.Optional, back.Optional)
	}
	names, err := store.FilesIn(dir)
	if must(t, err); len(names) != len(plainFiles)+4 || !slices.Contains(names, "wells.arrow") || !slices.Contains(names, "faults.arrow") {
		t.Errorf("the files are %v", names)
	}
	must(t, os.WriteFile(filepath.Join(dir, "wells.arrow"), nil, 0o600))
	bothRefuse(t, dir, "wells.arrow", "checksum")
}
