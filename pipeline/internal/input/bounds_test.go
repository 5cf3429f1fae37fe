package input

import (
	"math"
	"slices"
	"testing"

	"github.com/paulmach/orb"

	"outskirts/geo"
	"outskirts/internal/fixture"
)

var towns = map[string]orb.Point{
	"Andorra la Vella": {1.52, 42.51}, "La Seu d'Urgell": {1.46, 42.36},
	"Vaduz": {9.52, 47.14}, "Zurich": {8.54, 47.37},
	"Valletta": {14.51, 35.9}, "Victoria, Gozo": {14.24, 36.04}, "Catania": {15.09, 37.5},
	"Suva": {178.44, -18.14}, "Tubou": {-178.81, -18.24}, "Rotuma": {177.07, -12.5},
	"Taveuni at 180°E": {180, -16.8}, "Taveuni at 180°W": {-180, -16.8},
	"Nukuʻalofa": {-175.2, -21.14}, "Port Vila": {168.32, -17.73}, "Funafuti": {179.2, -8.52},
	"Tarawa": {172.98, 1.33}, "Kanton": {-171.68, -2.81}, "Kiritimati": {-157.47, 1.98},
	"Nauru": {166.92, -0.55}, "Majuro": {171.38, 7.09}, "Apia": {-171.77, -13.83},
	"Johannesburg": {28.05, -26.2}, "Cape Town": {18.42, -33.92}, "Durban": {31.02, -29.86},
	"Thaba-Tseka": {28.61, -29.52}, "Semonkong": {28.05, -29.84}, "Harare": {31.05, -17.83},
	// These lie at the latitudes of Kiribati and Fiji. A ring closed the long way round the Earth would contain them.
	"Libreville": {9.45, 0.39}, "Santa Cruz de la Sierra": {-63.18, -17.78},
}

func realArea(t *testing.T, name string) *geo.Area {
	t.Helper()
	polygons, _, err := Area(fixture.Path(t, "data", "bounds", name))
	if err != nil {
		t.Fatal(err)
	}
	return geo.NewArea(polygons)
}

func TestRealBoundariesHoldJustTheirTowns(t *testing.T) {
	for name, inside := range map[string][]string{
		"andorra.poly":       {"Andorra la Vella"},
		"liechtenstein.poly": {"Vaduz"},
		"malta.poly":         {"Valletta", "Victoria, Gozo"},
		"malta.geojson":      {"Valletta", "Victoria, Gozo"},
		"fiji.poly":          {"Suva", "Tubou", "Rotuma", "Taveuni at 180°E", "Taveuni at 180°W"},
		"kiribati.poly":      {"Tarawa", "Kanton", "Kiritimati"},
		"south-africa.poly":  {"Johannesburg", "Cape Town", "Durban"}, // Thaba-Tseka and Semonkong are in Lesotho
	} {
		area := realArea(t, name)
		for town, p := range towns {
			want := slices.Contains(inside, town)
			if area.Contains(p) != want {
				t.Errorf("%s holds %s: %v, want %v", name, town, !want, want)
			}
			if want && !slices.ContainsFunc(area.Bounds(), func(b orb.Bound) bool { return b.Contains(p) }) {
				t.Errorf("the bounds of %s leave out %s", name, town)
			}
		}
	}
}

func TestALineAcross180StaysInFiji(t *testing.T) {
	line := orb.LineString{towns["Suva"], towns["Tubou"]}
	got := realArea(t, "fiji.poly").Inside(line)
	if want := []geo.Interval{{From: 0, To: geo.Length(line)}}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestLesothoIsAHoleInSouthAfrica(t *testing.T) {
	area := realArea(t, "south-africa.poly")
	line := orb.LineString{{26, -29.5}, {31, -29.5}}
	parts := area.Inside(line)
	if len(parts) != 2 {
		t.Fatalf("got %v", parts)
	}
	// On this parallel Lesotho reaches from the Caledon River to the Drakensberg.
	west, east := geo.Along(line, parts[0].To).Lon(), geo.Along(line, parts[1].From).Lon()
	if math.Abs(west-27.33) > 0.15 || math.Abs(east-29.3) > 0.15 {
		t.Errorf("the hole reaches from %v° to %v°", west, east)
	}
}
