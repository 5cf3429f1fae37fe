package run

import (
	"cmp"
	"maps"
	"slices"

	"outskirts/internal/checked"
	"outskirts/pipeline/internal/job"
	"outskirts/pipeline/internal/result"
	"outskirts/pipeline/internal/task"
)

// A scenarioRecord is one of the job's scenarios. It is kept so that the folder can be solved without the job.
type scenarioRecord struct {
	job.Scenario
	// Layouts is nil if the scenario has the layouts of the base, which is the job without any scenario's changes.
	Layouts []result.Layout `json:"layouts,omitempty"`
}

// An outcome is the result of one scenario in one region, as the folder keeps it. Results of scenarios are cached only
// here, in the manifest.
type outcome struct {
	Scenario string `json:"scenario"`
	RegionID string `json:"region_id"`
	Error    string `json:"error,omitempty"`
	// Brief is the last good result, and Key is a hash of everything that this result depends on.
	Brief *result.Brief `json:"brief,omitempty"`
	Key   string        `json:"key,omitempty"`
	// Beside is a hash of the scenario's settings and of the base's graph, taken when a run of the job last found Brief
	// to be up to date. A run on stored graphs does not know the scenario's rules, so it checks Beside instead of Key.
	Beside string `json:"beside,omitempty"`

	stale, reused bool
}

// scenariosKey returns a hash that changes whenever the scenarios or their outcomes do.
func (m *Manifest) scenariosKey() string {
	return checked.Key(allScenarios(m.Scenarios, m.Entries)) + checked.Key(m.Outcomes)
}

// allScenarios returns the job's scenarios, followed by those of the entries that have their own.
func allScenarios(shared []scenarioRecord, entries []manifestEntry) []scenarioRecord {
	for _, e := range entries {
		if e.Own != nil {
			shared = slices.Concat(shared, e.Own.Scenarios)
		}
	}
	return shared
}

func scenarioRecords(j *job.Job) (records []scenarioRecord) {
	for _, s := range j.Scenarios {
		record := scenarioRecord{Scenario: s}
		for _, spec := range j.Regions {
			if l := layoutOf(s.Job, spec); s.OwnGraphs && !slices.ContainsFunc(record.Layouts, func(other result.Layout) bool { return other.OSM == l.OSM }) {
				record.Layouts = append(record.Layouts, l)
			}
		}
		records = append(records, record)
	}
	return records
}

func layoutOf(j *job.Job, spec job.Region) result.Layout {
	if spec.Source.IsDIMACS() {
		return result.Layout{}
	}
	return result.Layout{OSM: true, Limits: j.Limits, Haul: j.Haul.Unit(), Assess: len(j.Assess) > 0}
}

// overStored returns the terms that a folder has stored, changed as the flags of this run ask.
func (p *Planner) overStored(m terms) (terms, error) {
	var stored []job.Scenario
	layouts := map[string][]result.Layout{}
	for _, s := range m.Scenarios {
		stored, layouts[s.Name] = append(stored, s.Scenario), s.Layouts
	}
	settings, all, err := p.Flags.OverStored(m.Settings, stored)
	records := make([]scenarioRecord, len(all))
	for i, s := range all {
		if records[i].Scenario = s; s.OwnGraphs {
			records[i].Layouts = layouts[s.Name]
		}
	}
	return terms{settings, records}, err
}

// recall loads the outcomes of earlier runs and, unless the run is forced, caches their results. If two outcomes are
// for the same scenario and region, SettleScenarios uses the first.
func (p *Planner) recall(earlier []outcome) {
	p.earlier, p.cached, p.fresh = earlier, map[string]*result.Brief{}, task.Outcomes{}
	for _, o := range earlier {
		if !p.Force && o.Brief != nil {
			p.cached[o.Key] = o.Brief
		}
	}
}

// A place is a scenario's name and a region's ID.
type place struct{ scenario, region string }

// SettleScenarios gives each scenario of the plan its outcome in each region.
func (p *Planner) SettleScenarios(plan *Plan) {
	last := map[place]outcome{}
	for _, o := range slices.Backward(p.earlier) {
		last[place{o.Scenario, o.RegionID}] = o
	}
	inPlan := map[string]bool{}
	plan.outcomes = map[place]outcome{}
	for k := range plan.Regions {
		r := &plan.Regions[k]
		inPlan[r.ID] = true
		for i, s := range plan.termsFor(r.entry).Scenarios {
			at := place{s.Name, r.ID}
			if o := p.settle(plan, i, r, last[at]); o.Brief != nil || o.Error != "" {
				o.Scenario, o.RegionID = s.Name, r.ID
				plan.outcomes[at] = o
			}
			delete(last, at)
		}
	}
	// Outcomes for regions or scenarios that this run has left out stay in the folder, and are marked stale.
	remembered := allScenarios(plan.remembered.Scenarios, plan.Entries)
	for at, o := range last {
		if (inPlan[o.RegionID] || plan.Partial) && slices.ContainsFunc(remembered, func(s scenarioRecord) bool { return s.Name == o.Scenario }) {
			o.stale = true
			plan.outcomes[at] = o
		}
	}
}

// sortedOutcomes returns the plan's outcomes for the manifest.
func (plan *Plan) sortedOutcomes() []outcome {
	return slices.SortedFunc(maps.Values(plan.outcomes), func(a, b outcome) int {
		return cmp.Or(cmp.Compare(a.Scenario, b.Scenario), cmp.Compare(a.RegionID, b.RegionID))
	})
}

// settle returns the outcome of a region's i-th scenario. That is a cached result that is still up to date, or else one
// from this run. If there is neither, it returns last, the scenario's previous outcome, and marks its result as stale.
func (p *Planner) settle(plan *Plan, i int, r *Region, last outcome) outcome {
	s, onStored := plan.termsFor(r.entry).Scenarios[i], len(p.Job.Regions) == 0
	beside := task.OutcomeKey(p.baseGraph(r), s.Settings)
	key, failure, known := beside, r.IngestError, p.cached[beside]
	switch {
	case s.OwnGraphs && !onStored:
		key, failure = task.OutcomeKey(r.variants[i].key, s.Settings), cmp.Or(failure, r.variants[i].failure)
		known = p.cached[key]
	case s.OwnGraphs && last.Beside == beside:
		key, known = last.Key, last.Brief
	case s.OwnGraphs && last.Beside == "" && last.Error != "":
		failure, known = cmp.Or(failure, last.Error), nil
	case s.OwnGraphs:
		failure, known = cmp.Or(failure, "it changes the rules, and the folder has no result of it for these settings; run the job on its source"), nil
	case known == nil && r.Graph == nil:
		failure = r.Failure()
	}
	if known != nil && r.IngestError == "" {
		return outcome{Brief: known, Key: key, Beside: beside, reused: true}
	}
	failure = cmp.Or(failure, p.fresh[key].Error)
	if found := p.fresh[key].Brief; found != nil && failure == "" {
		return outcome{Brief: found, Key: key, Beside: beside}
	}
	if last.stale = last.Brief != nil; !r.Skipped {
		last.Error = failure
	}
	if !onStored {
		last.Beside = ""
	}
	return last
}

// DescribeScenarios describes the plan's scenarios and their outcomes in the given regions. It reads only the names and
// the IDs of the regions, and takes the layouts from the entries.
func (plan *Plan) DescribeScenarios(regions []result.Region, entries []manifestEntry) (all []result.Scenario) {
	// A scenario may differ between entries. It gets its label from the first terms in which it changes something.
	add := func(t *terms, layout *result.Layout) {
		for _, s := range t.Scenarios {
			i := slices.IndexFunc(all, func(known result.Scenario) bool { return known.Name == s.Name })
			if i < 0 {
				i, all = len(all), append(all, result.Scenario{ScenarioLabel: s.ScenarioLabel, Regions: []result.ScenarioRegion{}, Settings: s.Settings})
			} else if len(all[i].Changes) == 0 && len(s.Changes) > 0 {
				all[i].ScenarioLabel = s.ScenarioLabel
			}
			layouts := s.Layouts
			if !s.OwnGraphs && layout != nil {
				layouts = []result.Layout{*layout}
			}
			for _, l := range layouts {
				l.Settings = &s.Settings
				all[i].Layouts = append(all[i].Layouts, l)
			}
		}
	}
	for _, e := range entries {
		if e.Layout != nil {
			add(plan.termsFor(e.ID), e.Layout)
		}
	}
	applying := map[string]*terms{}
	for _, r := range plan.Regions {
		applying[r.ID] = plan.termsFor(r.entry)
	}
	for _, r := range regions {
		add(cmp.Or(applying[r.ID], &plan.terms), nil)
	}
	for i := range all {
		s := &all[i]
		s.Labels = map[string]*job.ScenarioLabel{}
		for _, r := range regions {
			t := cmp.Or(applying[r.ID], &plan.terms)
			k := slices.IndexFunc(t.Scenarios, func(own scenarioRecord) bool { return own.Name == s.Name })
			if s.Labels[r.ID] = nil; k < 0 {
				continue
			}
			label := &t.Scenarios[k].ScenarioLabel
			s.Labels[r.ID] = label
			if o, found := plan.outcomes[place{s.Name, r.ID}]; found {
				there := o.describe(r)
				if !slices.Equal(label.Changes, s.Changes) {
					there.Description, there.Changes = label.Description, label.Changes
				}
				s.Regions = append(s.Regions, there)
			}
		}
	}
	return all
}

func (o outcome) describe(r result.Region) result.ScenarioRegion {
	d := result.ScenarioRegion{Name: r.Name, ID: r.ID, Status: result.Failed, Error: o.Error, Reused: o.reused, Stale: o.stale && o.Brief != nil}
	if o.Brief == nil {
		return d
	}
	d.Brief = new(*o.Brief)
	d.Centers = slices.Clone(d.Centers)
	for i := range d.Centers {
		d.Centers[i].RegionID, d.Centers[i].Stale = r.ID, o.stale
	}
	if o.Error == "" && d.Found() {
		d.Status = result.Solved
	} else if o.Error == "" {
		d.Status = result.NoCandidate
	}
	return d
}
