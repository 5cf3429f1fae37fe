package pipeline_test

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"path/filepath"
	"strings"
	"testing"

	"outskirts/internal/fixture"
	"outskirts/pipeline"
)

// stripOfRoad returns an extract with a road from 10°E to 10.1°E, and a home at a given longitude. The extract covers
// the ground between two other given longitudes.
func stripOfRoad(west, east, home float64, date string) string {
	return fmt.Sprintf(`<osm version="0.6"><meta osm_base="%sT00:00:00Z"/><bounds minlon="%g" minlat="44.9" maxlon="%g" maxlat="45.1"/>
<node id="1" lon="10" lat="45"/><node id="2" lon="10.1" lat="45"/><node id="%.0f" lon="%g" lat="45.0001"><tag k="building" v="house"/></node>
<way id="1"><nd ref="1"/><nd ref="2"/><tag k="highway" v="tertiary"/></way></osm>`, date, west, east, 1000*home, home)
}

func TestANeighbourJoinsTheSameRegion(t *testing.T) {
	dir, east := t.TempDir(), t.TempDir()
	server := httptest.NewServer(http.FileServer(http.Dir(east)))
	defer server.Close()
	url := `"` + server.URL + `/east.osm?token=hush"`
	fixture.Write(t, dir, "west.osm", stripOfRoad(9.9, 10.05, 10, "2024-03-01"))
	fixture.Write(t, east, "east.osm", stripOfRoad(10.05, 10.2, 10.1, "2024-01-01"))
	o := pipeline.Options{Out: filepath.Join(dir, "out")}
	run := func(source string) (pipeline.Region, centerFeature, string) {
		o.Input = fixture.Write(t, dir, "job.yaml", "centers: 1\nregions: [{source: "+source+"}]\n")
		r := solve(t, o)[0]
		return r, centers(t, o.Out)[0], fixture.Read(t, o.Out, "run.json")
	}
	if _, c, _ := run("west.osm"); c.Geometry.Coordinates[0] > 10.026 {
		t.Errorf("alone, the center is not halfway to the data edge: %+v", c)
	}
	if r, _, _ := run("[west.osm]"); !r.Reused {
		t.Error("a list of one file is not that file")
	}

	r, c, text := run("[west.osm, " + url + "]")
	if lon := c.Geometry.Coordinates[0]; r.Name != "west" || r.Status != pipeline.Solved || lon < 10.0499 || lon > 10.0501 {
		t.Errorf("%s is %s (%s), at %v", r.Name, r.Status, r.Error, lon)
	}
	for _, want := range []string{`"east.osm + west.osm"`, `"source_dates_differ"`, `"kind": "source"`, `"name": "east.osm"`} {
		if !strings.Contains(text, want) {
			t.Errorf("run.json lacks %s", want)
		}
	}
	if printed, err := pipeline.JobText(o); err != nil || !strings.Contains(printed, "east.osm") || strings.Contains(printed+text, "hush") {
		t.Errorf("%v: a secret shows, or a file is missing:\n%s", err, printed)
	}

	fixture.Write(t, dir, "west.osm", stripOfRoad(9.9, 10.05, 10, "2024-02-01")) // the oldest date stays
	if r, _, _ := run("[west.osm, " + url + "]"); !strings.Contains(r.Error, "the data of west.osm has become older") {
		t.Errorf("older data: %q", r.Error)
	}
	if r, _, _ := run("[west.osm, gone.osm]"); !strings.Contains(r.Error, "gone.osm: no such file") {
		t.Errorf("a missing file: %q", r.Error)
	}
	fixture.Write(t, dir, "west.osm", stripOfRoad(9.9, 10.05, 10, "2024-03-01"))
	if r, _, _ := run("west.osm"); r.Status != pipeline.Solved {
		t.Errorf("taking the neighbour out again: %q", r.Error)
	}
}

func TestBadListsOfSourcesAreRefused(t *testing.T) {
	for list, want := range map[string]string{
		"":                            "has no source",
		"a.osm, ./a.osm":              "a.osm twice",
		"a.osm, b.gr":                 "DIMACS graph",
		"a.osm, [b.osm]":              "is a list",
		strings.Repeat("a.osm, ", 65): "the limit is 64",
	} {
		job := fixture.Write(t, t.TempDir(), "job.yaml", "regions: [{source: ["+list+"]}]\n")
		if _, err := pipeline.JobText(pipeline.Options{Input: job}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("[%.20s]: got %v, want %q", list, err, want)
		}
	}
}
