package job

import (
	"maps"
	"path/filepath"
	"reflect"
	"slices"
	"strings"

	"outskirts/osmgraph/rule"
)

// Keys maps job keys, as --set names them, to their values in YAML. It leaves out the keys that are off,
// zero or empty. A mapping that can be turned off, such as haul or a rule, has the value "on" beside its own keys.
type Keys map[string]string

// GraphKeys returns the keys that decide what the graphs of one entry of regions hold, except for the entry's source
// and name. A file's path is reduced to its base name.
func (j *Job) GraphKeys(entry Region) Keys {
	entry.Source, entry.Name = nil, ""
	keys := Keys{}
	rules := WithPaths(j.Rules, filepath.Base)
	keys.addMembers("", reflect.ValueOf(rules), "")
	keys.addMembers("plot.", reflect.ValueOf(rules), "plot.")
	if rules.Facilities != nil {
		keys["facilities"] = "on"
		keys.addMembers("facilities.", reflect.ValueOf(*rules.Facilities), "facilities.")
	}
	keys.addMembers("regions.", reflect.ValueOf(WithPaths(entry, filepath.Base)), "")
	return keys
}

// Keys returns the settings that have a bearing on a search.
func (s Settings) Keys() Keys {
	s.Preset, s.GeoPackage, s.RoadsLayer, s.Alerts = nil, false, false, Alerts{}
	keys := Keys{}
	keys.addMembers("", reflect.ValueOf(s), "")
	keys.addMembers("haul.", reflect.ValueOf(s), "haul.")
	keys.addMembers("people.", reflect.ValueOf(s), "people.")
	return keys
}

// addMembers adds the fields of a struct whose `job` tag starts with tagged. In each key, prefix replaces tagged.
func (keys Keys) addMembers(prefix string, part reflect.Value, tagged string) {
	for _, m := range membersOf(part, tagged) {
		if only := onlyKey(m.form); only != "" {
			m.key += "." + only
		}
		if m.form == fewest {
			keys[prefix+m.key] = printed(countNode(m.value))
		} else {
			keys.add(prefix+m.key, m.value)
		}
	}
}

func (keys Keys) add(key string, v reflect.Value) {
	if v.IsZero() || v.Kind() == reflect.Slice && v.Len() == 0 {
		return
	}
	v = reflect.Indirect(v)
	if n := inline(v); n != nil {
		keys[key] = printed(n)
		return
	}
	switch x := v.Interface().(type) {
	case rule.Tags:
		keys.add(key, reflect.ValueOf(map[string][]string(x)))
	case map[string][]string:
		for tag, values := range x {
			keys.add(key+"."+tag, reflect.ValueOf(values))
		}
	case map[string]float64:
		for name, number := range x {
			keys.add(key+"."+name, reflect.ValueOf(number))
		}
	case []rule.Rule:
		var names []string
		for _, r := range x {
			name := r.Name
			r.Name, r.Optional, r.Checks = "", false, nil // Optional and Checks only affect warnings and the report
			keys.add(key+"."+name, reflect.ValueOf(&r))
			names = append(names, name)
		}
		keys.add(key, reflect.ValueOf(names))
	case []Place:
		for i := range x {
			keys.add(item(key, i), reflect.ValueOf(&x[i]))
		}
	default:
		keys[key] = "on"
		keys.addMembers(key+".", v, "")
	}
}

// Differing returns the sorted keys whose values differ. If only one side has a mapping, the mapping is listed in place
// of all the keys inside it. If both sides have it, it is listed only if no key inside it differs.
func (keys Keys) Differing(other Keys) []string {
	both := Keys{}
	maps.Copy(both, keys)
	maps.Copy(both, other)
	all := slices.DeleteFunc(slices.Sorted(maps.Keys(both)), func(key string) bool { return keys[key] == other[key] })
	oneSided := func(key string) bool { return keys[key] == "" || other[key] == "" }
	return slices.DeleteFunc(slices.Clone(all), func(key string) bool {
		return slices.ContainsFunc(all, func(related string) bool {
			return strings.HasPrefix(key, related+".") && oneSided(related) || strings.HasPrefix(related, key+".") && !oneSided(key)
		})
	})
}
