package job

import (
	"path/filepath"
	"reflect"
	"strings"
	"testing"
)

func TestAUnitGivesTheSameJobAsTheBareNumber(t *testing.T) {
	lengths := map[string]string{
		"250m": "250", "250 M": "250", "1.1 km": "1100", "1.1KM": "1100", "2\u00a0kilometres": "2000", "1e3 meters": "1000", "1_000 ft": "304.8",
		"13.5 feet": "4.1148", "500 ft.": "152.4", ".5mi": "804.672", "3 Miles": "4828.032", "5280 ft": "1609.344",
	}
	areas := map[string]string{
		"900 m2": "900", "900m²": "900", "900 m^2": "900", "900 sq. m": "900", "900 square metres": "900", "2.3 ha": "23000", "2 Hectares": "20000",
		"1 acre": "4046.8564224", "43560 sq ft": "4046.8564224", "640 acres": "2589988.110336", "0.5 km²": "500000",
	}
	for key, values := range map[string]map[string]string{
		"spacing": lengths, "min_score": lengths, "max_main_road": lengths, "truck.height": lengths, "truck.width": lengths,
		"roads.min_network": lengths, "sites.school.setback": lengths, "exclude.water.max_setback": lengths,
		"haul.max_mean": lengths, "haul.max_longest": lengths, "plot.area": areas,
		"truck.weight": {"7.5 t": "7.5", "7500kg": "7.5", "80000 lbs": "36.2873896"},
	} {
		for text, number := range values {
			got, want := mustBuild(t, "", sets(key+"="+text)), mustBuild(t, "", sets(key+"="+number))
			if got.Regions = want.Regions; !reflect.DeepEqual(got, want) {
				t.Errorf("%s=%s: got %v, want %s", key, text, got.Keys(), number)
			}
		}
	}
}

func TestMistakesInUnits(t *testing.T) {
	for text, want := range map[string]string{
		"spacing: 2 ha":                  `:2: spacing is "2 ha", which is an area; give a length such as`,
		"plot:\n  area: 200 m":           `:3: plot.area is "200 m", which is a length; give an area such as`,
		"max_main_road: 5 min":           `:2: max_main_road is "5 min", which is a time; give a length`,
		"haul: {max_mean: 2 ha}":         `:2: haul.max_mean is "2 ha", which is an area; give a length such as 250 or 1.5 km, in m, km, ft or mi, or a time`,
		"haul: {max_mean: 25 minuts}":    `:2: haul.max_mean has the unknown unit "minuts"; did you mean "min`,
		"plot: {area: 2 hectars}":        `:2: plot.area has the unknown unit "hectars"; did you mean "hectare`,
		"spacing: 300 yd":                `:2: spacing has the unknown unit "yd"; give a length such as 250 or 1.5 km, in m, km, ft or mi`,
		"truck: {weight: 40 tons}":       `:2: truck.weight has the unknown unit "tons"; give a weight`,
		"spacing: 1,5 km":                `:2: spacing is "1,5 km"; give a number with no comma`,
		"spacing: km":                    `:2: spacing is "km"; give a length`,
		"spacing: 1e308 mi":              `:2: spacing is "1e308 mi"; give a length`,
		"spacing: [1 km]":                `:2: spacing is a list; give a length`,
		"spacing: -1 km":                 `:2: spacing is -1000`,
		"haul: {max_longest: 1 h 30min}": `:2: haul.max_longest is "1 h 30min"; give`,
		"haul: {max_longest: 0 min}":     `:2: haul.max_longest is 0 min; give a number above 0, or off`,
		"haul: {max_ratio: 2 km}":        `:2: haul.max_ratio is "2 km"; give a finite number such as 250 or 1.5, with no unit`,
	} {
		wantMistake(t, text, want)
	}
}

func wantMistake(t *testing.T, text, want string) {
	t.Helper()
	_, folder, err := load(t, region+text)
	if err == nil || !strings.HasPrefix(err.Error(), filepath.Join(folder, "job.yaml")+want) {
		t.Errorf("%q:\ngot  %v\nwant %s", text, err, want)
	}
}
