package job

import (
	"maps"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"outskirts/osmgraph/measure"
	"outskirts/osmgraph/rule"
)

func TestKeysOfTravel(t *testing.T) {
	const text = "preset: landfill\nroads: {oneway: no}\nhaul:\n  by: Time\n  ferries: yes\n  max_mean: 25 Minutes\n  speeds: {primary: 50 mph, secondary: 20, road: 9 km/h}\n"
	j := mustBuild(t, text, sets("haul.speeds.secondary=45", "haul={speeds: {trunk: 66}}", "haul.max_longest=1.1h"))
	speeds := map[string]float64{"primary": 80.4672, "secondary": 45, "road": 9, "trunk": 66}
	if j.Roads.Oneway || j.Haul.By != rule.ByTime || !j.Haul.Ferries || !maps.Equal(j.Haul.Speeds, speeds) ||
		j.MaxMean != (measure.Reach{Value: 25, Minutes: true}) || j.MaxLongest != (measure.Reach{Value: 66, Minutes: true}) {
		t.Errorf("got\n%s", j.YAML(filepath.Clean))
	}
	if keys := j.GraphKeys(Region{}); keys["haul.speeds.secondary"] != "45" || j.Keys()["haul.max_mean"] != "25 min" {
		t.Errorf("got the keys %v and %v", keys, j.Keys())
	}
	plain, byDistance := mustBuild(t, "haul: {}", Flags{}), mustBuild(t, "haul: {by: distance, speeds: {}}", Flags{})
	if !reflect.DeepEqual(plain.Haul, byDistance.Haul) {
		t.Errorf("the defaults, spelt out, give %+v", byDistance.Haul)
	}
	for _, j := range []*Job{j, plain} {
		again, _ := mustLoad(t, j.YAML(filepath.Clean))
		if !reflect.DeepEqual(again.Rules, j.Rules) || !reflect.DeepEqual(again.Settings, j.Settings) {
			t.Errorf("printed\n%s\nand read\n%s", j.YAML(filepath.Clean), again.YAML(filepath.Clean))
		}
	}
}

func TestStoredGraphsTakeALimitInMinutesButNoSpeed(t *testing.T) {
	if s, err := sets("haul.max_mean=25min").Override(Default().Settings); err != nil || s.MaxMean != (measure.Reach{Value: 25, Minutes: true}) {
		t.Errorf("got %v and %v", s.MaxMean, err)
	}
	for _, set := range []string{"haul.by=time", "haul.speeds.primary=40", "haul.ferries=true", "roads.oneway=false"} {
		if _, err := sets(set).Override(Default().Settings); err == nil || !strings.Contains(err.Error(), "cannot be changed in stored graphs") {
			t.Errorf("%s: got %v", set, err)
		}
	}
}

func TestMistakesInTravel(t *testing.T) {
	for text, want := range map[string]string{
		"haul:\n  by: time\n  max_mean: 25":      ":4: haul.max_mean is a length (25 metres), but haul.by is time; give a time",
		"haul:\n  max_mean: 25 m\n  by: time":    ":3: haul.max_mean is a length (25 metres)",
		"haul:\n  by: time\n  max_longest: 9 km": ":4: haul.max_longest is a length (9000 metres)",
		"haul:\n  max_longest: 1 h":              ":3: haul.max_longest is a time (60 min), but haul is by distance; give a length",
		"haul: {by: tyme, max_mean: 5 min}":      `:2: haul.by "tyme" is unknown; did you mean "time"?`,
		"haul:\n  speeds:\n    secondry: 45":     `:4: haul.speeds.secondry is no class of road in this job; did you mean "secondary"?`,
		"haul: {speeds: {primary: 0}}":           ":2: haul.speeds.primary is 0 km/h; give a speed from 1 to 200 km/h",
		"haul: {speeds: {primary: -5}}":          ":2: haul.speeds.primary is -5 km/h",
		"haul: {speeds: {primary: 4500}}":        ":2: haul.speeds.primary is 4500 km/h",
		"haul: {speeds: {primary: 45 km}}":       `:2: haul.speeds.primary is "45 km", which is a length; give a speed`,
		"haul: {speeds: {primary: fast}}":        `:2: haul.speeds.primary is "fast"; give a speed`,
		"haul: {speeds: 45}":                     `:2: haul.speeds is "45"; give {name: number} pairs`,
	} {
		wantMistake(t, text, want)
	}
}
