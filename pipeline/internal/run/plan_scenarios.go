package run

import (
	"cmp"
	"context"
	"maps"
	"reflect"
	"slices"

	"outskirts/internal/checked"
	"outskirts/pipeline/internal/job"
	"outskirts/pipeline/internal/task"
)

// A scenario with the base's rules is solved by the base's solve tasks. One with other rules belongs to a
// variant, and is solved by the task that reads the source.

// A variant is a set of rules that one or more of the job's scenarios have.
type variant struct {
	// of is the job that has the scenarios. It may be the job of an entry that overrides keys.
	of *job.Job
	// scenarios are indexes into of.Scenarios. goals are the distinct settings of those scenarios.
	scenarios []int
	goals     []job.Settings
	// bases are the entries that have that job. entries[i] is a copy of bases[i] with the variant's rules.
	entries, bases []*entry
}

// variants returns the job's variants. An entry of a variant is active only if one of its outcomes may still have to be
// computed.
func (p *Planner) variants(ctx context.Context, entries []*entry) (all []*variant, _ error) {
	for k, e := range entries {
		if slices.ContainsFunc(entries[:k], func(earlier *entry) bool { return earlier.job == e.job }) {
			continue
		}
		byRules := map[string]*variant{}
		for i, s := range e.job.Scenarios {
			if !s.OwnGraphs {
				continue
			}
			key := checked.Key(s.Job.Rules)
			if byRules[key] == nil {
				byRules[key] = newVariant(e.job, s.Job, entries)
				all = append(all, byRules[key])
			}
			v := byRules[key]
			v.scenarios, v.goals = append(v.scenarios, i), withGoal(v.goals, s.Settings)
		}
	}
	for _, v := range all {
		// This planner is never forced, or it would convert again the files that the variant shares with the base.
		q := &Planner{Version: p.Version, Out: p.Out, Env: p.Env, converter: p.converter}
		if err := cmp.Or(q.hashInputs(ctx, v.entries), q.findHeights(ctx, v.entries)); err != nil {
			return nil, err
		}
		for i, e := range v.entries {
			known, lacking := p.knownOutcomes(e, v.goals)
			e.active = e.active && (lacking || len(known) == 0 && v.bases[i].needsReading())
		}
		if err := q.convert(ctx, v.entries); err != nil {
			return nil, err
		}
		p.copies, p.tiles, p.tilesUnknown = append(p.copies, q.copies...), append(p.tiles, q.tiles...), p.tilesUnknown || q.tilesUnknown
	}
	return all, nil
}

// newVariant returns a variant with the rules of one of a job's scenarios, for the entries that have that job.
func newVariant(of, scenario *job.Job, entries []*entry) *variant {
	v := &variant{of: of}
	for _, e := range entries {
		if e.job == of {
			own := &entry{spec: e.spec, job: scenario, local: e.local, active: e.active, failure: e.failure, record: manifestEntry{ID: e.record.ID, Members: e.record.Members}}
			v.entries, v.bases = append(v.entries, own), append(v.bases, e)
		}
	}
	return v
}

// withGoal adds a scenario's settings to a list, unless the list has settings that give the same outcome.
func withGoal(goals []job.Settings, s job.Settings) []job.Settings {
	key := task.OutcomeKey("", s)
	if slices.ContainsFunc(goals, func(other job.Settings) bool { return task.OutcomeKey("", other) == key }) {
		return goals
	}
	return append(goals, s.ForScenario())
}

// knownOutcomes returns the keys of the outcomes that the folder holds for the regions of a variant's entry, and
// whether a region of this run lacks one.
func (p *Planner) knownOutcomes(e *entry, goals []job.Settings) (known []string, lacking bool) {
	e.list(p.Only)
	for _, r := range e.regions {
		for _, s := range goals {
			if key := task.OutcomeKey(r.GraphKey, s); p.cached[key] != nil {
				known = append(known, key)
			} else if r.lacksGraph() {
				lacking = true
			}
		}
	}
	return known, lacking
}

// roadsKey is the same for rules that can share one read of a source.
func roadsKey(r job.Rules) string {
	return checked.Key(append(slices.Compact(slices.Sorted(slices.Values(r.Roads.Highway))), r.Roads.Crossings))
}

// addVariants finds the variants' entries that need reading, and adds each to the task that reads its source. Where no
// task does, it appends a new one.
func (p *Planner) addVariants(tasks []task.Task, variants []*variant) []task.Task {
	for _, v := range variants {
		for _, e := range v.entries {
			if e.needsReading() {
				var t *task.Ingest
				tasks, t = p.taskFor(tasks, e)
				request := e.request(p.Only)
				request.Have, _ = p.knownOutcomes(e, v.goals)
				addToVariant(t, e, v.goals, request)
			}
		}
	}
	return tasks
}

// addToVariant adds an entry's request to the variant of the task that has the entry's rules and the given goals. It
// creates that variant if the task lacks it.
func addToVariant(t *task.Ingest, e *entry, goals []job.Settings, request task.Entry) {
	i := slices.IndexFunc(t.Variants, func(v task.Variant) bool {
		return reflect.DeepEqual(v.Goals, goals) && reflect.DeepEqual(v.Rules, e.rules)
	})
	if i < 0 {
		i, t.Variants = len(t.Variants), append(t.Variants, task.Variant{Rules: e.rules, Goals: goals, Inputs: map[string]string{}})
	}
	v := &t.Variants[i]
	v.Entries = append(v.Entries, request)
	maps.Copy(v.Inputs, e.inputs)
	maps.DeleteFunc(v.Inputs, func(path, _ string) bool { return t.Inputs[path] != "" })
}

// takeOutcomes records what a task has found for its scenarios. If the task has failed, its error goes under
// each of the given keys.
func (p *Planner) takeOutcomes(t task.Task, err error, keys []string) {
	var found task.Outcomes
	if err == nil {
		found, err = t.Outcomes()
	}
	p.lock.Lock()
	defer p.lock.Unlock()
	if maps.Copy(p.fresh, found); err != nil {
		for _, key := range keys {
			p.fresh[key] = task.Outcome{Error: err.Error()}
		}
	}
}

func variantKeys(t *task.Ingest) (keys []string) {
	for _, v := range t.Variants {
		for _, e := range v.Entries {
			if !v.Writes() {
				keys = append(keys, e.Key)
			}
		}
	}
	return keys
}

// A variantGraph identifies a region's graph under a scenario's rules, or says why there is none.
type variantGraph struct{ key, failure string }

// noteVariants records, in each region of an entry, the key of the region's graph in each variant, and any failure. The
// entry's source must have been read.
func (p *Planner) noteVariants(e *entry, variants []*variant) {
	for _, v := range variants {
		if v.of != e.job {
			continue
		}
		own := v.entries[slices.Index(v.bases, e)]
		own.record.Members = e.record.Members
		own.list(p.Only)
		for k := range e.regions {
			r := &e.regions[k]
			if r.variants == nil {
				r.variants = map[int]variantGraph{}
			}
			for _, s := range v.scenarios {
				r.variants[s] = variantGraph{own.regions[k].GraphKey, cmp.Or(own.failure, p.fresh[own.key].Error)}
			}
		}
	}
}

// baseGraph returns the text that identifies the region's own graph in the keys of outcomes.
func (p *Planner) baseGraph(r *Region) string {
	if r.GraphKey == "" && r.Graph != nil { // it comes from a subfolder that no manifest lists
		return p.Version + r.Graph.Sum
	}
	return p.Version + r.GraphKey
}

// sharedGoals returns the settings of the scenarios that use a region's own graph and are not yet solved. The map's
// keys are those of their outcomes.
func (p *Planner) sharedGoals(plan *Plan, r *Region) map[string]job.Settings {
	goals := map[string]job.Settings{}
	for _, s := range plan.termsFor(r.entry).Scenarios {
		if key := task.OutcomeKey(p.baseGraph(r), s.Settings); !s.OwnGraphs && p.cached[key] == nil && p.fresh[key].Brief == nil {
			goals[key] = s.Settings.ForScenario()
		}
	}
	return goals
}

// taskFor returns the task that reads the entry's source with the same roads. If there is none, it appends a task that
// has the entry's rules but no entries yet.
func (p *Planner) taskFor(tasks []task.Task, e *entry) ([]task.Task, *task.Ingest) {
	source := e.local.With(Absolute)
	for _, t := range tasks {
		if slices.Equal(t.Ingest.Source, source) && roadsKey(t.Ingest.Rules) == roadsKey(e.rules) {
			return tasks, t.Ingest
		}
	}
	t := &task.Ingest{Source: source, Name: e.spec.Source.Name(), Rules: e.rules, Inputs: map[string]string{}}
	for _, part := range source.LocalFiles() {
		t.Inputs[part] = e.inputs[part]
	}
	return append(tasks, task.Task{Work: p.Out.Work(), Ingest: t}), t
}
