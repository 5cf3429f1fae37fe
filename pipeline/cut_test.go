package pipeline_test

import (
	"math"
	"path/filepath"
	"testing"

	"github.com/paulmach/orb"

	"outskirts/internal/fixture"
	"outskirts/pipeline"
)

// The road runs 3,000 m east from a house along the equator, where 0.001° is 111.32 m. The reserve
// starts at 0.012°, and the extract lacks its eastern side.
const cutReserve = `<osm version="0.6">
<node id="1" lon="0" lat="0"><tag k="building" v="house"/></node>
<node id="2" lon="0.027" lat="0"/>
<node id="3" lon="0.02" lat="0.005"/><node id="4" lon="0.012" lat="0.005"/>
<node id="5" lon="0.012" lat="-0.005"/><node id="6" lon="0.02" lat="-0.005"/>
<way id="1"><nd ref="1"/><nd ref="2"/><tag k="highway" v="unclassified"/></way>
<way id="2"><nd ref="3"/><nd ref="4"/><nd ref="5"/><nd ref="6"/></way>
<relation id="1"><member type="way" ref="2" role="outer"/><member type="way" ref="99" role="outer"/>
<tag k="type" v="multipolygon"/><tag k="leisure" v="nature_reserve"/></relation>
</osm>`

func TestCutReserveHoldsNoCenter(t *testing.T) {
	dir := t.TempDir()
	fixture.Write(t, dir, "map.osm", cutReserve)
	job := fixture.Write(t, dir, "job.yaml", "centers: 1\ndata_edge: 0\nregions: [{source: map.osm}]\n")
	out := filepath.Join(dir, "out")
	solved(t, pipeline.Options{Input: job, Out: out})
	if got, want := centers(t, out)[0].Properties.Score, 12*111.3195; math.Abs(got-want) > 0.1 {
		t.Errorf("the score is %.1f, want %.1f at the reserve's edge", got, want)
	}
}

// candidatesIn solves an extract, and counts the vertices of its candidate roads that lie in a box.
func candidatesIn(t *testing.T, source string, box orb.Bound) (count int) {
	t.Helper()
	out := t.TempDir()
	solved(t, pipeline.Options{Input: source, Out: out})
	type line struct {
		Geometry struct{ Coordinates orb.LineString }
	}
	for _, f := range decode[struct{ Features []line }](t, out, runJSON(t, out)[0].Folder, "roads.geojson").Features {
		for _, p := range f.Geometry.Coordinates {
			if box.Contains(p) {
				count++
			}
		}
	}
	return count
}

// Belize's extract lacks the ways along the border of Chiquibul National Park and of the reserve
// at Caracol, which the park surrounds.
func TestChiquibulHoldsNoCandidate(t *testing.T) {
	park := orb.Bound{Min: orb.Point{-89.15, 16.7}, Max: orb.Point{-89.04, 16.86}}
	if n := candidatesIn(t, fixture.Path(t, "data", "osm", "belize.osm.pbf"), park); n > 0 {
		t.Errorf("%d vertices of candidates lie in the park", n)
	}
}
