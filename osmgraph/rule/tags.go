package rule

import (
	"maps"
	"slices"
	"strings"

	"github.com/paulmach/osm"
)

// Tags maps keys to values. An object matches when it has any one of the pairs; "*" is any value.
type Tags map[string][]string

func (t Tags) match(tags osm.Tags) bool {
	for _, tag := range tags {
		for _, want := range t[tag.Key] {
			if want == "*" || hasValue(tag.Value, want) {
				return true
			}
		}
	}
	return false
}

// matchWhole is like match, except that a list of values such as "house;garage" matches only if all of its
// values do.
func (t Tags) matchWhole(tags osm.Tags) bool {
	return slices.ContainsFunc(tags, func(tag osm.Tag) bool {
		wanted := t[tag.Key]
		if len(wanted) == 0 || slices.Contains(wanted, tag.Value) || slices.Contains(wanted, "*") {
			return len(wanted) > 0
		}
		found := false
		for part := range strings.SplitSeq(tag.Value, ";") {
			if part = strings.TrimSpace(part); part != "" {
				if found = slices.Contains(wanted, part); !found {
					break
				}
			}
		}
		return found
	})
}

// hasValue reports whether a tag's value is want, or a list such as "school;kindergarten" that holds it.
func hasValue(value, want string) bool {
	if value == want {
		return true
	}
	if len(value) <= len(want) || strings.IndexByte(value, ';') < 0 {
		return false
	}
	for part := range strings.SplitSeq(value, ";") {
		if strings.TrimSpace(part) == want {
			return true
		}
	}
	return false
}

func (t Tags) describe() string {
	var parts []string
	for _, key := range slices.Sorted(maps.Keys(t)) {
		parts = append(parts, key+"="+strings.Join(t[key], "|"))
	}
	return strings.Join(parts, ", ")
}

// lists reports whether t has this value under the key, or has "*" there. The value may itself be "*".
func (t Tags) lists(key, value string) bool {
	return slices.Contains(t[key], value) || slices.Contains(t[key], "*")
}

// listsAll reports whether t lists every pair of other.
func (t Tags) listsAll(other Tags) bool {
	for key, values := range other {
		if slices.ContainsFunc(values, func(value string) bool { return !t.lists(key, value) }) {
			return false
		}
	}
	return true
}
