package job

import (
	"maps"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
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
	if f.value.kind != scalar {
		return each(f, field.text)
	}
	if strings.Contains(f.value.text, ",") {
		f.refuse(`several values as [a, b], or one that holds a comma as ["a, b"]`)
	}
	return []string{f.text()}
}

// tags reads the tags that replace the old ones. --set can change a single tag, or remove it with [].
func (f field) tags(old map[string][]string) map[string][]string {
	if !f.expect(mapping, "tags such as {building: [house, farm]}, or {} for none") {
		return nil
	}
	tags := map[string][]string{}
	if f.value.partial {
		maps.Copy(tags, old)
	}
	for i, e := range f.value.entries {
		tag := f.enter(i)
		if tag.value.kind == null {
			tag.fail(`has no value; write key: value, key: [a, b], or key: "*" for any`)
		}
		if tags[e.key] = tag.texts(); f.value.partial && len(tags[e.key]) == 0 {
			delete(tags, e.key)
		}
	}
	if len(tags) == 0 {
		return nil
	}
	return tags
}

// where reads the values that each column may have. Unlike a tag's, one value may hold a comma.
func (f field) where(old map[string][]string) map[string][]string {
	if !f.expect(mapping, "columns and their values, such as {status: [active, planned]}, or {} for all") {
		return nil
	}
	columns := map[string][]string{}
	if f.value.partial {
		maps.Copy(columns, old)
	}
	for i, e := range f.value.entries {
		switch column := f.enter(i); {
		case column.value.kind == scalar:
			columns[e.key] = []string{column.value.text}
		case column.value.kind == list && len(column.value.entries) > 0:
			columns[e.key] = each(column, func(f field) string { f.expect(scalar, "a single value"); return f.value.text })
		case column.value.kind == list && f.value.partial:
			delete(columns, e.key)
		default:
			column.refuse(`a value, several as [a, b], or "" for an empty cell`)
		}
	}
	if len(columns) == 0 {
		return nil
	}
	return columns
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
	if s := strings.ToLower(scheme.FindString(f.value.text)); s == "http://" || s == "https://" {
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
