package task

import (
	"cmp"
	"context"
	"maps"
	"reflect"
	"slices"
	"sync"

	"outskirts/internal/checked"
	"outskirts/internal/work"
	"outskirts/osmgraph/decide"
	"outskirts/osmgraph/rule"
	"outskirts/pipeline/internal/fetch"
	"outskirts/pipeline/internal/job"
)

// A Variant is a further set of rules that an ingest applies to its single read of the source. It must have the same
// roads.highway and roads.crossings as the task's own rules.
//
// If the rules are a scenario's, the graphs are solved in memory and then dropped. If they are a region's own rules,
// the graphs are written.
type Variant struct {
	Rules job.Rules
	// Goals are the settings of the scenarios that have these rules. It is empty if the graphs are to be written.
	Goals []job.Settings
	// Entries are as in an Ingest. For a scenario, their Have lists the keys of the outcomes that are already known.
	Entries []Entry
	// Inputs are as in an Ingest. They leave out the files that the task has too.
	Inputs map[string]string
}

// Writes reports whether the variant's graphs are written. Its listings then follow those of the task's own entries.
func (v Variant) Writes() bool { return len(v.Goals) == 0 }

// An opener applies a variant's rules to a source, and calls use with the lister of its regions.
type opener func(ctx context.Context, v Variant, use func(lister) error) error

// run opens the variant, and checks afterwards that its files have not changed.
func (v Variant) run(ctx context.Context, open opener, hasher *fetch.Hasher, use func(lister) error) error {
	err := work.Guard(func() error { return open(ctx, v, use) })
	return cmp.Or(err, hasher.CheckUnchanged(v.Inputs, slices.Sorted(maps.Keys(v.Inputs))...))
}

// failing handles a failure of the task's own rules. If a variant writes the graphs of other regions, the task must go
// on, so failing returns a lister that fails each of the task's own entries. Otherwise it returns the failure as the
// task's error.
func (t *Ingest) failing(failure error) (lister, error) {
	if !slices.ContainsFunc(t.Variants, Variant.Writes) {
		return nil, failure
	}
	return func(context.Context, job.Region) (Listing, error) { return Listing{}, failure }, nil
}

// solveVariants returns the outcomes of the task's variants. It fails only if ctx ends. If there is memory to spare,
// two variants run at once with half the jobs each, so that one uses the cores that the other leaves idle.
func (t *Ingest) solveVariants(ctx context.Context, open opener, jobs int, hasher *fetch.Hasher, progress func(float64)) (Outcomes, error) {
	atOnce := 1
	if work.CanSpare(ctx, int64(ingestMemory(t))) {
		atOnce = min(jobs, 2)
	}
	all, done := Outcomes{}, 0
	var lock sync.Mutex
	return all, work.Each(ctx, len(t.Variants), atOnce, func(i int) error {
		v, found := t.Variants[i], Outcomes{}
		if v.Writes() {
			return nil
		}
		if err := v.run(ctx, open, hasher, func(list lister) error { return v.solve(ctx, list, (jobs+atOnce-1)/atOnce, found) }); err != nil {
			clear(found)
			for _, e := range v.Entries {
				found[e.Key] = Outcome{Error: err.Error()}
			}
		}
		lock.Lock()
		defer lock.Unlock()
		maps.Copy(all, found)
		done++
		progress(float64(done) / float64(len(t.Variants)+1))
		return ctx.Err()
	})
}

// solve adds the variant's outcomes to found. The error of a whole entry goes under the entry's key.
func (v Variant) solve(ctx context.Context, list lister, jobs int, found Outcomes) error {
	var lock sync.Mutex
	var searches []func() error
	for _, e := range v.Entries {
		listing, err := list(ctx, e.Spec)
		if err != nil {
			found[e.Key] = Outcome{Error: err.Error()}
			continue
		}
		for k, r := range listing.Regions {
			graph := checked.NthKey(e.Key, k)
			goals := slices.DeleteFunc(slices.Clone(v.Goals), func(s job.Settings) bool { return slices.Contains(e.Have, OutcomeKey(graph, s)) })
			if len(goals) == 0 || !e.Only.Has(r.Name) {
				continue
			}
			searches = append(searches, func() error {
				outcomes := r.solve(ctx, goals)
				lock.Lock()
				defer lock.Unlock()
				for i, s := range goals {
					found[OutcomeKey(graph, s)] = outcomes[i]
				}
				return nil
			})
		}
	}
	return work.Each(ctx, len(searches), jobs, func(i int) error { return searches[i]() })
}

// solve cuts out the region's graph, and returns an outcome for each goal.
func (r Listed) solve(ctx context.Context, goals []job.Settings) (outcomes []Outcome) {
	err := work.Guard(func() error {
		g, err := r.graph(ctx)
		if err != nil {
			return err
		}
		q := decide.NewSearcher(g)
		for _, s := range goals {
			outcomes = append(outcomes, outcome(ctx, q, g, s))
		}
		return nil
	})
	if err != nil {
		return slices.Repeat([]Outcome{{Error: err.Error()}}, len(goals))
	}
	return outcomes
}

// openVariant is the opener of an extract. The variant reuses the files and the work that it has in common with x,
// unless the rules of x have failed. A variant whose graphs are written reads its files itself, since the graphs must
// hold the warnings from that reading.
func (x *extract) openVariant(ctx context.Context, v Variant, use func(lister) error) error {
	rules := v.Rules
	apply := func(terrain *rule.Terrain) error {
		rules.Terrain = terrain
		own := &extract{task: x.task, given: rules, parent: x, forSearch: !v.Writes()}
		if x.Source != nil && own.forSearch {
			rules.Set = inherit(rules.Set, x.given.Set, x.rules)
		}
		err := own.load(ctx, rules)
		if err == nil {
			err = own.apply(ctx, x.read)
		}
		if err != nil {
			return err
		}
		return use(own.regions)
	}
	if mine, theirs := rules.Terrain, x.given.Terrain; mine != nil && theirs != nil && mine.Copy.Path == theirs.Copy.Path && mine.File == theirs.File {
		return cmp.Or(apply(theirs), theirs.Slopes.Err())
	}
	return withTerrain(rules.Terrain, apply)
}

// inherit returns a copy of rules that reuses file content which is already loaded. loaded is other with the content of
// its files. A file is reused if rules and other name it with the same keys.
func inherit(rules, other rule.Set, loaded *rule.Set) rule.Set {
	shareFeatures := func(own, loaded []rule.Rule) []rule.Rule {
		own = slices.Clone(own)
		for i, r := range own {
			same := func(l rule.Rule) bool {
				return l.MaxSetback == r.MaxSetback && reflect.DeepEqual(l.UserFile, r.UserFile)
			}
			if k := slices.IndexFunc(loaded, same); k >= 0 {
				own[i].Features = loaded[k].Features
			}
		}
		return own
	}
	rules.Sites, rules.Exclude = shareFeatures(rules.Sites, loaded.Sites), shareFeatures(rules.Exclude, loaded.Exclude)
	if rules.Haul != nil && other.Haul != nil && reflect.DeepEqual(rules.Haul.From, other.Haul.From) {
		rules.Haul = new(*rules.Haul)
		rules.Haul.Demand = loaded.Haul.Demand
	}
	if rules.People != nil && other.People != nil && reflect.DeepEqual(rules.People.From, other.People.From) {
		rules.People = new(*rules.People)
		rules.People.Residents = loaded.People.Residents
	}
	if reflect.DeepEqual(rules.Facilities, other.Facilities) {
		rules.Facilities = loaded.Facilities
	}
	return rules
}
