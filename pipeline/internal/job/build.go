package job

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"reflect"
	"slices"
	"strings"

	"outskirts/configs"
	"outskirts/osmgraph/measure"
	"outskirts/osmgraph/rule"
	"outskirts/pipeline/internal/input"
)

const presetKey = "preset"

// A document holds some keys of a job. It comes from the defaults, a preset, a job file or one --set.
type document struct {
	root *value
	// origin names it in messages. Its relative paths start from folder.
	origin, folder string
}

func readDocument(path string) (document, error) {
	text, err := input.Text(path, maxFileSize)
	if err != nil {
		return document{}, err
	}
	return parseDocument(text, path, filepath.Dir(path))
}

func parseDocument(text, origin, folder string) (document, error) {
	root, err := parseYAML(text)
	if f, ok := errors.AsType[*fault](err); ok {
		err = place{origin: origin, line: f.line}.wrap(err)
	}
	return document{root, origin, folder}, err
}

// A builder makes a job by applying documents to it in order. Each overrides the keys of those before it.
type builder struct {
	job   *Job
	given places
	// stored says that the graphs exist already, so that only the settings can change.
	stored bool
	// named holds the changes that the key scenarios gives. dropsStored says that the key was set to off, which also
	// drops the scenarios that a folder has stored.
	named       []change
	dropsStored bool
	// gathered holds the job keys that each entry of regions gives for itself, by the entry's index. own holds the ones
	// to apply, if this builder makes the job of such an entry.
	gathered map[int][]ownKeys
	own      []ownKeys
	// knows reports whether any region has the rule with a full key such as sites.well. A change to such a rule is
	// ignored, and not refused, in the regions that lack the rule.
	knows func(key string) bool
}

// Default returns a fresh copy of the job in configs/default.yaml. It has no regions.
func Default() *Job { return newBuilder().job }

func newBuilder() *builder {
	b := &builder{job: new(Job), given: places{}, gathered: map[int][]ownKeys{}, knows: func(string) bool { return false }}
	if err := b.applyBuiltIn(configs.Default, "default.yaml"); err != nil {
		panic("the embedded defaults are broken: " + err.Error())
	}
	return b
}

// applyBuiltIn applies the defaults or a preset. Their keys are not recorded as given by the user.
func (b *builder) applyBuiltIn(text, origin string) error {
	d, err := parseDocument(text, origin, "")
	if err == nil {
		err = b.apply(d)
	}
	clear(b.given)
	b.job.HomesDropped = false
	// A built-in rule may match nothing without a warning, since many regions have no aerodrome or
	// wetland. The rule for homes is the exception.
	for _, rules := range [][]rule.Rule{b.job.Sites, b.job.Exclude} {
		for i := range rules {
			rules[i].Optional = rules[i].Name != home
		}
	}
	return err
}

// applyPreset applies the preset that is named last in the documents, if any is.
func (b *builder) applyPreset(documents []document) error {
	for _, d := range slices.Backward(documents) {
		root := b.rootOf(d)
		i := root.find(presetKey)
		if i < 0 {
			continue
		}
		f := root.enter(i)
		name := f.word()
		text, found := configs.Preset(name)
		if !found && !f.isOff() {
			f.fail("%s is unknown; %s", quote(name), suggest(name, configs.Presets()))
		}
		if f.err != nil || !found {
			return b.locate(f.err, d.origin)
		}
		b.job.Preset = &Preset{Name: name}
		return b.applyBuiltIn(text, name+".yaml")
	}
	return nil
}

func (b *builder) rootOf(d document) field {
	return field{decoder: &decoder{builder: b, document: d}, value: d.root, line: d.root.line}
}

// apply sets the fields of the job that a document gives.
func (b *builder) apply(d document) error {
	j, root := b.job, b.rootOf(d)
	if root.read(reflect.ValueOf(j).Elem(), ""); root.err != nil {
		return b.locate(root.err, d.origin)
	}
	if j.Objective == Farthest {
		j.Objective = ""
	}
	if j.Haul == nil {
		j.Hauling = measure.Hauling{}
	} else if j.Haul.By == rule.ByDistance {
		j.Haul.By = ""
	}
	if j.People == nil {
		j.MaxPeople = nil
	}
	if j.Plan == nil {
		j.Facilities = nil
	}
	// The built-in candidates, except and check_access belong together. A user who replaces candidates
	// gets neither of the other two, and one who replaces except gets no check_access, unless they give
	// those keys too.
	ownCandidates, ownExcept := b.given.has("roads.candidates"), b.given.has("roads.except")
	if ownCandidates && !ownExcept {
		j.Roads.Except = nil
	}
	if (ownCandidates || ownExcept && !b.given["roads.except"].partial) && !b.given.has("roads.check_access") {
		j.Roads.CheckAccess = false
	}
	return nil
}

// finish fills in the defaults that depend on other keys, and checks the job. file is the path of the job file, for
// messages, or "" if there is none.
func (b *builder) finish(file string) error {
	j := b.job
	b.dropOthersRules()
	isNoRoad := func(class string) bool { return !slices.Contains(j.Roads.Highway, class) }
	if !b.given.has("roads.main") {
		j.Roads.Main = slices.DeleteFunc(j.Roads.Main, isNoRoad)
	}
	if !b.given.has("roads.candidates") {
		j.Roads.Candidates = slices.DeleteFunc(j.Roads.Candidates, isNoRoad)
		if len(j.Roads.Candidates) == 0 && len(j.Roads.Highway) > 0 && !slices.Contains(j.Roads.Highway, "*") {
			return b.locate(faultf("roads.highway", "lists none of the default candidates; give roads.candidates too"), file)
		}
	}
	if j.Haul != nil && !b.given.has("tradeoff") {
		j.Tradeoff = DefaultTradeoff
	} else if j.Haul == nil && b.given.has("haul") {
		j.Tradeoff = 0 // turning haul off turns the trade-off off too
	}
	if !b.given.has("presume_homes") { // a map may lack homes, but a user's file of homes is assumed complete
		mapped := slices.ContainsFunc(j.Sites, func(r rule.Rule) bool { return findsHomes(r) && len(r.Tags) > 0 })
		j.PresumeHomes = mapped && !slices.ContainsFunc(j.Regions, Region.isDIMACS)
	}
	b.finishPeople()
	j.Measured = measure.Requested(j.All, j.Objective)
	j.HomesDropped = j.HomesDropped && !slices.ContainsFunc(j.Sites, findsHomes)
	err := cmp.Or(j.Validate(), b.finishTerrain(), b.finishFacilities(), j.validateReaches())
	if err == nil && len(j.Regions) == 0 {
		err = faultf("regions", "is missing or empty; add one, such as regions: [{source: extract.osm.pbf}]")
	}
	return b.locate(err, file)
}

// locate prefixes a fault with the file and line where its key was given. If the user did not give that
// key, it uses origin.
func (b *builder) locate(err error, origin string) error {
	f, ok := errors.AsType[*fault](err)
	if !ok {
		return err
	}
	at, found := b.given.nearest(f.key)
	if !found {
		at = place{origin: origin, line: f.line}
	}
	return at.wrap(err)
}

// parseSets turns each KEY=VALUE of --set into a document with that one key.
func parseSets(sets []string) ([]document, error) {
	var documents []document
	for _, set := range sets {
		d, err := parseSet("--set", set)
		if err != nil {
			return nil, err
		}
		documents = append(documents, d)
	}
	return documents, nil
}

func parseSet(flag, set string) (document, error) {
	key, text, found := strings.Cut(set, "=")
	steps := strings.Split(strings.NewReplacer("[", ".", "]", "").Replace(strings.TrimSpace(key)), ".")
	if !found || slices.Contains(steps, "") || strings.Contains(key, "://") {
		return document{}, fmt.Errorf("%s %s is not KEY=VALUE; write it as in %[1]s sites.school.setback=800", flag, quote(set))
	}
	if strings.TrimSpace(text) == "" {
		return document{}, fmt.Errorf("%s %s has no value; write one after the =", flag, quote(set))
	}
	v := &value{kind: scalar, text: text}
	if text != "*" { // the shell removes the quotes from "*", and YAML would read a bare * as an alias
		var err error
		if v, err = parseYAML(text); err != nil {
			return document{}, fmt.Errorf("%s %s: %w", flag, quote(key), err)
		}
	}
	v.dropLines()
	return document{root: nested(steps, v), origin: flag}, nil
}

// nested wraps a value in one partial mapping for each key, so that the keys a and b give {a: {b: v}}.
func nested(keys []string, v *value) *value {
	for _, key := range slices.Backward(keys) {
		v = &value{kind: mapping, partial: true, entries: []entry{{key: key, value: v}}}
	}
	return v
}

// dropLines keeps line numbers out of the messages about a value that is from no file.
func (v *value) dropLines() {
	v.line = 0
	for i := range v.entries {
		v.entries[i].line = 0
		v.entries[i].value.dropLines()
	}
}
