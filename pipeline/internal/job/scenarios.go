package job

import (
	"cmp"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"
)

// MaxScenarios is the most scenarios that a job may have, with those of --vary and --robustness.
const MaxScenarios = 200

const scenariosKey, robustnessKey = "scenarios", "robustness"

// A Scenario is the job with some of its keys changed. Output folders store it, without its Job.
type Scenario struct {
	ScenarioLabel
	Settings Settings `json:"settings"`
	// OwnGraphs says that the scenario's rules differ from the base's, so that it needs graphs of its own. Otherwise it
	// is solved on the base's graphs.
	OwnGraphs bool `json:"own_graphs,omitzero"`
	// Job is the whole changed job. It is nil in a run on stored graphs.
	Job *Job `json:"-"`
}

// A change is a set of keys that is applied over the job, after everything else.
type change struct {
	name, origin string
	documents    []document
	// key and value are the key and the one value of a change from --vary. Otherwise they are "".
	key, value string
}

// A recipe builds the job anew, with some further keys applied over it. The result is the job that
// the same keys give with --set.
type recipe func(over ...document) (*builder, error)

// readScenarios reads the key scenarios. It only collects each named scenario's keys, after any that earlier documents
// gave. The keys are checked when that scenario is built.
func (f field) readScenarios() {
	if f.isOff() {
		f.named, f.dropsStored = nil, true
		return
	}
	if !f.expect(mapping, "changes by name, such as {strict: {sites: {home: {setback: 500}}}}, or off") {
		return
	}
	for i, e := range f.value.entries {
		entry, k := f.enter(i), slices.IndexFunc(f.named, func(c change) bool { return c.name == e.key })
		switch {
		case entry.isOff() && k < 0:
			entry.fail("is no scenario that has been given here, so it cannot be turned off; scenarios=off turns off all")
		case entry.isOff():
			f.named = slices.Delete(f.named, k, k+1)
		case entry.expect(mapping, "the keys that the scenario changes, such as {haul: {max_ratio: 1.5}}"):
			if k < 0 {
				k, f.named = len(f.named), append(f.named, change{name: e.key, origin: Named})
			}
			f.named[k].documents = append(f.named[k].documents, document{e.value, f.origin, f.folder})
		}
	}
}

// nameBlankScenarios gives a name to each scenario whose key is blank. Everywhere else such a key is a mistake.
func nameBlankScenarios(root *yaml.Node) {
	for i := 0; root.Kind == mapping && i < len(root.Content); i += 2 {
		if all := root.Content[i+1]; root.Content[i].Value == scenariosKey && all.Kind == mapping {
			for k := 0; k < len(all.Content); k += 2 {
				if name := all.Content[k]; name.Kind == scalar {
					name.Tag, name.Value = "!!str", cmp.Or(strings.TrimSpace(name.Value), "unnamed")
				}
			}
		}
	}
}

// changes returns the changes that the key scenarios gives, followed by those of --vary.
func (f Flags) changes(base *builder) ([]change, error) {
	varied, err := parseVary(f.Vary)
	return slices.Concat(base.named, varied), err
}

// scenarios builds the scenarios that the key scenarios, --vary and robustness ask for, and appends them to earlier.
func (f Flags) scenarios(base *builder, build recipe, earlier []Scenario) ([]Scenario, error) {
	changes, err := f.changes(base)
	if err != nil {
		return nil, err
	}
	if base.job.Robustness && !base.stored {
		changes = append(changes, base.job.probes()...)
	}
	// A change that is given again replaces the one that a folder has stored.
	all := slices.DeleteFunc(earlier, func(s Scenario) bool {
		return slices.ContainsFunc(changes, func(c change) bool { return c.name == s.Name && c.origin == s.Origin })
	})
	if n := len(all) + len(changes); n > MaxScenarios {
		return nil, fmt.Errorf("the job has %d scenarios, and the limit is %d; run some of them into another folder", n, MaxScenarios)
	}
	for _, c := range changes {
		s, err := c.scenario(base.job, build)
		if err != nil {
			return nil, fmt.Errorf("scenario %s: %w", quote(c.name), err)
		}
		taken := func(other Scenario) bool { return other.Name == s.Name }
		for n := 2; s.Name == BaseScenario || slices.ContainsFunc(all, taken); n++ {
			s.Name = fmt.Sprintf("%s (%d)", c.name, n)
		}
		all = append(all, s)
	}
	return all, nil
}

// wholeRunKeys are the keys that are the same for the base and all its scenarios.
var wholeRunKeys = []string{"output", regionsKey, "geopackage", "roads_layer", "alerts", scenariosKey, robustnessKey}

func (c change) scenario(base *Job, build recipe) (Scenario, error) {
	for _, d := range c.documents {
		for _, e := range d.root.entries {
			if slices.Contains(wholeRunKeys, e.key) && (e.key != regionsKey || !e.value.onlyOwnKeys()) {
				return Scenario{}, place{origin: d.origin, line: e.line}.wrap(fmt.Errorf("%s is the same for all scenarios; give it in the job itself", e.key))
			}
		}
	}
	b, err := build(c.documents...)
	if err != nil {
		return Scenario{}, err
	}
	s := Scenario{ScenarioLabel: ScenarioLabel{Name: strings.ToValidUTF8(c.name, "\uFFFD"), Origin: c.origin, Changes: []KeyChange{}}, Settings: b.job.Settings}
	before, now := base.Settings.labelKeys(), s.Settings.labelKeys()
	if !b.stored {
		s.Job, s.OwnGraphs = b.job, !reflect.DeepEqual(base.Rules, b.job.Rules)
		before, now = base.labelKeys(), b.job.labelKeys()
	}
	keys := now.Differing(before)
	// If a scenario turns a mapping on, Differing lists only the mapping, and not the keys inside it. But the varied
	// key and facilities.new are what distinguishes such scenarios from each other, so they are listed too.
	for _, key := range []string{c.key, "facilities.new"} {
		if now[key] != "" && now[key] != before[key] && !slices.Contains(keys, key) {
			keys = append(keys, key)
		}
	}
	for _, key := range keys {
		s.Changes = append(s.Changes, KeyChange{key, before[key], now[key]})
	}
	if c.origin == Varied {
		s.Vary = newVariation(c.key, c.value, before[c.key])
	}
	s.Description = s.describe()
	return s, nil
}

// OverStored returns a folder's stored settings and scenarios with the flags applied, and checks them.
func (f Flags) OverStored(s Settings, stored []Scenario) (Settings, []Scenario, error) {
	build := func(over ...document) (*builder, error) {
		b, err := f.overStored(s, over...)
		if err == nil {
			err = b.locate(b.finishFacilities(), "")
		}
		return b, err
	}
	b, err := build()
	if err != nil {
		return s, nil, usageError{err}
	}
	var kept []Scenario
	for _, old := range stored {
		if !b.dropsStored && (old.Origin != Probe || b.job.Robustness || !b.given.has(robustnessKey)) {
			kept = append(kept, old.over(s, b.job.Settings))
		}
	}
	if b.job.Robustness && !slices.ContainsFunc(kept, func(s Scenario) bool { return s.Origin == Probe }) {
		err = errors.New(f.Input + ": robustness changes setbacks and the plot, which its graphs have already; give --robustness with the source instead")
	} else {
		kept, err = f.scenarios(b, build, kept)
	}
	if err != nil {
		return s, nil, usageError{err}
	}
	return b.job.Settings, kept, nil
}

// over updates a stored scenario after the base's settings have changed from before to now. The settings that the
// scenario changes keep their values, and the others follow the base.
func (s Scenario) over(before, now Settings) Scenario {
	follow(reflect.ValueOf(&s.Settings).Elem(), reflect.ValueOf(before), reflect.ValueOf(now))
	was, is := before.labelKeys(), now.labelKeys()
	s.Changes = slices.Clone(s.Changes)
	for i, c := range s.Changes {
		if was[c.Key] != is[c.Key] {
			s.Changes[i].Base = is[c.Key]
		}
	}
	s.Changes = slices.DeleteFunc(s.Changes, func(c KeyChange) bool { return c.Base == c.Value })
	if s.Description = s.describe(); s.Vary != nil && was[s.Vary.Key] != is[s.Vary.Key] {
		s.Vary = newVariation(s.Vary.Key, s.Vary.Value, is[s.Vary.Key])
	}
	return s
}

// follow compares own with before, field by field. Where they are equal, it sets own to the value in now.
func follow(own, before, now reflect.Value) {
	switch {
	case reflect.DeepEqual(own.Interface(), before.Interface()):
		own.Set(now)
	case own.Kind() == reflect.Struct:
		for i := range own.NumField() {
			follow(own.Field(i), before.Field(i), now.Field(i))
		}
	case own.Kind() == reflect.Pointer && !own.IsNil() && !before.IsNil() && !now.IsNil():
		copied := reflect.New(own.Type().Elem())
		copied.Elem().Set(own.Elem())
		follow(copied.Elem(), before.Elem(), now.Elem())
		own.Set(copied)
	}
}

// ForScenario returns the settings without those that cannot affect a scenario's stored result.
func (s Settings) ForScenario() Settings {
	s.GeoPackage, s.RoadsLayer, s.Tradeoff, s.Preset = false, false, 0, nil
	return s
}
