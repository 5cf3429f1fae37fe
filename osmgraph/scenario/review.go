package scenario

import (
	"fmt"
	"path/filepath"
	"slices"

	"github.com/paulmach/orb"

	"outskirts/geo"
	"outskirts/internal/geom"
	"outskirts/internal/words"
	"outskirts/osmgraph"
	"outskirts/osmgraph/rule"
	"outskirts/osmgraph/shape"
)

// review adds to the info of a base what each rule took. It warns of rules and files that look mistaken, and refuses a
// file whose longitudes and latitudes are swapped.
func review(all osmgraph.Info, picked *selection, rules *rule.Set, roads func() *geo.Index) (osmgraph.Info, error) {
	all.Warnings = slices.Clone(all.Warnings)
	all.MaxSensitivity, all.Limits = rules.DataEdge, rules.Limits
	for i := range picked.sites.Len() {
		all.MaxSensitivity = max(all.MaxSensitivity, picked.sites.Sensitivity(i))
	}
	for i, r := range slices.Concat(rules.Exclude, rules.Sites) {
		info := osmgraph.RuleInfo{Name: r.Name, Selects: rule.Describe(&r), Setback: r.Setback, Matches: picked.objects[i].Count(), PlotOnly: r.PlotOnly}
		kind := "exclusion"
		if i >= len(rules.Exclude) {
			kind, info.Sensitivity = "site", r.Sensitivity
			if r.File == "" { // what the tags miss here they may find beyond the data
				all.MaxSensitivity = max(all.MaxSensitivity, r.Sensitivity)
			}
		}
		all.Rules = append(all.Rules, info)
		if info.Matches == 0 && !r.Optional {
			all.Warn(words.Warnf("rule_matches_nothing", "%s rule %q matches nothing in %s, so it has no effect; check it if such places exist (%s)",
				kind, r.Name, all.Source, info.Selects))
		}
		if kind == "exclusion" {
			all.Warn(withoutEffect(&r))
		}
		warning, err := checkPlacement(roads, &r)
		if err != nil {
			return all, err
		}
		all.Warn(warning)
	}
	if haul := rules.Haul; haul != nil && haul.From.File != "" {
		asRule := rule.Rule{UserFile: rule.UserFile{File: haul.From.File}, Features: make([]rule.Feature, len(haul.Demand))}
		for i, d := range haul.Demand {
			asRule.Features[i].Geometry = d.Geometry
		}
		warning, err := checkPlacement(roads, &asRule)
		if err != nil {
			return all, err
		}
		all.Warn(warning)
	}
	all.Counts.BrokenAreas = len(picked.faults)
	return all, nil
}

// withoutEffect warns of the features of an exclusion's file that have neither an area nor a setback.
func withoutEffect(r *rule.Rule) words.Warning {
	count := 0
	for _, f := range r.Features {
		if f.Geometry.Dimensions() < 2 && r.SetbackOf(f) == 0 {
			count++
		}
	}
	if count == 0 {
		return words.Warning{}
	}
	return words.Warnf("features_without_setback", "%s: %d of its %d features are points or lines with no setback, so they keep no ground clear; give the rule %q a setback",
		filepath.Base(r.File), count, len(r.Features), r.Name)
}

// farFromRoads is the distance past which a user's feature is taken to belong to some other place.
const farFromRoads = 50_000

// checkPlacement refuses a user's file whose features fit the roads only with longitude and
// latitude swapped, and warns of one that does not fit them at all.
func checkPlacement(roads func() *geo.Index, r *rule.Rule) (warning words.Warning, err error) {
	const samples = 1000
	step := len(r.Features)/samples + 1
	tried, near, nearSwapped := 0, 0, 0
	for i := 0; i < len(r.Features); i += step {
		tried++
		feature := r.Features[i].Geometry
		if isNear(roads(), feature) {
			near++
		} else if other, ok := shape.Swapped(feature); ok && isNear(roads(), other) {
			nearSwapped++
		}
	}
	switch {
	case nearSwapped > 0 && near == 0:
		return warning, fmt.Errorf("%s: its features lie over %d km from any road, but fit with lon and lat swapped; check the order of the coordinates",
			r.File, farFromRoads/1000)
	case nearSwapped > near:
		return warning, fmt.Errorf("%s: most of its features lie over %d km from any road, but fit with lon and lat swapped; check the order of the coordinates",
			r.File, farFromRoads/1000)
	case nearSwapped > 0:
		return words.Warnf("coordinates_swapped", "%s: %d of %d features checked lie over %d km from any road, but fit with lon and lat swapped; check those rows",
			filepath.Base(r.File), nearSwapped, tried, farFromRoads/1000), nil
	case tried > 0 && near == 0:
		return words.Warnf("file_far_from_roads", "%s: its features lie over %d km from any road; check that the file belongs to this source",
			filepath.Base(r.File), farFromRoads/1000), nil
	}
	return warning, nil
}

func isNear(roads *geo.Index, shape orb.Geometry) bool {
	for line := range geom.Lines(shape) { // one point mostly settles it, and a census area has thousands
		if roads.Any(line[0], farFromRoads) {
			return true
		}
	}
	hit, ok := roads.Nearest(shape)
	return ok && hit.Distance <= farFromRoads || shape.Dimensions() == 2 && len(roads.Touches(shape)) > 0
}
