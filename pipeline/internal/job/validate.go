package job

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/agnivade/levenshtein"

	"outskirts/osmgraph/measure"
	"outskirts/osmgraph/rule"
	"outskirts/pipeline/internal/gdal"
	"outskirts/pipeline/internal/input"
)

const (
	maxCenters    = 10_000
	maxAdminLevel = 15
	maxTradeoff   = 100
)

// Validate returns the first mistake in the job, as one line that names the key. It does not check that the job has
// regions, or that its files exist.
func (j *Job) Validate() error {
	err := cmp.Or(
		require(j.Output != "", "output", "is empty; name a folder"),
		j.validate(),
		require(j.DataEdge == 0 || input.CheckSensitivity(j.DataEdge) == nil,
			"data_edge", "is %g; give a sensitivity from 1e-75 to 1e75, or 0 to turn the guard off", j.DataEdge),
		validateRoads(j.Roads),
		j.validateRules("sites", j.Sites, validateSite),
		j.validateRules("exclude", j.Exclude, validateExclusion),
		j.validatePeople(),
		j.validateLimits(),
	)
	for i, p := range j.Assess {
		err = cmp.Or(err, p.validate(item("assess", i)))
	}
	for i, r := range j.Regions {
		err = cmp.Or(err, r.validate(item("regions", i)))
	}
	return err
}

func (s Settings) validate() error {
	return cmp.Or(
		oneOf("algorithm", s.Algorithm),
		oneOf("tables", s.Tables),
		require(s.Centers >= 1 && s.Centers <= maxCenters, "centers", "is %d; give a number from 1 to %d", s.Centers, maxCenters),
		distance("spacing", s.Spacing),
		s.Alerts.validate(),
		oneOf("placement", s.Placement),
		oneOf("objective", cmp.Or(s.Objective, Farthest)),
		require(s.Tradeoff >= 0 && s.Tradeoff <= maxTradeoff, "tradeoff", "is %d; give a number of points up to %d, or 0 for none", s.Tradeoff, maxTradeoff),
	)
}

func (j *Job) validateLimits() error {
	const addHaul = "add haul: {} to measure it from the homes"
	key, problem := measure.Check(j.All)
	const largestPlot = 1e8
	err := cmp.Or(
		require(key == "", key, "%s", problem),
		require(j.PlotArea <= largestPlot, "plot.area", "is %g square metres; give at most %.0f ha", j.PlotArea, largestPlot/1e4),
		require(!slices.Contains(j.Measured, measure.ToMainRoad.Name) || len(j.Roads.Main) > 0, "max_main_road", "needs main roads; list some of roads.highway in roads.main"),
		require(!j.PresumeHomes || indexOf(j.Sites, presumedHome) < 0, child("sites", presumedHome), "is the class of the homes that presume_homes adds; choose another name"),
	)
	h := j.Haul
	if h == nil {
		return cmp.Or(err,
			require(j.Objective != measure.LeastHaul, "objective", "is least_haul, but the job has no haul; "+addHaul),
			require(j.Tradeoff == 0, "tradeoff", "weighs score against haul, but the job has no haul; "+addHaul))
	}
	return cmp.Or(err,
		validateOrigin(h.From, "haul.from"),
		oneOf("haul.scope", h.Scope),
		require(h.MinServed >= 0 && h.MinServed <= 1, "haul.min_served", "is %g; give a share from 0 to 1, such as 0.5", h.MinServed),
		oneOf("haul.by", h.Unit()),
		validateSpeeds(h.Speeds, j.Roads.Highway),
	)
}

func validateOrigin(o rule.Origin, key string) error {
	return cmp.Or(
		require(o.Amount == "" || o.Raster == "" && !gdal.IsRaster(o.File), key+".amount", "names a column, but in a raster each cell's value is its amount; remove it"),
		require(o.File != "" || o.Amount == "", key, "has an amount but no file; add the file"),
		validateFile(o.UserFile, key, o.Raster),
	)
}

func validateRoads(r rule.Roads) error {
	listed := func(key string, classes []string) error {
		for i, class := range classes {
			if !slices.Contains(r.Highway, class) {
				return faultf(item(key, i), "is %.60q, which roads.highway does not list; add it there or remove it here", class)
			}
		}
		return nil
	}
	return cmp.Or(
		listed("roads.candidates", r.Candidates),
		listed("roads.main", r.Main),
		require(len(r.Highway) > 0, "roads.highway", "is empty; list the highway values that are roads"),
		require(!slices.Contains(r.Highway, "*"), "roads.highway", `cannot hold "*"; list the highway values that are roads`),
		validateTags("roads.except", r.Except),
		oneOf("roads.crossings", r.Crossings),
		distance("roads.min_network", r.MinNetwork),
	)
}

// validateRules checks the rules, and calls each by its name in messages, as in sites.school. Rules that
// came from a list have already been checked under their numbers, when the list was read.
func (j *Job) validateRules(list string, rules []rule.Rule, validateKind func(rule.Rule, string) error) error {
	for _, r := range rules {
		key := child(list, r.Name)
		if !selects(r) {
			return faultf(key, "is no known rule; %s; a new rule needs tags or a file", j.suggestRule(list, r.Name, rules))
		}
		if err := cmp.Or(validateKind(r, key), validateRule(r, key)); err != nil {
			return err
		}
	}
	return nil
}

func validateRule(r rule.Rule, key string) error {
	const onlyTags = "applies to tags, not to a file; remove it"
	byTags := r.File == "" && r.Raster == ""
	return cmp.Or(
		require(selects(r), key, "has neither tags nor file; give one of them"),
		require(len(r.Tags) == 0 || byTags, key, "has both tags and file; make it two rules"),
		require(len(r.Except) == 0 || byTags, key+".except", onlyTags),
		require(r.ExceptInside == nil || byTags, key+".except_inside", onlyTags),
		validateFile(r.UserFile, key, r.Raster),
		validateThresholds(r.Thresholds, key, r.Raster),
		validateTags(key+".tags", r.Tags),
		validateTags(key+".except", r.Except),
		validateInside(r.ExceptInside, key+".except_inside"),
		distance(key+".setback", r.Setback),
	)
}

func validateInside(in *rule.Inside, key string) error {
	if in == nil {
		return nil
	}
	return cmp.Or(
		require(len(in.Tags) > 0 && len(in.Areas) > 0, key, "needs both tags and areas, such as {tags: {building: yes}, areas: {landuse: quarry}}"),
		validateTags(key+".tags", in.Tags),
		validateTags(key+".areas", in.Areas),
	)
}

func validateSite(r rule.Rule, key string) error {
	if err := input.CheckSensitivity(r.Sensitivity); err != nil {
		return faultf(key+".sensitivity", "%v", err)
	}
	return cmp.Or(
		require(r.Raster == "", key+".raster", "gives no sites; move the rule to exclude, or to haul.from if it is a population"),
		require(!r.PlotOnly, key+".plot_only", "is for exclusions; remove it, or move the rule to exclude"),
		require(r.Name != "data_edge", key+".name", "cannot be data_edge, the class of the sites assumed beyond the data; choose another"),
	)
}

const noSensitivity = "has no meaning in an exclusion; remove it, or move the rule to sites"

func validateExclusion(r rule.Rule, key string) error {
	return require(r.Sensitivity == 0, key+".sensitivity", noSensitivity)
}

func validateTags(key string, tags map[string][]string) error {
	for _, tag := range slices.Sorted(maps.Keys(tags)) {
		if len(tags[tag]) == 0 {
			return faultf(child(key, tag), `has no values; list some, or write "*" for any`)
		}
		if strings.Contains(tag, "=") {
			return faultf(child(key, tag), "is not a tag's key; write key: value, not key=value")
		}
	}
	return nil
}

func (r Region) validate(key string) error {
	return cmp.Or(
		r.Source.validate(key),
		require(r.Boundary == nil || r.Split == nil, key, "has both boundary and split, which gives each district its own boundary; remove one"),
		r.Boundary.validate(key+".boundary"),
		r.Coverage.validate(key+".coverage"),
		r.Split.validate(key+".split"),
	)
}

const areaForms = "none, {relation: ID}, {name: NAME}, {file: PATH} or {bbox: [west, south, east, north]}"

func (a *Area) validate(key string) error {
	if a == nil {
		return nil
	}
	forms := 0
	for _, given := range []bool{a.None, a.Relation != 0, a.Name != "", a.File != "", a.BBox != nil} {
		if given {
			forms++
		}
	}
	if forms != 1 {
		return faultf(key, "needs exactly one form; write %s", areaForms)
	}
	if err := validateFile(a.UserFile, key, ""); err != nil || a.BBox == nil {
		return err
	}
	west, south, east, north := a.BBox[0], a.BBox[1], a.BBox[2], a.BBox[3]
	lon, lat := max(math.Abs(west), math.Abs(east)), max(math.Abs(south), math.Abs(north))
	const order = "give [west, south, east, north] in degrees"
	key += ".bbox"
	return cmp.Or(
		inDegrees(key, lon, lat, order, ""),
		require(south < north, key, "does not have south below north; "+order),
		require(west != east && west-east != 360, key, "has no width; "+order),
	)
}

func (s *Split) validate(key string) error {
	if s == nil {
		return nil
	}
	return cmp.Or(
		require(s.AdminLevel >= 0 && s.AdminLevel <= maxAdminLevel, key+".admin_level", "is %d; give a level from 1 to %d", s.AdminLevel, maxAdminLevel),
		require((s.AdminLevel != 0) != (s.File != ""), key, "needs either an admin_level from 1 or a file; give exactly one"),
		validateFile(s.UserFile, key, ""),
		require(s.Name == "" || s.File != "", key+".name", "names a property of a file, but there is no file; remove it"),
	)
}

// require returns a fault about the key unless the condition holds.
func require(holds bool, key, format string, args ...any) error {
	if holds {
		return nil
	}
	return faultf(key, format, args...)
}

// inDegrees checks the absolute values of a longitude and a latitude. Its message ends with the advice,
// followed by ifProjected if the numbers look like projected coordinates.
func inDegrees(key string, lon, lat float64, advice, ifProjected string) error {
	switch {
	case lon <= 180 && lat <= 90:
		return nil
	case lon <= 90 && lat <= 180:
		return faultf(key, "has a latitude beyond 90, but fits with lon and lat swapped; %s", advice)
	case max(lon, lat) > 360:
		return faultf(key, "looks like projected coordinates; %s%s", advice, ifProjected)
	}
	return faultf(key, "is out of range; %s", advice)
}

func distance(key string, metres float64) error {
	return require(metres >= 0 && !math.IsInf(metres, 0), key, "is %g; give a finite number of metres, 0 or more", metres)
}

func oneOf(key, value string) error {
	if slices.Contains(choices(key), value) {
		return nil
	}
	return faultf(key, "%s is unknown; %s", quote(value), suggest(value, choices(key)))
}

// suggest returns a hint for a word that is not among the choices. It lists them all, and first names the most similar
// one if that is close enough.
func suggest(word string, choices []string) string {
	if best, gap := nearest(word, choices); gap <= max(2, len(best)/2) {
		return fmt.Sprintf("did you mean %q? (valid: %s)", best, strings.Join(choices, ", "))
	}
	return "use one of " + strings.Join(choices, ", ")
}

// nearest returns the choice that is most like a word, and about how many letters they differ by.
func nearest(word string, choices []string) (string, int) {
	word = strings.ToLower(word[:min(len(word), 60)])
	gap := func(choice string) int {
		if len(word) >= 3 && (strings.HasPrefix(choice, word) || strings.HasPrefix(word, choice)) {
			return min(2, levenshtein.ComputeDistance(word, choice))
		}
		return levenshtein.ComputeDistance(word, choice)
	}
	best := slices.MinFunc(choices, func(a, b string) int { return gap(a) - gap(b) })
	return best, gap(best)
}

// quote shows a user's text in a message. A URL may hold credentials, and is not shown.
func quote(text string) string {
	if strings.Contains(text, "://") {
		return "(a URL)"
	}
	return fmt.Sprintf("%.60q", text)
}
