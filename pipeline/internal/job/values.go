package job

import (
	"maps"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"outskirts/pipeline/internal/fetch"
)

func (f field) text() string {
	if f.value.text == "" {
		f.refuse("a single value")
	}
	return f.value.text
}

// word reads one of the job's own fixed words, in any letter case.
func (f field) word() string { return strings.ToLower(f.text()) }

// texts reads a list of tag values, or one by itself.
func (f field) texts() []string {
	if strings.Contains(f.value.text, ",") {
		f.refuse(`several values as [a, b], or one that holds a comma as ["a, b"]`)
	}
	return f.prose()
}

// tags reads the values that each tag may have.
func (f field) tags(old map[string][]string) map[string][]string {
	return f.listsByKey(old, "tags such as {building: [house, farm]}, or {} for none", func(tag field) []string {
		if tag.value.kind == null {
			tag.fail(`has no value; write key: value, key: [a, b], or key: "*" for any`)
		}
		return tag.texts()
	})
}

// where reads the values that each column may have. Unlike a tag's, one value may hold a comma.
func (f field) where(old map[string][]string) map[string][]string {
	return f.listsByKey(old, "columns and their values, such as {status: [active, planned]}, or {} for all", func(column field) []string {
		if column.value.kind == scalar {
			return []string{column.value.text}
		}
		if column.value.kind != list || len(column.value.entries) == 0 && !f.value.partial {
			column.refuse(`a value, several as [a, b], or "" for an empty cell`)
		}
		return each(column, func(f field) string { f.expect(scalar, "a single value"); return f.value.text })
	})
}

// listsByKey reads a mapping of lists, which replaces the old one. --set can change a single key, or remove
// it with [].
func (f field) listsByKey(old map[string][]string, wanted string, read func(field) []string) map[string][]string {
	if !f.expect(mapping, wanted) {
		return nil
	}
	lists := map[string][]string{}
	if f.value.partial {
		maps.Copy(lists, old)
	}
	for i, e := range f.value.entries {
		if lists[e.key] = read(f.enter(i)); f.value.partial && len(lists[e.key]) == 0 {
			delete(lists, e.key)
		}
	}
	if len(lists) == 0 {
		return nil
	}
	return lists
}

var decimal = regexp.MustCompile(`^[-+]?(\d+(_\d+)*\.?\d*|\.\d+)([eE][-+]?\d+)?$`)

func (f field) number() float64 {
	x, err := strconv.ParseFloat(strings.ReplaceAll(f.value.text, "_", ""), 64)
	if err != nil || !decimal.MatchString(f.value.text) {
		f.refuse("a finite number such as 250 or 1.5, with no unit or comma")
	}
	return x
}

// limit reads a number that must be positive, since 0 stands for off.
func (f field) limit() float64 {
	x := f.number()
	if x <= 0 {
		f.fail("is %g; give a number above 0, or off for no limit", x)
	}
	return x
}

// isOff reports whether the value is off, or one of the words that other programs write for YAML's off.
func (f field) isOff() bool {
	return slices.Contains([]string{"off", "false", "no", "none"}, strings.ToLower(f.value.text))
}

// prose reads a list of sentences, or one by itself.
func (f field) prose() []string {
	if f.value.kind == scalar {
		return []string{f.text()}
	}
	return each(f, field.text)
}

func (f field) whole(bits int) int64 {
	n, err := strconv.ParseInt(strings.TrimSuffix(f.value.text, ".0"), 10, bits)
	if err != nil {
		f.refuse("a whole number")
	}
	return n
}

func (f field) boolean() bool {
	switch strings.ToLower(f.value.text) {
	case "true", "yes", "on":
		return true
	case "false", "no", "off":
	default:
		f.refuse("true or false")
	}
	return false
}

var scheme = regexp.MustCompile(`^[a-zA-Z][a-zA-Z0-9+.-]+://`)

func (f field) path() string {
	path := f.text()
	if scheme.MatchString(path) {
		f.fail("is a URL, and only a source can be one, with http or https; download the file and give its path")
	}
	if filepath.IsAbs(path) {
		return path
	}
	return filepath.Join(f.folder, path)
}

func (f field) source() string {
	if fetch.IsURL(f.value.text) {
		return f.value.text
	}
	return f.path()
}

func (f field) box() (box [4]float64) {
	if f.value.kind != list || len(f.value.entries) != 4 {
		f.fail("is not four numbers; give [west, south, east, north] with decimal points")
		return box
	}
	return [4]float64(each(f, field.number))
}
