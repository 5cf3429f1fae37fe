package run

import (
	"cmp"
	"context"
	"errors"
	"maps"
	"path/filepath"
	"slices"

	"outskirts/internal/checked"
	"outskirts/internal/work"
	"outskirts/osmgraph/store"
	"outskirts/pipeline/internal/job"
	"outskirts/pipeline/internal/result"
	"outskirts/pipeline/internal/task"
)

// Ingest returns the job's regions, each with its graph or its error.
func (p *Planner) Ingest(ctx context.Context) (Plan, error) {
	entries := p.entries()
	p.recall(p.Old.Outcomes)
	if err := p.download(ctx, entries); err != nil {
		return Plan{}, err
	}
	if err := p.hashInputs(ctx, entries); err != nil {
		return Plan{}, err
	}
	if err := p.findHeights(ctx, entries); err != nil {
		return Plan{}, err
	}
	for _, e := range entries {
		e.record.Members = slices.DeleteFunc(slices.Clone(e.record.Members), p.isForgotten)
		e.list(p.Only)
	}
	if !p.Force {
		if err := p.reuseGraphs(ctx, entries); err != nil {
			return Plan{}, err
		}
	}
	if err := p.convert(ctx, entries); err != nil {
		return Plan{}, err
	}
	variants, err := p.variants(ctx, entries)
	if err != nil {
		return Plan{}, err
	}
	due := slices.DeleteFunc(slices.Clone(entries), func(e *entry) bool { return !e.needsReading() })
	if err := p.readSources(ctx, due, variants); err != nil {
		return Plan{}, err
	}
	if len(variants) > 0 { // an entry that ran out of memory may fit without the variants
		due = slices.DeleteFunc(due, func(e *entry) bool { return !lackedMemory(e.failure) })
		for _, e := range due {
			e.failure = ""
		}
		if err := p.readSources(ctx, due, nil); err != nil {
			return Plan{}, err
		}
	}

	plan := Plan{terms: termsOf(p.Job), own: map[string]*terms{}, Partial: len(p.Only) > 0, Provenances: map[string]*result.Provenance{}}
	maps.Copy(plan.Provenances, p.Old.Provenances)
	plan.remembered = plan.terms
	var entryNames []string
	hidden := false // an entry failed before its regions were known, and --region may name one of them
	for _, e := range entries {
		if e.record.Own = nil; e.job != p.Job {
			e.record.Own = new(termsOf(e.job))
			plan.own[e.record.ID] = e.record.Own
		}
		if p.noteVariants(e, variants); e.failure != "" {
			e.failRegions()
			hidden = hidden || len(e.record.Members) == 0
		}
		if e.key != "" {
			from := p.provenance(e)
			id := checked.Key(from)
			plan.Provenances[id] = from
			for _, r := range e.regions {
				if r.Graph != nil {
					r.Graph.Provenance = id
				}
			}
		}
		plan.Regions, plan.Entries = append(plan.Regions, e.regions...), append(plan.Entries, e.record)
		entryNames = append(entryNames, e.spec.Name)
	}
	p.place(&plan)
	if missing := p.Only.Missing(append(namesOf(plan.Regions), entryNames...)); len(missing) > 0 && !hidden {
		return plan, p.unknownRegion(missing[0], cmp.Or(splitAdvice(ctx, entries, missing[0]),
			listRegions(plan.Regions)+", or add --split with a level that --list-boundaries shows"))
	}
	return plan, nil
}

func (e *entry) needsReading() bool {
	return e.active && e.failure == "" &&
		(e.key != e.record.Key || slices.ContainsFunc(e.regions, func(r Region) bool { return r.lacksGraph() }))
}

// failRegions passes the entry's failure on to its regions.
func (e *entry) failRegions() {
	e.record.Key = "" // its members belong to an earlier key
	for i := range e.regions {
		r := &e.regions[i]
		if r.Skipped = r.Skipped && len(e.record.Members) > 0; r.lacksGraph() {
			r.IngestError = e.failure
		}
	}
}

// reuseGraphs finds the regions whose graph is in the output folder, whole and up to date.
func (p *Planner) reuseGraphs(ctx context.Context, entries []*entry) error {
	old := map[string]Record{}
	for _, rec := range p.Old.Regions {
		old[rec.Graph.Key] = rec
	}
	var regions []*Region
	for _, e := range entries {
		for i := range e.regions {
			if r := &e.regions[i]; r.lacksGraph() && r.GraphKey != "" && old[r.GraphKey].Name == r.Name {
				regions = append(regions, r)
			}
		}
	}
	return work.Each(ctx, len(regions), p.Env.Jobs, func(i int) error {
		r, rec := regions[i], old[regions[i].GraphKey]
		graph, err := openGraph(Files{Dir: p.subfolder(rec.Folder), Stamp: rec.Graph, Reused: true})
		switch {
		case err == nil:
			r.Graph = graph
		case errors.Is(err, store.ErrNewerFormat):
			r.IngestError = err.Error()
		default:
			p.Env.Note(r.Name + ": its stored graph is damaged or gone, and is built again")
		}
		return nil
	})
}

// readSources runs one task for each source, for all the entries and variants that can share it.
func (p *Planner) readSources(ctx context.Context, entries []*entry, variants []*variant) error {
	var tasks []task.Task
	for _, e := range entries {
		var t *task.Ingest
		if tasks, t = p.taskFor(tasks, e); checked.Key(t.Rules) == checked.Key(e.rules) {
			t.Entries = append(t.Entries, e.request(p.Only))
			maps.Copy(t.Inputs, e.inputs)
		} else {
			addToVariant(t, e, nil, e.request(p.Only))
		}
	}
	tasks = p.addVariants(tasks, variants)
	for i := range tasks {
		tasks[i].Key = "ingest-" + checked.Key(tasks[i].Ingest)
	}
	return p.Run(ctx, tasks, p.Env, func(i int, err error) {
		p.takeOutcomes(tasks[i], err, variantKeys(tasks[i].Ingest))
		var listings []task.Listing
		if err == nil {
			listings, err = task.Listings(tasks[i].Dir())
		}
		requests := slices.Clone(tasks[i].Ingest.Entries)
		for _, v := range tasks[i].Ingest.Variants {
			if v.Writes() {
				requests = append(requests, v.Entries...)
			}
		}
		for k, request := range requests {
			e := entries[slices.IndexFunc(entries, func(e *entry) bool { return e.key == request.Key })]
			if err != nil {
				e.failure = err.Error()
			} else if e.failure = listings[k].Error; e.failure == "" {
				e.record.Key, e.record.Members = e.key, p.members(e, listings[k])
				e.list(p.Only)
				e.takeGraphs(listings[k], tasks[i].Dir())
			}
		}
	})
}

// request says what the entry needs from the task that reads its source.
func (e *entry) request(only job.Selection) task.Entry {
	item := task.Entry{Key: e.key, Spec: e.region}
	item.Spec.Source = nil // a URL may hold credentials, which must not reach a queue
	if !only.Has(e.spec.Name) {
		item.Only = only
	}
	for _, r := range e.regions {
		if r.Graph != nil {
			item.Have = append(item.Have, r.GraphKey)
		}
	}
	return item
}

// takeGraphs gives the entry's regions the graphs that a task has written in dir, or their errors.
func (e *entry) takeGraphs(l task.Listing, dir string) {
	faults := map[string]string{}
	for i, listed := range l.Regions {
		faults[checked.NthKey(e.key, i)] = listed.Error
	}
	err := work.All(len(e.regions), func(i int) error {
		r := &e.regions[i]
		if r.IngestError = cmp.Or(r.IngestError, faults[r.GraphKey]); r.lacksGraph() {
			var err error
			if r.Graph, err = openGraph(Files{Dir: filepath.Join(dir, r.GraphKey), Stamp: Stamp{Key: r.GraphKey}}); err != nil {
				r.IngestError = err.Error()
			}
		}
		return nil
	})
	if err != nil {
		e.failure = err.Error()
	}
}
