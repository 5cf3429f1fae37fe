package job

import (
	"cmp"
	"fmt"
	"maps"
	"reflect"
	"slices"
	"strconv"

	"outskirts/osmgraph/rule"
)

// An entry of regions may give keys of the job for itself. It then has a complete job of its own. That job is built in
// the same way as the main one, except that the entry's keys are applied right after the document that gave them.

const regionsKey = "regions"

// notForRegions are the keys of the job that an entry of regions cannot have.
var notForRegions = []string{"output", regionsKey, "geopackage", "alerts", scenariosKey, robustnessKey}

// regionKeys returns the keys of the job that an entry of regions may have.
func regionKeys() []string {
	keys := []string{presetKey}
	for _, m := range membersOf(reflect.ValueOf(&Job{}).Elem(), "") {
		if !slices.Contains(notForRegions, m.key) {
			keys = append(keys, m.key)
		}
	}
	return keys
}

// For returns the job that applies to entry i of the regions. That is j itself, unless the entry has keys of its own.
// Then it is a job with only that region, whose scenarios are built over the entry's keys.
func (j *Job) For(i int) *Job { return cmp.Or(j.own[i], j) }

// AssessList identifies the list of places to assess that entry i of the regions uses. It returns 0 for the job's own
// list. Otherwise it returns the number, counting from 1, of the first entry that has the same list.
func (j *Job) AssessList(i int) int {
	list := j.For(i).Assess
	if reflect.DeepEqual(list, j.Assess) {
		return 0
	}
	first := 0
	for !reflect.DeepEqual(list, j.For(first).Assess) {
		first++
	}
	return first + 1
}

// ownKeys are the keys that one document gives for an entry of regions.
type ownKeys struct {
	document
	// parent is the root of the document that the keys were found in.
	parent *value
}

// regions reads a list of regions. A mapping changes the old ones, by their numbers.
func (f field) regions(old []Region) []Region {
	if !f.value.partial && !f.value.isNumbered() {
		f.gathered = map[int][]ownKeys{}
		return each(f, func(f field) Region { return f.region(Region{}) })
	}
	for i := range f.value.entries {
		one := f
		one.value = &value{entries: f.value.entries[i : i+1]}
		old = changeByNumber(one, old, field.region)
	}
	return old
}

func (v *value) isNumbered() bool {
	return v.kind == mapping && len(v.entries) > 0 && decimal.MatchString(v.entries[0].key)
}

// region reads an entry of regions. The job's keys in it are set aside, and checked when its job is built.
func (f field) region(r Region) Region {
	own, set := &value{kind: mapping}, f.settersOf(reflect.ValueOf(&r).Elem())
	for _, key := range regionKeys() {
		set[key] = func(given field) { own.entries = append(own.entries, f.value.entries[given.index]) }
	}
	for _, key := range notForRegions {
		if i := f.find(key); i >= 0 {
			f.enter(i).fail("is the same for all regions; give it in the job itself")
		}
	}
	if f.keys(set); len(own.entries) > 0 {
		f.gathered[f.index] = append(f.gathered[f.index], ownKeys{document{own, f.origin, f.folder}, f.root})
	}
	return r
}

// keysFor returns the keys that a scenario's documents give for entry i alone.
func keysFor(i int, documents []document) (all []ownKeys) {
	for _, d := range documents {
		if own := d.root.get(regionsKey).get(strconv.Itoa(i + 1)); own != nil {
			all = append(all, ownKeys{document{own, d.origin, d.folder}, d.root})
		}
	}
	return all
}

// onlyOwnKeys reports whether a value of the key regions only sets job keys in some numbered entries, and changes none
// of a Region's own keys, such as source.
func (v *value) onlyOwnKeys() bool {
	return v.isNumbered() && !slices.ContainsFunc(v.entries, func(region entry) bool {
		return slices.ContainsFunc(membersOf(reflect.ValueOf(Region{}), ""), func(m member) bool { return region.value.get(m.key) != nil })
	})
}

// get returns the value of a key, or nil. v may be nil.
func (v *value) get(key string) *value {
	if v == nil {
		return nil
	}
	if i := (field{value: v}).find(key); i >= 0 {
		return v.entries[i].value
	}
	return nil
}

// withOwnKeys returns the documents, each followed by the keys that it gives for the builder's region.
func (b *builder) withOwnKeys(documents ...document) (all []document) {
	for _, d := range documents {
		all = append(all, d)
		for _, own := range b.own {
			if own.parent == d.root {
				all = append(all, own.document)
			}
		}
	}
	return all
}

// dropOthersRules removes the incomplete rules, with neither tags nor a file, that arise when the job changes a rule
// which only other regions have. If this region's own keys name such a rule, it stays, so that Validate refuses it.
func (b *builder) dropOthersRules() {
	for list, rules := range map[string]*[]rule.Rule{"sites": &b.job.Sites, "exclude": &b.job.Exclude} {
		*rules = slices.DeleteFunc(*rules, func(r rule.Rule) bool {
			return !selects(r) && b.knows(child(list, r.Name)) && !slices.ContainsFunc(b.own, func(own ownKeys) bool {
				named := own.root.get(list).get(r.Name)
				return named != nil && named.kind == mapping
			})
		})
	}
}

// splitAll replaces the regions of each source by its districts.
func (b *builder) splitAll(level int) error {
	var split []Region
	gathered := map[int][]ownKeys{}
	for i, r := range b.job.Regions {
		r = Region{Source: r.Source, Coverage: r.Coverage, Split: &Split{AdminLevel: level}}
		k := slices.IndexFunc(split, func(other Region) bool { return reflect.DeepEqual(r, other) })
		if k < 0 {
			gathered[len(split)], split = b.gathered[i], append(split, r)
		} else if gathered[k] != nil || b.gathered[i] != nil {
			return b.locate(faultf(item(regionsKey, i), "shares its source with an earlier entry, and one of them has rules of its own, "+
				"so --split cannot tell which rules a district has; write split in the entries instead"), "")
		}
	}
	b.job.Regions, b.gathered = split, gathered
	return nil
}

// A draft applies all the job's documents to a builder, followed by those in over. It does not call finish.
type draft func(b *builder, over ...document) error

// buildAll builds the job, the jobs of the regions that have keys of their own, and the scenarios of each.
func (f Flags) buildAll(fill draft, file string) (*Job, error) {
	whole, known, err := survey(fill)
	if err != nil {
		return nil, err
	}
	regions := whole.job.Regions
	for i, r := range regions {
		if err := r.validate(item(regionsKey, i)); err != nil {
			return nil, whole.locate(err, file)
		}
	}
	changes, err := f.changes(whole)
	if err != nil {
		return nil, err
	}
	// recipeFor returns the recipe of a job for the served regions, with the own keys of entry i. If i is -1, no
	// entry's keys are applied.
	recipeFor := func(i int, served []Region) recipe {
		return func(over ...document) (*builder, error) {
			b := newBuilder()
			b.own, b.knows = slices.Concat(whole.gathered[i], keysFor(i, over)), func(key string) bool { return known[key] }
			if err := fill(b, over...); err != nil {
				return nil, err
			}
			b.job.Regions = served
			if err := b.finish(file); err != nil {
				return nil, err
			}
			return b, b.job.checkDIMACS()
		}
	}
	complete := func(build recipe) (*Job, error) {
		b, err := build()
		if err != nil {
			return nil, err
		}
		b.job.Scenarios, err = f.scenarios(b, build, nil)
		return b.job, err
	}

	var plain []Region
	own := map[int]*Job{}
	for i, r := range regions {
		if whole.gathered[i] == nil && !slices.ContainsFunc(changes, func(c change) bool { return keysFor(i, c.documents) != nil }) {
			plain = append(plain, r)
		} else {
			own[i] = nil
		}
	}
	var j *Job
	if len(plain) > 0 || len(own) == 0 {
		if j, err = complete(recipeFor(-1, plain)); err != nil {
			return nil, err
		}
	}
	for _, i := range slices.Sorted(maps.Keys(own)) {
		if own[i], err = complete(recipeFor(i, regions[i:i+1])); err != nil {
			return nil, fmt.Errorf("%w (in %s)", err, regions[i].title(i))
		}
	}
	// Every entry has keys of its own, so the job's keys need not be valid by themselves. If they are not, the first
	// entry's job serves as the main one.
	if j == nil {
		j = new(*own[0])
		if b, err := recipeFor(-1, regions)(); err == nil {
			j = b.job
		}
		j.Scenarios = nil
	}
	if j.Regions = regions; len(own) > 0 {
		j.own = own
	}
	return j, nil
}

// survey drafts the job without any region's own keys, and returns its builder. known has the full key of each rule
// that the job or some region has. It is empty if no region has keys of its own.
func survey(fill draft) (whole *builder, known map[string]bool, _ error) {
	known = map[string]bool{}
	look := func(own []ownKeys) (*builder, error) {
		b := newBuilder()
		b.own, b.knows = own, func(string) bool { return true }
		err := fill(b)
		for list, rules := range map[string][]rule.Rule{"sites": b.job.Sites, "exclude": b.job.Exclude} {
			for _, r := range rules {
				known[child(list, r.Name)] = known[child(list, r.Name)] || selects(r)
			}
		}
		return b, err
	}
	whole, err := look(nil)
	if err != nil {
		return nil, nil, err
	}
	maps.DeleteFunc(whole.gathered, func(_ int, own []ownKeys) bool { return own == nil })
	for _, own := range whole.gathered {
		_, _ = look(own) // a mistake shows again when the region's job is built
	}
	if len(whole.gathered) == 0 {
		clear(known)
	}
	return whole, known, nil
}

// title names entry i of the regions in messages.
func (r Region) title(i int) string {
	if name := cmp.Or(r.Name, cmp.Or(r.Boundary, &Area{}).Name); name != "" {
		return "the region " + quote(name)
	}
	return item(regionsKey, i)
}

// AllNotes returns the [Job.Notes] of the job, and those of each region that has a job of its own.
func (j *Job) AllNotes(s Settings) (lines []string) {
	if len(j.own) == 0 || len(j.own) < len(j.Regions) {
		lines = j.Notes(s)
	}
	for _, i := range slices.Sorted(maps.Keys(j.own)) {
		for _, line := range j.own[i].Notes(j.own[i].Settings) {
			if !slices.Contains(lines, line) {
				lines = append(lines, line+" (in "+j.Regions[i].title(i)+")")
			}
		}
	}
	return lines
}
