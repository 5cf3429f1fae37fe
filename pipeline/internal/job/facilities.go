package job

import (
	"cmp"
	"fmt"
	"reflect"
	"slices"
	"strings"

	"outskirts/osmgraph/decide"
	"outskirts/osmgraph/measure"
	"outskirts/osmgraph/rule"
)

// The key facilities fills two fields. Settings.Plan holds the keys that only change the search, and Rules.Facilities
// those that the graphs are made with. A job has both fields or neither.

const (
	// fewest is the word that a job writes for [decide.Fewest]. It is also the form in the `job` tag of facilities.new.
	fewest = "fewest"
	// notGiven is the value of facilities.new until a document gives it.
	notGiven = decide.Fewest - 1
)

// readFacilities reads the key facilities into the job's Plan and Facilities.
func (f field) readFacilities(plan reflect.Value, form string) {
	f.job.Facilities = cmp.Or(f.job.Facilities, &rule.Facilities{})
	f.readOver(plan, reflect.ValueOf(decide.Planning{New: notGiven}), form)
}

// newCount reads the number of new facilities.
func (f field) newCount() int64 {
	if strings.EqualFold(f.value.text, fewest) {
		return decide.Fewest
	}
	x, ok := parseNumber(f.value.text)
	if !ok || x < 0 || x > decide.MostNew || x != float64(int64(x)) {
		f.refuse(newForms)
	}
	return int64(x)
}

var newForms = fmt.Sprintf("a whole number from 0 to %d, or %s", decide.MostNew, fewest)

// readExisting replaces the file of existing facilities. --set can change one of its keys.
func (f field) readExisting(e *rule.Existing) {
	if !f.value.partial {
		*e = rule.Existing{}
	}
	if f.value.kind == scalar {
		e.File = f.path()
	} else if f.expect(mapping, "off, or {file: PATH}") {
		f.readKeys(reflect.ValueOf(e).Elem())
	}
}

// facilityFlags returns --facilities and --existing as documents.
func (f Flags) facilityFlags() (documents []document, err error) {
	if f.Facilities != "" {
		count := &value{kind: scalar, text: f.Facilities}
		documents = append(documents, document{origin: "--facilities", root: nested([]string{"facilities", "new"}, count)})
	}
	if f.Existing != "" {
		file := &value{kind: mapping, entries: []entry{{key: "file", value: &value{kind: scalar, text: f.Existing}}}}
		documents = append(documents, document{origin: "--existing", root: nested([]string{"facilities", "existing"}, file)})
		_, err = stat(f.Existing)
	}
	return documents, err
}

// rankingKeys are the keys that do not apply to a plan.
var rankingKeys = []string{"centers", "spacing"}

func (b *builder) givenRankingKeys() []string {
	return slices.DeleteFunc(slices.Clone(rankingKeys), func(key string) bool { return !b.given.has(key) })
}

// finishFacilities fills in the default of facilities.new, and checks the key against the rest of the job.
func (b *builder) finishFacilities() error {
	j, p := b.job, b.job.Plan
	if p == nil {
		return require(j.Objective != decide.MostCovered, "objective",
			"is most_covered, but the job has no facilities; add them, as in facilities: {new: 3, within: 20 km}")
	}
	j.needless = b.givenRankingKeys()
	if i := slices.IndexFunc(j.Regions, Region.isDIMACS); i >= 0 {
		return faultf("facilities", "needs a map to measure haul on, and %s is a DIMACS graph; remove the key, or give an extract", j.Regions[i].Source)
	}
	existing := cmp.Or(j.Facilities, &rule.Facilities{}).Existing
	if existing.File != "" && *p == (decide.Planning{New: notGiven}) {
		p.New = 1
	}
	const addWithin = "add facilities.within, the haul up to which demand counts as covered, such as 20 km"
	hasWithin, hasMean := p.Within.Value > 0, j.MaxMean.Value > 0
	return cmp.Or(
		require(j.Haul != nil, "facilities", "needs haul, but the job has none; add haul: {} to measure it from the homes, or start from a preset"),
		validateFile(existing.UserFile, "facilities.existing", ""),
		require(existing.File != "" || existing.Name == "", "facilities.existing.name", "names a column, but there is no file; add one, or remove it"),
		require(p.New != notGiven, "facilities.new", "is missing; give %s", newForms),
		require(p.New != 0 || existing.File != "" || b.stored, "facilities.new",
			"is 0, which only measures the existing facilities, but there are none; add facilities.existing, or give 1 or more"),
		require(p.MinCovered >= 0 && p.MinCovered <= 1, "facilities.min_covered", "is %g; give a share from 0 to 1, such as 0.9", p.MinCovered),
		require(p.MinCovered == 0 || hasWithin, "facilities.min_covered", "does not say within what haul; "+addWithin),
		require(slices.Contains([]string{"", measure.LeastHaul, decide.MostCovered}, j.Objective), "objective",
			"is %s, which ranks single places and cannot choose facilities together; use farthest, least_haul or most_covered", j.Objective),
		require(j.Objective != decide.MostCovered || hasWithin, "objective", "is most_covered, but the job does not say within what haul; "+addWithin),
		require(p.New != decide.Fewest || p.MinCovered > 0 || hasMean, "facilities.new",
			"is fewest, but there is no limit to meet; add facilities.min_covered with facilities.within, or haul.max_mean"),
		require(j.Objective != "" || p.New == 0 || p.MinCovered > 0 || j.Hauling != measure.Hauling{}, "facilities",
			"needs a limit on haul, or the objective farthest would put them all in the remotest corner; "+
				"add facilities.min_covered, haul.max_mean, haul.max_ratio or haul.max_longest, or set objective to least_haul"),
	)
}

// limitsSetAside returns the keys of the limits that the job gives, but that the plan does not have to meet.
func (s Settings) limitsSetAside() (keys []string) {
	farthest, isFewest, byCover := s.Objective == "", s.Plan.New == decide.Fewest, s.Plan.MinCovered > 0
	byHaul := farthest && !byCover
	for _, l := range []struct {
		key          string
		given, binds bool
	}{
		{"facilities.min_covered", byCover, farthest || isFewest},
		{"haul.max_mean", s.MaxMean.Value > 0, byHaul || isFewest && !byCover},
		{"haul.max_ratio", s.MaxRatio > 0, byHaul},
		{"haul.max_longest", s.MaxLongest.Value > 0, byHaul || s.Objective == measure.LeastHaul},
	} {
		if l.given && !l.binds {
			keys = append(keys, l.key)
		}
	}
	return keys
}

// Notes returns lines for the user that name the keys which have no effect. s holds the settings in force. For stored
// graphs these come from the folder, and may differ from j.Settings.
func (j *Job) Notes(s Settings) (lines []string) {
	if j.Robustness && len(j.Regions) > 0 && len(j.probes()) == 0 {
		lines = append(lines, "note: robustness has nothing to change, since the job has no setback, plot or limit; try --vary with another key")
	}
	if s.Plan == nil {
		return lines
	}
	if keys := s.limitsSetAside(); len(keys) > 0 {
		cause := "the objective " + s.Objective
		if s.Objective == "" {
			cause = "facilities.min_covered"
		}
		lines = append(lines, "note: with "+cause+", the plan is not held to "+strings.Join(keys, " or "))
	}
	if len(j.needless) > 0 {
		lines = append(lines, "note: a plan takes no account of "+strings.Join(j.needless, " or ")+"; facilities.new says how many places it has")
	}
	return lines
}
