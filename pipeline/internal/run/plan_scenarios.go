package run

import (
	"cmp"
	"context"
	"maps"
	"slices"

	"outskirts/internal/checked"
	"outskirts/pipeline/internal/fetch"
	"outskirts/pipeline/internal/job"
	"outskirts/pipeline/internal/task"
)

// A scenario with the base's rules is solved by the base's solve tasks. One with other rules belongs to a
// variant, and is solved by the task that reads the source.

// A variant is a set of rules that one or more of the job's scenarios have.
type variant struct {
	// planner hashes and converts the files of these rules. It is never forced, or it would convert again
	// the files that they share with the base.
	planner *Planner
	// scenarios are indexes into the job's, and goals their distinct settings.
	scenarios []int
	goals     []job.Settings
	// entries has a copy of each of the job's entries, under these rules.
	entries []*entry
}

// variants returns the job's variants. An entry of theirs is active only if it lacks an outcome.
func (p *Planner) variants(ctx context.Context, entries []*entry) (all []*variant, _ error) {
	byRules := map[string]*variant{}
	for i, s := range p.Job.Scenarios {
		if !s.OwnGraphs {
			continue
		}
		key := checked.Key(s.Job.Rules)
		if byRules[key] == nil {
			byRules[key] = &variant{planner: &Planner{Job: s.Job, Version: p.Version, Out: p.Out, Env: p.Env, converter: p.converter}}
			all = append(all, byRules[key])
		}
		v := byRules[key]
		v.scenarios, v.goals = append(v.scenarios, i), withGoal(v.goals, s.Settings)
	}
	for _, v := range all {
		q := v.planner
		for _, e := range entries {
			v.entries = append(v.entries, &entry{spec: e.spec, path: e.path, active: e.active, failure: e.failure, record: manifestEntry{ID: e.record.ID, Members: e.record.Members}})
		}
		if err := cmp.Or(q.hashInputs(ctx, v.entries), q.findHeights(ctx, v.entries)); err != nil {
			return nil, err
		}
		for i, e := range v.entries {
			known, lacking := p.knownOutcomes(e, v.goals)
			e.active = e.active && (lacking || len(known) == 0 && entries[i].needsReading())
		}
		if err := q.convert(ctx, v.entries); err != nil {
			return nil, err
		}
		p.copies, p.tiles, p.tilesUnknown = append(p.copies, q.copies...), append(p.tiles, q.tiles...), p.tilesUnknown || q.tilesUnknown
	}
	return all, nil
}

// withGoal adds a scenario's settings to a list, unless it has the like.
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

// addVariants adds the variants' entries that are due to the tasks that read their sources, or to new tasks
// after those.
func (p *Planner) addVariants(tasks []task.Task, variants []*variant) []task.Task {
	for _, v := range variants {
		place := map[string]int{} // by source, of this variant among its task's
		for _, e := range v.entries {
			if !e.needsReading() {
				continue
			}
			path := Absolute(e.path)
			i := slices.IndexFunc(tasks, func(t task.Task) bool {
				return t.Ingest.Source == path && roadsKey(t.Ingest.Rules) == roadsKey(e.rules)
			})
			if i < 0 {
				i, tasks = len(tasks), append(tasks, p.ingestTask(e))
				for _, part := range fetch.SourceFiles(path) {
					tasks[i].Ingest.Inputs[part] = e.inputs[part]
				}
			}
			t := tasks[i].Ingest
			if _, added := place[path]; !added {
				place[path], t.Variants = len(t.Variants), append(t.Variants, task.Variant{Rules: e.rules, Goals: v.goals, Inputs: map[string]string{}})
			}
			request, own := e.request(p.Only), &t.Variants[place[path]]
			request.Have, _ = p.knownOutcomes(e, v.goals)
			own.Entries = append(own.Entries, request)
			maps.Copy(own.Inputs, e.inputs)
			maps.DeleteFunc(own.Inputs, func(path, _ string) bool { return t.Inputs[path] != "" })
		}
	}
	return tasks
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
			keys = append(keys, e.Key)
		}
	}
	return keys
}

// A variantGraph identifies a region's graph under a scenario's rules, or says why there is none.
type variantGraph struct{ key, failure string }

// noteVariants tells the regions of the job's i-th entry, whose source has been read, of their graphs in each variant.
func (p *Planner) noteVariants(e *entry, i int, variants []*variant) {
	for _, v := range variants {
		own := v.entries[i]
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

// baseGraph identifies the region's graph in the keys of outcomes.
func (p *Planner) baseGraph(r *Region) string {
	if r.GraphKey == "" && r.Graph != nil { // it comes from a subfolder that no manifest lists
		return p.Version + r.Graph.Sum
	}
	return p.Version + r.GraphKey
}

// sharedGoals returns, by the keys of their outcomes, the settings that remain to be solved on a region's own graph.
func (p *Planner) sharedGoals(plan *Plan, r *Region) map[string]job.Settings {
	goals := map[string]job.Settings{}
	for _, s := range plan.scenarios {
		if key := task.OutcomeKey(p.baseGraph(r), s.Settings); !s.OwnGraphs && p.cached[key] == nil && p.fresh[key].Brief == nil {
			goals[key] = s.Settings.ForScenario()
		}
	}
	return goals
}

// ingestTask returns a task without entries that reads an entry's source under its rules.
func (p *Planner) ingestTask(e *entry) task.Task {
	return task.Task{Work: p.Out.Work(), Ingest: &task.Ingest{
		Source: Absolute(e.path), Name: fetch.SourceName(e.spec.Source), Rules: e.rules, Inputs: map[string]string{},
	}}
}
