//go:build !cgo

// With cgo on, osmpbf links a zlib binding that needs pkg-config and the zlib headers.

package extract

import (
	"bytes"
	"cmp"
	"maps"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/paulmach/osm"
	"github.com/paulmach/osm/osmpbf"

	"outskirts/internal/fixture"
)

// A reference is a file as paulmach/osm reads it.
type reference struct {
	keys      map[string]bool
	positions map[int64]Coord
	nodes     map[int64]osm.Tags // those with tags
	ways      map[int64]*osm.Way
	relations map[int64]*osm.Relation // those with tags
}

func readWithLibrary(t *testing.T, path string) *reference {
	t.Helper()
	r := &reference{map[string]bool{}, map[int64]Coord{}, map[int64]osm.Tags{}, map[int64]*osm.Way{}, map[int64]*osm.Relation{}}
	s := osmpbf.New(t.Context(), strings.NewReader(fixture.Read(t, path)), 1)
	for s.Scan() {
		var tags osm.Tags
		switch o := s.Object().(type) {
		case *osm.Node:
			r.positions[int64(o.ID)] = coordOf(o.Lon, o.Lat)
			if tags = o.Tags; len(tags) > 0 {
				r.nodes[int64(o.ID)] = tags
			}
		case *osm.Way:
			r.ways[int64(o.ID)], tags = o, o.Tags
		case *osm.Relation:
			if tags = o.Tags; len(tags) > 0 {
				r.relations[int64(o.ID)] = o
			}
		}
		for _, tag := range tags {
			r.keys[tag.Key] = true
		}
	}
	if err := cmp.Or(s.Err(), s.Close()); err != nil {
		t.Fatal(err)
	}
	return r
}

func coordOf(lon, lat float64) Coord {
	return Coord{Lon: int32(math.Round(lon * 1e7)), Lat: int32(math.Round(lat * 1e7))}
}

// position looks first at the way's own copy, which a file with locations on ways has.
func (r *reference) position(n osm.WayNode) Coord {
	if (n.Lon != 0 || n.Lat != 0) && n.Lat <= 90 {
		return coordOf(n.Lon, n.Lat)
	}
	if at, ok := r.positions[int64(n.ID)]; ok {
		return at
	}
	return Missing
}

// check compares every object that has a tag, and every way and node that one of them refers to.
func (r *reference) check(t *testing.T, d *Data) {
	wantedWays := map[int64]bool{}
	for id, way := range r.ways {
		if len(way.Tags) > 0 {
			wantedWays[id] = true
		}
	}
	for _, n := range d.Nodes {
		if n.At != r.positions[n.ID] || !slices.Equal(n.Tags, r.nodes[n.ID]) {
			t.Fatalf("got node %v, want %v with %v", n, r.positions[n.ID], r.nodes[n.ID])
		}
	}
	for _, relation := range d.Relations {
		want := r.relations[relation.ID]
		if want == nil {
			t.Fatalf("the library has no relation %d", relation.ID)
		}
		ways := slices.DeleteFunc(want.Members, func(m osm.Member) bool { return m.Type != osm.TypeWay })
		if !slices.Equal(relation.Tags, want.Tags) || !slices.EqualFunc(relation.Members, ways, func(got Member, want osm.Member) bool {
			if r.ways[want.Ref] == nil {
				return got == Member{Way: -1, Role: want.Role}
			}
			wantedWays[want.Ref] = true
			return got.Way >= 0 && d.Ways[got.Way].ID == want.Ref && got.Role == want.Role
		}) {
			t.Fatalf("got relation %v, want %v with %v", relation, ways, want.Tags)
		}
	}
	for _, way := range d.Ways {
		want := r.ways[way.ID]
		if !wantedWays[way.ID] || !slices.Equal(way.Tags, want.Tags) || !slices.EqualFunc(way.Nodes, want.Nodes, func(i int32, n osm.WayNode) bool {
			return d.IDs[i] == int64(n.ID) && d.Coords[i] == r.position(n)
		}) {
			t.Fatalf("got way %v, want %v", way, want)
		}
	}
	got := [3]int{len(d.Nodes), len(d.Ways), len(d.Relations)}
	if want := [3]int{len(r.nodes), len(wantedWays), len(r.relations)}; got != want || len(d.Ways) == 0 {
		t.Errorf("nodes, ways and relations: %v, want %v", got, want)
	}
}

func TestRealFilesAgainstTheLibrary(t *testing.T) {
	t.Parallel()
	paths, err := filepath.Glob(filepath.Join(fixture.Path(t, "data"), "*", "*.osm.pbf"))
	if err != nil || len(paths) == 0 {
		t.Fatalf("no extracts: %v", err)
	}
	for _, path := range paths {
		t.Run(filepath.Base(path), func(t *testing.T) {
			t.Parallel()
			// The library cannot unpack LZ4, so it gets the same extract in zlib.
			r := readWithLibrary(t, strings.Replace(path, "-lz4.osm.pbf", "-zlib.osm.pbf", 1))
			all := func(osm.Tags) bool { return true }
			d, err := ReadAll(t.Context(), []string{path}, Filter{Keys: slices.Collect(maps.Keys(r.keys)), Node: all, Way: all, Relation: all}, nil)
			if err != nil {
				t.Fatal(err)
			}
			r.check(t, d)
		})
	}
}

// BenchmarkLibraryAlone reads Delaware with paulmach/osm by itself, in the three passes that finding
// relations' ways and ways' nodes takes. It keeps nothing, so it is the least that such a reader could cost.
func BenchmarkLibraryAlone(b *testing.B) {
	content, err := os.ReadFile(fixture.Path(b, "data", "osm", "delaware.osm.pbf"))
	if err != nil {
		b.Fatal(err)
	}
	b.ReportAllocs()
	for b.Loop() {
		for pass := range 3 {
			s := osmpbf.New(b.Context(), bytes.NewReader(content), runtime.GOMAXPROCS(0))
			s.SkipRelations, s.SkipWays, s.SkipNodes = pass != 0, pass != 1, pass != 2
			for s.Scan() {
				s.Object()
			}
			if err := cmp.Or(s.Err(), s.Close()); err != nil {
				b.Fatal(err)
			}
		}
	}
}
