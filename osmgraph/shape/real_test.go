package shape

import (
	"fmt"
	"math/rand/v2"
	"os/exec"
	"path/filepath"
	"slices"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/osm"

	"outskirts/geo"
	"outskirts/internal/fixture"
	"outskirts/osmgraph/extract"
)

// ruleOf sorts areas roughly as the default rules do, and returns "" for other objects.
func ruleOf(tags osm.Tags) string {
	switch boundary, natural := tags.Find("boundary"), tags.Find("natural"); {
	case boundary == "protected_area" || boundary == "national_park" || tags.Find("leisure") == "nature_reserve":
		return "protected"
	case natural == "water" || natural == "wetland" || tags.Find("waterway") == "riverbank":
		return "water"
	case tags.Find("landuse") == "residential":
		return "residential"
	case tags.Find("landuse") == "forest" || natural == "wood": // no default rule, but the hardest shapes
		return "forest"
	}
	return ""
}

func isRoad(tags osm.Tags) bool {
	return slices.Contains([]string{"motorway", "trunk", "primary", "secondary", "tertiary", "unclassified", "residential", "service"}, tags.Find("highway"))
}

func read(t *testing.T, path string) *extract.Data {
	t.Helper()
	wanted := func(tags osm.Tags) bool { return ruleOf(tags) != "" || isRoad(tags) || tags.HasTag("building") }
	keys := []string{"type", "boundary", "natural", "leisure", "waterway", "landuse", "highway", "building"}
	data, err := extract.ReadAll(t.Context(), []string{path}, extract.Filter{Keys: keys, Node: wanted, Way: wanted, Relation: wanted}, nil)
	if err != nil {
		t.Fatal(err)
	}
	return data
}

// areasOf returns the shapes of each rule. With a nil skip it sets the broken objects apart;
// otherwise it leaves out those in skip.
func areasOf(data *extract.Data, skip map[osm.FeatureID]bool) (map[string][]orb.Geometry, map[osm.FeatureID]bool) {
	shapes, broken := map[string][]orb.Geometry{}, map[osm.FeatureID]bool{}
	add := func(id osm.FeatureID, tags osm.Tags, build func() (orb.Geometry, error)) {
		if rule := ruleOf(tags); rule != "" && !skip[id] {
			if shape, err := build(); err != nil && skip == nil {
				broken[id] = true
			} else if shape != nil {
				shapes[rule] = append(shapes[rule], shape)
			}
		}
	}
	areas := NewAreas(data)
	for i, w := range data.Ways {
		add(osm.WayID(w.ID).FeatureID(), w.Tags, func() (orb.Geometry, error) { return areas.Way(i, true) })
	}
	for i, r := range data.Relations {
		add(osm.RelationID(r.ID).FeatureID(), r.Tags, func() (orb.Geometry, error) { return areas.Relation(i) })
	}
	return shapes, broken
}

// A tally holds metres of road: inside the whole extract's areas, and wrongly outside and inside a cut's.
type tally struct{ inside, missed, extra float64 }

func (s *tally) compare(data *extract.Data, box orb.Bound, want, got *geo.Index) {
	length := func(parts []geo.Interval) (sum float64) {
		for _, p := range parts {
			sum += p.To - p.From
		}
		return sum
	}
	cut := geo.NewArea(orb.MultiPolygon{box.ToPolygon()})
	for _, w := range data.Ways {
		if !isRoad(w.Tags) {
			continue
		}
		parts, _ := Present(data, w.Nodes)
		for _, nodes := range parts {
			line := pointsOf(data, nodes)
			within := cut.Inside(line)
			a, b := want.Within(line, within, 0), got.Within(line, within, 0)
			s.inside, s.missed, s.extra = s.inside+length(a), s.missed+length(geo.Subtract(a, b)), s.extra+length(geo.Subtract(b, a))
		}
	}
}

// cutAtRandom cuts an extract in a box that holds a road, and is 0.02° to 0.1° wide and high.
func cutAtRandom(t *testing.T, rng *rand.Rand, path string, whole *extract.Data) (orb.Bound, *extract.Data) {
	t.Helper()
	roads := slices.DeleteFunc(slices.Clone(whole.Ways), func(w extract.Way) bool { return !w.Tags.HasTag("highway") })
	p := whole.Point(roads[rng.IntN(len(roads))].Nodes[0])
	reach := func() float64 { return 0.01 + 0.04*rng.Float64() }
	box := orb.Bound{Min: orb.Point{p[0] - reach(), p[1] - reach()}, Max: orb.Point{p[0] + reach(), p[1] + reach()}}
	bbox := fmt.Sprintf("--bbox=%f,%f,%f,%f", box.Min[0], box.Min[1], box.Max[0], box.Max[1])
	return box, read(t, osmium(t, "extract", bbox, "--set-bounds", "-s", "complete_ways", path))
}

// osmium runs that program, and returns the path of the extract that it wrote.
func osmium(t *testing.T, args ...string) string {
	t.Helper()
	out := filepath.Join(t.TempDir(), "out.osm.pbf")
	if text, err := exec.CommandContext(t.Context(), fixture.Tool(t, "osmium"), append(args, "-o", out)...).CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, text)
	}
	return out
}

// hardClip drops the nodes outside a box.
func hardClip(data *extract.Data, box orb.Bound) {
	for i, at := range data.Coords {
		if !box.Contains(at.Point()) {
			data.Coords[i], data.Complete = extract.Missing, false
		}
	}
}

func TestCutsAgreeWithTheWholeExtract(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	var sum, unclosed tally
	for _, name := range []string{"andorra", "liechtenstein"} {
		path := osmium(t, "renumber", fixture.Path(t, "data", "osm", name+".osm.pbf")) // small ids are much quicker to cut
		whole := read(t, path)
		want, broken := areasOf(whole, nil)
		for range 3 {
			box, cut := cutAtRandom(t, rng, path, whole)
			for _, clip := range []bool{false, true} {
				if clip {
					hardClip(cut, box)
				}
				closed, _ := areasOf(cut, broken)
				intact, _ := areasOf(cut, nil)
				for rule, shapes := range want {
					index := geo.NewIndex(shapes)
					sum.compare(cut, box, index, geo.NewIndex(closed[rule]))
					unclosed.compare(cut, box, index, geo.NewIndex(intact[rule]))
				}
			}
		}
	}
	if sum.missed+sum.extra >= 0.03*unclosed.missed {
		t.Errorf("metres of road: %+v, and without the cut areas %+v", sum, unclosed)
	}
}
