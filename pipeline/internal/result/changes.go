package result

import (
	"cmp"
	"math"
	"slices"
	"time"

	"outskirts/pipeline/internal/job"
)

// The kinds of change. A region that differs in several ways has the first kind that applies.
const (
	NewlyFailed       = "newly_failed"
	Added             = "added"
	Dropped           = "dropped"
	Recovered         = "recovered"
	LostCandidates    = "lost_candidates"
	GainedCandidates  = "gained_candidates"
	PlanChanged       = "plan_changed"
	Moved             = "moved"
	Rescored          = "rescored"
	HaulChanged       = "haul_changed"
	FiguresChanged    = "figures_changed"
	ShortlistChanged  = "shortlist_changed"
	VerdictsChanged   = "verdicts_changed"
	PlacesChanged     = "places_changed"
	CandidatesChanged = "candidates_changed"
	TradeoffChanged   = "tradeoff_changed"
	Renamed           = "renamed"
)

// A Change says how a region differs from the previous run. A Change without a Name holds the verdicts on the places
// that lie in no region.
type Change struct {
	Name string `json:"name"`
	ID   string `json:"region_id"`
	Kind string `json:"kind"`
	// Material says that the change reaches one of the thresholds in the job's alerts. Since is set if it reaches one
	// only when added to earlier changes. The Change then compares the result with that of the run that started at
	// Since.
	Material bool      `json:"material"`
	Since    time.Time `json:"since,omitzero"`
	// PreviousName is "" unless the region was renamed.
	PreviousName string `json:"previous_name,omitempty"`
	// Shift compares the best centers. It is nil unless both runs have a center, and also nil if both have a plan.
	*Shift
	// Plan is nil unless both runs have a plan, and the two differ.
	Plan *PlanChange `json:"plan,omitempty"`
	ShortlistChange
	// CandidatesShift is nil unless the length of the candidates differs.
	*CandidatesShift
	// Tradeoff says that the points of the trade-off differ.
	Tradeoff bool            `json:"tradeoff_changed,omitempty"`
	Verdicts []VerdictChange `json:"verdicts,omitempty"`
	Places   []PlaceShift    `json:"places,omitempty"`
	// Causes are the inputs that differ. CausesUnknown says that there may be more, because one of the
	// results has no provenance.
	Causes        []Cause `json:"causes,omitempty"`
	CausesUnknown bool    `json:"causes_unknown,omitempty"`
}

// A CandidatesShift compares the total length of the candidates in two runs.
type CandidatesShift struct {
	PreviousCandidates float64 `json:"previous_candidates_m"`
	CandidatesChange   float64 `json:"candidates_change_m"`
}

// CompareWith records how the run differs from the one before it. Both runs must have their Assessed filled in. A
// region that failed in the earlier run should hold its last good answer, which is compared in place of the missing
// one.
//
// A failure is not a material change, because it leaves the result as it was. For the same reason, a recovery that
// gives that same result is not material either.
func (run *Run) CompareWith(before *Run) {
	// The list has a change for each region of this run, then one for each dropped region, and a last one for the
	// places that lie in no region.
	changes := make([]Change, len(run.Regions))
	earlier, changeOf := make([]*Region, len(run.Regions)), SameRegions(identities(before), identities(run))
	for k, i := range changeOf {
		if was := &before.Regions[k]; i >= 0 {
			earlier[i] = was
		} else if was.Answer != nil { // one without a result may have been a placeholder for a source's regions
			changeOf[k], changes = len(changes), append(changes, Change{Name: was.Name, ID: was.ID, Kind: Dropped, Material: true})
		}
	}
	var outside Change
	for i := range run.Regions {
		changes[i] = compareRegion(earlier[i], &run.Regions[i], before, run)
		outside.addCauses(&changes[i])
	}
	changes = append(changes, outside)

	verdictsKnown := len(before.Assessed) > 0 || !slices.ContainsFunc(before.Regions, hasPlaces)
	if verdictsKnown {
		holderBefore, holder := before.holders(), run.holders()
		pairPlaces(before.Assessed, run.Assessed, func(was, is *Assessed) {
			at := len(changes) - 1
			if i, held := holder(is); held {
				at = i
			} else if k, held := holderBefore(was); held {
				at = changeOf[k]
			}
			changes[at].comparePlace(was, is, run.Settings.Alerts.Percent)
		})
	}

	run.Previous, run.NotCompared = before.Started, nil
	for i, r := range run.Regions {
		changes[i].Kind = changes[i].kind(earlier[i], r.Status)
		if !r.Current() && changes[i].Kind != NewlyFailed || !verdictsKnown && hasPlaces(r) {
			run.NotCompared = append(run.NotCompared, r.Name)
		}
	}
	last := &changes[len(changes)-1]
	last.Kind = last.kind(&Region{}, "")
	run.Changes = slices.DeleteFunc(changes, func(c Change) bool { return c.Kind == "" })
	run.Material = slices.ContainsFunc(run.Changes, func(c Change) bool { return c.Material })
}

// compareRegion compares everything except the assessed places. Unless the change is material, it also carries the
// region's baseline over to the new run. was is nil for a new region.
func compareRegion(was, is *Region, before, run *Run) Change {
	c := Change{Name: is.Name, ID: is.ID}
	if was != nil && was.Name != is.Name {
		c.PreviousName = was.Name
	}
	if was == nil || was.Answer == nil {
		c.Material = is.Current()
		return c
	}
	if is.Current() {
		c.weigh(was.Answer, is.Answer, was.Baseline, run.Settings.Alerts)
		c.findCauses(was, is, before.Version, run.Version)
	}
	if !c.Material {
		is.Baseline = cmp.Or(was.Baseline, &Baseline{before.Started, was.Answer})
	}
	return c
}

func identities(run *Run) (all []Identity) {
	for _, r := range run.Regions {
		all = append(all, Identity{r.Name, r.ID})
	}
	return all
}

func hasPlaces(r Region) bool { return r.Answer != nil && r.AssessedCount > 0 }

// holders returns a function that finds the index of the region that holds a place. The function accepts a nil place,
// and reports that no region holds it.
func (run *Run) holders() func(*Assessed) (int, bool) {
	index := map[Identity]int{}
	for i, r := range slices.Backward(run.Regions) {
		if r.Answer != nil {
			index[Identity{r.Graph.Name, r.ID}], index[Identity{Name: r.Graph.Name}] = i, i
		}
	}
	return func(a *Assessed) (int, bool) {
		if a == nil {
			return 0, false
		}
		i, held := index[Identity{a.Region, a.RegionID}]
		return i, held
	}
}

func (c *Change) compareAnswers(before, now *Answer, alerts job.Alerts) {
	c.ShortlistChange = compareShortlists(before.Centers, now.Centers, alerts.Distance)
	c.Tradeoff = compareShortlists(before.Tradeoff, now.Tradeoff, 0).count() > 0
	if before.Plan != nil && now.Plan != nil {
		c.Plan = comparePlans(before.Plan, now.Plan, c.count() > 0, alerts.Distance)
		c.Tradeoff = !slices.EqualFunc(before.Plan.Tradeoff, now.Plan.Tradeoff, sameStep)
	} else if len(before.Centers) > 0 && len(now.Centers) > 0 {
		c.Shift = shift(before.Centers[0], now.Centers[0])
	}
	least := leastChange * before.Candidates
	if now.Graph.OSM {
		least = max(least, leastMove)
	}
	if change := now.Candidates - before.Candidates; math.Abs(change) > least {
		c.CandidatesShift = &CandidatesShift{before.Candidates, change}
	}
	c.Material = before.Found() != now.Found() || c.exceeds(alerts)
}

// findCauses lists the inputs that differ between two results of a region. versionBefore and version are the versions
// of the program that wrote the two runs.
func (c *Change) findCauses(was, is *Region, versionBefore, version string) {
	c.Causes = keyCauses(was.Settings.Keys(), is.Settings.Keys())
	if c.CausesUnknown = was.Provenance == nil || is.Provenance == nil; !c.CausesUnknown {
		c.addCauses(&Change{Causes: is.Provenance.causesSince(was.Provenance)})
		if was.Provenance.Version != is.Provenance.Version {
			versionBefore, version = was.Provenance.Version, is.Provenance.Version
		}
	}
	if versionBefore != version {
		c.Causes = append(c.Causes, Cause{VersionCause, "outskirts", versionBefore, version})
	}
}

func (c *Change) addCauses(other *Change) {
	c.CausesUnknown = c.CausesUnknown || other.CausesUnknown
	for _, cause := range other.Causes {
		if !slices.Contains(c.Causes, cause) {
			c.Causes = append(c.Causes, cause)
		}
	}
}

// kind returns the first kind of change that applies, or "" if nothing differs. was is nil for a new region.
func (c *Change) kind(was *Region, status string) string {
	switch {
	case status == Failed && (was == nil || was.Status != Failed):
		return NewlyFailed
	case was == nil:
		return Added
	case was.Status == Failed && status != Failed:
		return Recovered
	case was.Status == Solved && status == NoCandidate:
		return LostCandidates
	case was.Status == NoCandidate && status == Solved:
		return GainedCandidates
	case c.Plan != nil:
		return PlanChanged
	case c.Shift != nil && c.moved():
		return Moved
	case c.Shift != nil && c.rescored():
		return Rescored
	case c.Shift != nil && len(c.haul) > 0:
		return HaulChanged
	case c.Shift != nil && len(c.Figures) > 0:
		return FiguresChanged
	case c.count() > 0:
		return ShortlistChanged
	case len(c.Verdicts) > 0:
		return VerdictsChanged
	case len(c.Places) > 0:
		return PlacesChanged
	case c.CandidatesShift != nil:
		return CandidatesChanged
	case c.Tradeoff:
		return TradeoffChanged
	case c.PreviousName != "":
		return Renamed
	}
	return ""
}
