package job

import (
	"cmp"
	"fmt"
	"reflect"
	"slices"

	"outskirts/osmgraph/rule"
)

// The names of site classes that mean something to the graph.
const (
	home         = "home"
	presumedHome = "presumed_home"
)

// A ruleKind holds what differs between sites and exclusions.
type ruleKind struct {
	// blank is what a new rule starts from. In a list, an unnamed rule gets blank's name and a number.
	blank    rule.Rule
	validate func(r rule.Rule, key string) error
	example  string
}

var ruleKinds = map[string]ruleKind{
	"site":      {rule.Rule{Name: "site", Sensitivity: 1}, validateSite, "{school: {setback: 800}, well: {file: wells.csv}}"},
	"exclusion": {rule.Rule{Name: "exclusion"}, validateExclusion, "{wetland: off, flood: {file: flood.geojson}}"},
}

// rules reads a list, which replaces the old rules, or a mapping, which changes them by name.
func (f field) rules(old []rule.Rule, kind ruleKind) []rule.Rule {
	if f.value.kind == list {
		return f.ruleList(old, kind)
	}
	if !f.expect(mapping, "rules by name, such as "+kind.example) {
		return nil
	}
	rules := slices.Clone(old)
	for i, e := range f.value.entries {
		switch entry, k := f.enter(i), indexOf(rules, e.key); {
		case entry.isOff() && k < 0 && f.knows(entry.key):
		case entry.isOff() && k < 0:
			entry.fail("is no known rule; %s", f.job.suggestRule(f.key, e.key, old))
		case entry.isOff():
			rules = slices.Delete(rules, k, k+1)
		case entry.expect(mapping, fmt.Sprintf("off or the rule's keys, as in %s: %s", f.key, kind.example)):
			if k < 0 {
				k, rules = len(rules), append(rules, kind.blank)
				rules[k].Name = e.key
			}
			if rules[k] = entry.rule(rules[k], kind); rules[k].Name != e.key {
				entry.fail("has its name already; remove the key name")
			}
		}
	}
	return rules
}

func (f field) ruleList(old []rule.Rule, kind ruleKind) []rule.Rule {
	var rules []rule.Rule
	for i := range f.value.entries {
		entry, r := f.enter(i), kind.blank
		r.Name = fmt.Sprintf("%s_%d", r.Name, i+1)
		r = entry.rule(r, kind)
		// A list must repeat the built-in rules that it keeps. Such a rule stays optional if it is equal
		// to the built-in one in every other way, which is why Optional is set before the two are
		// compared.
		if k := indexOf(old, r.Name); k >= 0 && entry.find("optional") < 0 {
			r.Optional = true
			r.Optional = reflect.DeepEqual(r, old[k])
		}
		f.err = cmp.Or(f.err,
			require(indexOf(rules, r.Name) < 0, entry.key+".name", "%.60q is taken by an earlier rule; give each its own name", r.Name),
			validateRule(r, entry.key), kind.validate(r, entry.key))
		rules = append(rules, r)
	}
	if f.key == "sites" {
		f.job.HomesDropped = true // finish clears this if one of the new rules finds homes
	}
	return rules
}

// rule returns the old rule with the given keys changed. Giving tags removes its file or raster. Giving a
// file or a raster removes its tags and their exceptions.
func (f field) rule(old rule.Rule, kind ruleKind) rule.Rule {
	if i := f.find("sensitivity"); i >= 0 && kind.blank.Sensitivity == 0 {
		f.enter(i).fail(noSensitivity)
	}
	r := old
	switch {
	case f.find("raster") >= 0:
		r.Tags, r.Except, r.ExceptInside, r.File = nil, nil, nil, ""
	case f.find("file") >= 0:
		r.Tags, r.Except, r.ExceptInside, r.Raster = nil, nil, nil, ""
	case f.find("tags") >= 0:
		r.UserFile, r.Raster, r.Thresholds = rule.UserFile{}, "", rule.Thresholds{}
	}
	r = withKeys(f, r)
	if selects(old) && !selects(r) {
		f.fail("is left with neither tags nor file; give one of them, or write off")
	}
	// A rule whose tags the user has changed warns if it matches nothing, since the tags may be misspelt.
	if f.find("optional") < 0 && !reflect.DeepEqual(r.Tags, old.Tags) {
		r.Optional = false
	}
	return r
}

// find returns the index of a key in a mapping, or -1.
func (f field) find(key string) int {
	return slices.IndexFunc(f.value.entries, func(e entry) bool { return e.key == key })
}

func indexOf(rules []rule.Rule, name string) int {
	return slices.IndexFunc(rules, func(r rule.Rule) bool { return r.Name == name })
}

func selects(r rule.Rule) bool { return len(r.Tags) > 0 || r.File != "" || r.Raster != "" }

// findsHomes reports whether a rule stands for homes, by its name or by its tags.
func findsHomes(r rule.Rule) bool {
	return r.Name == home || slices.ContainsFunc(r.Tags["building"], func(kind string) bool {
		return slices.Contains([]string{"*", "yes", "house", "residential"}, kind)
	})
}

// suggestRule returns a hint for a name that matches none of the rules in a list, which is sites or exclude. The hint
// names the rule in the other list that has this name, or else the rules of this list.
func (j *Job) suggestRule(list, name string, rules []rule.Rule) string {
	for other, rules := range map[string][]rule.Rule{"sites": j.Sites, "exclude": j.Exclude} {
		if i := indexOf(rules, name); other != list && i >= 0 && selects(rules[i]) {
			return fmt.Sprintf("did you mean %s?", child(other, name))
		}
	}
	var names []string
	for _, r := range rules {
		if selects(r) {
			names = append(names, r.Name)
		}
	}
	if len(names) == 0 {
		return "the job has none there"
	}
	return suggest(name, names)
}
