package job

import (
	"maps"
	"strings"
	"testing"

	"outskirts/internal/fixture"
)

func TestDifferingKeysAreNamedAsSetNamesThem(t *testing.T) {
	path := fixture.Write(t, t.TempDir(), "job.yaml", "haul: {}\nplot: {area: 100}\nassess: [1, 2]\nregions: [{source: a.osm}]\n")
	keysWith := func(set ...string) Keys {
		j, err := Flags{Input: path, Set: set}.Job()
		if err != nil {
			t.Fatal(err)
		}
		keys := j.GraphKeys(j.Regions[0])
		maps.Copy(keys, j.Keys())
		return keys
	}
	for set, want := range map[string]string{
		"sites.school.setback=801":              "sites.school.setback",
		"sites.school=off":                      "sites.school",
		"sites.school.tags.amenity=[college]":   "sites.school.tags.amenity",
		"exclude.pit={tags: {landuse: quarry}}": "exclude.pit",
		"plot.area=200":                         "plot.area",
		"haul.max_mean=9000":                    "haul.max_mean",
		"haul=off":                              "haul tradeoff",
		"truck={weight: 20}":                    "truck",
		"assess.lon=3":                          "assess[1].lon",
		"regions.1.boundary={relation: 7}":      "regions.boundary",
		"regions.1.source=https://a:pw@h/b.osm": "",
		"regions.1.name=other":                  "",
		"geopackage=true":                       "",
	} {
		if got := strings.Join(keysWith(set).Differing(keysWith()), " "); got != want {
			t.Errorf("%s: got %q, want %q", set, got, want)
		}
	}
	lists := []string{"{name: a, tags: {a: b}}", "{name: b, tags: {c: d}}"}
	if got := keysWith("exclude=[" + lists[0] + ", " + lists[1] + "]").Differing(keysWith("exclude=[" + lists[1] + ", " + lists[0] + "]")); len(got) != 1 || got[0] != "exclude" {
		t.Errorf("rules in another order: got %q", got)
	}
}
