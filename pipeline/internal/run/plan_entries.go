package run

import (
	"cmp"
	"context"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"outskirts/internal/checked"
	"outskirts/internal/work"
	"outskirts/pipeline/internal/fetch"
	"outskirts/pipeline/internal/gdal"
	"outskirts/pipeline/internal/job"
	"outskirts/pipeline/internal/result"
)

// An entry is one item of the job's list of regions, with the state needed to bring its graphs up to date.
type entry struct {
	spec job.Region
	// job has the rules and the settings that apply to the entry.
	job *job.Job
	// record is what the folder remembers of the entry. It is updated when the source is read again.
	record manifestEntry
	// orphans are the regions of entries that are no longer in the job. An entry that looks new may be an
	// edited version of one of those.
	orphans []Member
	// active is false if --region selects none of the entry's regions.
	active bool
	// local is the source with each URL replaced by the path of its download. It is nil until all are fetched.
	local job.Source
	// key is a hash of the entry's current inputs, or "" if they are not known. inputs maps the absolute path of each
	// input to its checksum.
	key     string
	inputs  map[string]string
	failure string
	regions []Region
	// heights is nil unless the job has a terrain.
	heights *heights
	// rules and region are the versions that a task is given. They have absolute paths, and refer to the copies that
	// GDAL has made.
	rules  job.Rules
	region job.Region
}

// entries lists the job's items, each with the regions that it gave last time.
func (p *Planner) entries() []*entry {
	entries := make([]*entry, len(p.Job.Regions))
	seen, ids := map[string]int{}, map[string]bool{}
	var known []string
	for i, spec := range p.Job.Regions {
		// The entry's ID uses file names without their folders, so that a job can be moved together with its output.
		portable := job.WithPaths(spec, filepath.Base)
		portable.Source = spec.Source.With(fetch.SourceName)
		kind := checked.Key(portable)
		seen[kind]++
		e := &entry{spec: spec, job: p.Job.For(i), record: p.Old.entry(checked.NthKey(kind, seen[kind]))}
		names := []string{spec.Name}
		for _, m := range e.record.Members {
			names = append(names, m.Name)
		}
		e.active, known = p.Only.Has(names...), append(known, names...)
		entries[i], ids[e.record.ID] = e, true
	}
	var orphans []Member
	for _, old := range p.Old.Entries {
		if !ids[old.ID] {
			orphans = append(orphans, old.Members...)
		}
	}
	// A name that no earlier run has seen can only be found by reading the sources that may give it.
	unknown := len(p.Only.Missing(known)) > 0
	for _, e := range entries {
		e.active, e.orphans = e.active || unknown && (e.spec.Name == "" || e.spec.Split != nil), orphans
	}
	return entries
}

// list gives the entry one region for each member of its record, or a single region if its source has
// never been read. A region that the entry already has keeps its graph.
func (e *entry) list(only job.Selection) {
	members := e.record.Members
	if len(members) == 0 {
		boundary := cmp.Or(e.spec.Boundary, &job.Area{})
		members = []Member{{Name: cmp.Or(e.spec.Name, boundary.Name, e.spec.Source.Stem())}}
		if boundary.Relation != 0 {
			members[0].Origin = fmt.Sprint("relation ", boundary.Relation)
		}
	}
	had := map[string]Region{}
	for _, r := range e.regions {
		had[r.GraphKey] = r
	}
	e.regions = nil
	position := 0 // in the source's own listing, which has no lost districts
	for _, m := range members {
		r := Region{Name: m.Name, entry: e.record.ID, ID: relationID(m.Origin), Skipped: !e.active || !only.Has(m.Name, e.spec.Name)}
		if m.Lost != "" {
			r.IngestError = m.Lost
		} else if e.key != "" {
			r.GraphKey = checked.NthKey(e.key, position)
			position++
			if same := had[r.GraphKey]; same.Name == r.Name {
				r.Graph, r.IngestError = same.Graph, same.IngestError
			}
		}
		e.regions = append(e.regions, r)
	}
}

// files returns the paths that an entry's graphs depend on, as the user gave them. It leaves out the terrain's.
func (e *entry) files() []string {
	rules := e.job.Rules
	rules.Terrain = nil
	return slices.Concat(e.local.LocalFiles(), withParts(job.Paths(rules)), withParts(job.Paths(e.spec)))
}

// withParts adds the other parts of each Shapefile, and the sidecars of other formats.
func withParts(paths []string) (all []string) {
	for _, path := range paths {
		all = append(all, gdal.Parts(path)...)
	}
	return all
}

// hashInputs gives each entry with a local source its key, or its failure if a file cannot be read.
// Inactive entries get a key too, which shows whether their results are still current. An entry whose URL this run has
// not fetched gets no key, so its results count as stale.
func (p *Planner) hashInputs(ctx context.Context, entries []*entry) error {
	entries = slices.DeleteFunc(slices.Clone(entries), func(e *entry) bool { return e.failure != "" || e.local == nil })
	files := make([][]string, len(entries))
	for i, e := range entries {
		files[i] = e.files()
	}
	paths := slices.Compact(slices.Sorted(slices.Values(slices.Concat(files...))))
	sums, faults := make([]string, len(paths)), make([]error, len(paths))
	err := work.Each(ctx, len(paths), p.Env.Jobs, func(i int) error {
		sums[i], faults[i] = p.Env.Hasher.Sum(paths[i])
		return nil
	})
	if err != nil {
		return err
	}
	for k, e := range entries {
		rules := checked.Key(job.WithPaths(e.job.Rules, filepath.Base))
		parts, failure := []string{p.Version, e.record.ID, rules}, ""
		e.inputs = map[string]string{}
		for _, path := range files[k] {
			i, _ := slices.BinarySearch(paths, path)
			if faults[i] != nil {
				failure = cmp.Or(failure, fetch.Unreadable(path, faults[i]).Error())
			}
			parts, e.inputs[Absolute(path)] = append(parts, sums[i]), sums[i]
		}
		if failure == "" {
			e.key = checked.Key(parts)
		} else if e.active {
			e.failure = failure
		}
	}
	return nil
}

// sourceSum returns the checksum of the source's file. For a source of several files it returns a hash of their
// checksums.
func (e *entry) sourceSum() string {
	sums := e.local.With(func(path string) string { return e.inputs[Absolute(path)] })
	if slices.Sort(sums); len(sums) == 1 {
		return sums[0]
	}
	return checked.Key(sums)
}

// provenance says what the entry's graphs are made from. Its inputs must have been hashed.
func (p *Planner) provenance(e *entry) *result.Provenance {
	from := &result.Provenance{
		Version: p.Version, Keys: e.job.GraphKeys(e.spec),
		Source: e.spec.Source.Name(), SourceSum: e.sourceSum(), Files: map[string]string{},
	}
	if len(e.local) > 1 {
		from.Extracts = map[string][]string{}
		for i, name := range e.spec.Source.With(fetch.SourceName) {
			from.Extracts[name] = append(from.Extracts[name], e.inputs[Absolute(e.local[i])])
			slices.Sort(from.Extracts[name])
		}
	}
	for _, path := range e.files() {
		name, sum := filepath.Base(path), e.inputs[Absolute(path)]
		if !slices.Contains(e.local, path) && !strings.Contains(from.Files[name], sum) {
			from.Files[name] = strings.TrimSpace(from.Files[name] + " " + sum)
		}
	}
	if e.heights != nil {
		for path, sum := range e.heights.sums {
			from.Files[filepath.Base(path)] = sum
		}
	}
	return from
}
