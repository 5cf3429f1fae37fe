package cmd_test

import (
	"math"
	"strings"
	"testing"
)

// oneRoad runs 3,000 m east from a house, along the equator, where 0.001° is 111.32 m.
const oneRoad = `<osm version="0.6"><bounds minlon="8" minlat="-1" maxlon="10" maxlat="1"/>
<node id="1" lon="9" lat="0"><tag k="building" v="house"/></node><node id="2" lon="9.0269495" lat="0"/>
<way id="1"><nd ref="1"/><nd ref="2"/><tag k="highway" v="unclassified"/></way></osm>`

// The east of that road, from 2,000 m on, and its west, up to 1,000 m.
const (
	eastWKT = `"POLYGON Z ((9.0179663 -0.01 5, 9.04 -0.01 5, 9.04 0.01 5, 9.0179663 0.01 5, 9.0179663 -0.01 5))"`
	westWKT = `"SRID=4326;POLYGON((8.99 -0.01,9.0089832 -0.01,9.0089832 0.01,8.99 0.01,8.99 -0.01))"`
)

func solveOneRoad(t *testing.T, job, file string) attempt {
	t.Helper()
	return solveIn(t, folderOf(t, map[string]string{"road.osm": oneRoad, "job.yaml": "centers: 1\n" + job, "mine": file}), "job.yaml")
}

func TestUsersFilesMoveTheCenter(t *testing.T) {
	t.Parallel()
	const regions = "\nregions: [{source: road.osm}]"
	for name, c := range map[string]struct {
		job, file string
		score     float64
	}{
		"WKT beside its centroid": {"exclude: [{file: mine}]" + regions, "WKT,lon,lat\n" + eastWKT + ",9.029,0", 2000},
		"WKT as a boundary":       {"regions: [{source: road.osm, boundary: {file: mine}}]", "geom\n" + westWKT, 1000},
		"WKT as a split":          {"regions: [{source: road.osm, split: {file: mine, name: ward}}]", "ward,geom\nWest," + westWKT, 1000},
		"WKT as the coverage":     {"data_edge: 0\nregions: [{source: road.osm, coverage: {file: mine}}]", "geom\n" + westWKT, 1000},
		"NaN in an unused property": {
			"sites: [{file: mine}]" + regions,
			`{"type":"Feature","properties":{"area":NaN},"geometry":{"type":"Point","coordinates":[9,0]}}`, 3000,
		},
		"empty setback":    {"exclude: [{file: mine, setback: 200}]" + regions, "lon,lat,setback\n9.0269495,0,", 2800},
		"own setback":      {"exclude: [{file: mine, setback: 200}]" + regions, "lon,lat,setback\n9.0269495,0,1000", 2000},
		"own setback of 0": {"exclude: [{file: mine, setback: 200}]" + regions, "WKT,setback\n" + eastWKT + ",0", 2000},
	} {
		t.Run(name, func(t *testing.T) {
			if got := solveOneRoad(t, c.job, c.file).centers(t)[0].Score; math.Abs(got-c.score) > 1 {
				t.Errorf("got a score of %v, want %v", got, c.score)
			}
		})
	}
}

func TestDoubtfulFilesGetAWarning(t *testing.T) {
	t.Parallel()
	const job = "sites: [{file: mine}]\nregions: [{source: road.osm}]"
	for file, want := range map[string]string{
		"lon,lat\n9,0\n0,0": "0,0",
		`{"type":"FeatureCollection","exceededTransferLimit":true,"features":[{"type":"Point","coordinates":[9,0]}]}`: "exceededTransferLimit",
	} {
		if a := solveOneRoad(t, job, file); a.exit != 0 || !strings.Contains(a.stderr, want) {
			t.Errorf("got exit status %d and %q, want a warning about %s", a.exit, a.stderr, want)
		}
	}
}
