package job

import (
	"maps"
	"math"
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

// textAs reads a text in the form that its tag names.
func (f field) textAs(form string) string {
	switch {
	case form == "word":
		return f.word()
	case form == "path", form == "source" && !fetch.IsURL(f.value.text):
		return f.path()
	}
	return f.text()
}

// texts reads a list of tag values, or one by itself. In the form prose they are sentences, which may hold commas.
func (f field) texts(form string) []string {
	if f.value.kind != scalar {
		return each(f, field.text)
	}
	if form != "prose" && strings.Contains(f.value.text, ",") {
		f.refuse(`several values as [a, b], or one that holds a comma as ["a, b"]`)
	}
	return []string{f.text()}
}

// tags reads the values that each tag may have.
func (f field) tags(old map[string][]string) map[string][]string {
	return f.listsByKey(old, "tags such as {building: [house, farm]}, or {} for none", func(tag field) []string {
		if tag.value.kind == null {
			tag.fail(`has no value; write key: value, key: [a, b], or key: "*" for any`)
		}
		return tag.texts("")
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

// parseNumber parses a finite decimal number. It is used for all numbers in a job, since the YAML library would read
// 010 as 8, and accept .inf.
func parseNumber(text string) (x float64, ok bool) {
	x, err := strconv.ParseFloat(strings.ReplaceAll(text, "_", ""), 64)
	return x, err == nil && decimal.MatchString(text)
}

// number reads a value that may have a fraction, such as a length.
func (f field) number() float64 {
	if f.unit != "" {
		x, _ := f.quantity(f.unit)
		return x
	}
	x, ok := parseNumber(f.value.text)
	if !ok {
		f.refuse("a finite number such as 250 or 1.5, with no unit or comma")
	}
	return x
}

// whole reads a whole number from -most to most.
func (f field) whole(most float64) int64 {
	if x, ok := parseNumber(f.value.text); ok && x == math.Trunc(x) && math.Abs(x) <= most {
		return int64(x)
	}
	f.refuse("a whole number")
	return 0
}

// isOff reports whether the value is off, or one of the words that other programs write for YAML's off.
func (f field) isOff() bool {
	return slices.Contains([]string{"off", "false", "no", "none"}, strings.ToLower(f.value.text))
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

func (f field) box() (box [4]float64) {
	if f.value.kind != list || len(f.value.entries) != 4 {
		f.fail("is not four numbers; give [west, south, east, north] with decimal points")
		return box
	}
	return [4]float64(each(f, field.number))
}
