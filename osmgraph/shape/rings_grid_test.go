package shape

import (
	"encoding/json"
	"encoding/xml"
	"math"
	"os"
	"slices"
	"strconv"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/encoding/wkt"
	"github.com/paulmach/orb/planar"
	"github.com/paulmach/osm"

	"outskirts/internal/fixture"
)

// gridArea is an expected area in the test grid of osmcode/osm-testdata.
type gridArea struct {
	ID   int64  `json:"from_id"`
	Type string `json:"from_type"`
	WKT  string `json:"wkt"`
}

type gridCase struct {
	ID    int                   `json:"test_id"`
	Areas map[string][]gridArea `json:"areas"`
}

func load(t *testing.T, name string, unmarshal func([]byte, any) error, into any) {
	t.Helper()
	data, err := os.ReadFile(fixture.Path(t, "data", "format", name))
	if err == nil {
		err = unmarshal(data, into)
	}
	if err != nil {
		t.Fatal(err)
	}
}

// gridMembers returns the members of every way and relation, by type and id.
func gridMembers(t *testing.T) map[string]map[int64][]ringMember {
	var grid osm.OSM
	load(t, "grid-all.osm", xml.Unmarshal, &grid)
	points := map[osm.NodeID]orb.Point{}
	for _, n := range grid.Nodes {
		points[n.ID] = n.Point()
	}
	ways, relations := map[int64][]ringMember{}, map[int64][]ringMember{}
	for _, w := range grid.Ways {
		var m ringMember
		for _, n := range w.Nodes {
			m = append(m, points[n.ID])
		}
		ways[int64(w.ID)] = []ringMember{m}
	}
	for _, r := range grid.Relations {
		for _, m := range r.Members {
			if m.Type == osm.TypeWay {
				relations[int64(r.ID)] = append(relations[int64(r.ID)], ways[m.Ref][0])
			}
		}
	}
	return map[string]map[int64][]ringMember{"way": ways, "relation": relations}
}

// undoubted holds the cases that the grid calls invalid only because one ring has a node on a segment
// of another. The rings do not cross, so they enclose one area, and to refuse it would lose a lake
// or a school.
var undoubted = map[int]string{
	768: "MULTIPOLYGON(((7.81 1.61,7.87 1.61,7.87 1.64,7.81 1.64,7.81 1.61)))",
	771: "MULTIPOLYGON(((7.16 1.72,7.12 1.72,7.12 1.74,7.16 1.74,7.16 1.72)),((7.14 1.74,7.16 1.76,7.14 1.78,7.12 1.76,7.14 1.74)))",
	773: "MULTIPOLYGON(((7.31 1.71,7.31 1.79,7.39 1.79,7.39 1.71,7.31 1.71)," +
		"(7.36 1.72,7.32 1.72,7.32 1.74,7.36 1.74,7.36 1.72),(7.34 1.74,7.36 1.76,7.34 1.78,7.32 1.76,7.34 1.74)))",
}

func TestGrid(t *testing.T) {
	var cases []gridCase
	load(t, "grid-tests.json", json.Unmarshal, &cases)
	members := gridMembers(t)
	valid := 0
	for _, c := range cases {
		for _, want := range c.Areas["default"] {
			t.Run(strconv.FormatInt(want.ID, 10), func(t *testing.T) {
				got, err := assembleRings(members[want.Type][want.ID])
				checkRings(t, got)
				repairs := slices.Concat(c.Areas["location"], c.Areas["fix"], c.Areas["fixed"])
				switch {
				case want.WKT != "INVALID":
					valid++
					if err != nil {
						t.Fatal(err)
					}
					checkSameArea(t, got, want.WKT)
				case err == nil && len(repairs) > 0:
					checkSameArea(t, got, repairs[0].WKT)
				case undoubted[c.ID] != "":
					checkSameArea(t, got, undoubted[c.ID])
				case err == nil:
					t.Errorf("assembled %v, want an error", got)
				}
			})
		}
	}
	t.Logf("%d valid areas", valid)
	if valid < 70 {
		t.Errorf("only %d valid areas were compared", valid)
	}
}

func checkSameArea(t *testing.T, got orb.MultiPolygon, text string) {
	t.Helper()
	want, err := wkt.UnmarshalMultiPolygon(text)
	if err != nil {
		t.Fatal(err)
	}
	same := len(got) == len(want) && len(slices.Concat(got...)) == len(slices.Concat(want...)) &&
		math.Abs(planar.Area(got)-planar.Area(want)) < 1e-12
	b := want.Bound()
	for i := range 2500 {
		p := orb.Point{b.Min[0] + (b.Max[0]-b.Min[0])*(float64(i%50)+0.3137)/50, b.Min[1] + (b.Max[1]-b.Min[1])*(float64(i/50)+0.7719)/50}
		same = same && planar.MultiPolygonContains(got, p) == planar.MultiPolygonContains(want, p)
	}
	if !same {
		t.Errorf("got  %s\nwant %s", wkt.MarshalString(got), text)
	}
}
