package job

import (
	"cmp"
	"fmt"
	"maps"
	"reflect"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"outskirts/osmgraph/rule"
	"outskirts/pipeline/internal/fetch"
)

// YAML returns the job as a job file that works from any folder. It spells out every key, so it names no
// preset. A URL is written as it is, so the caller must first mask any secret in it.
func (j *Job) YAML(absolute func(path string) string) string {
	whole := *j
	whole.Output, whole.Objective = absolute(j.Output), cmp.Or(j.Objective, Farthest)
	whole.Rules, whole.Regions = WithPaths(j.Rules, absolute), nil
	for _, r := range j.Regions {
		if r = WithPaths(r, absolute); !fetch.IsURL(r.Source) {
			r.Source = absolute(r.Source)
		}
		whole.Regions = append(whole.Regions, r)
	}
	return strings.Join(whole.mappingLines(reflect.ValueOf(whole)), "\n") + "\n"
}

// mappingLines writes the keys of a struct that is part of the job.
func (j *Job) mappingLines(part reflect.Value) (lines []string) {
	// When a job is read, a rule or a region starts out blank, so its zero values can be left out. The
	// other parts start from the defaults, so their zero values must be written.
	overDefaults := slices.Contains([]reflect.Type{reflect.TypeFor[Job](), reflect.TypeFor[rule.Roads](), reflect.TypeFor[rule.Haul]()}, part.Type())
	for _, m := range j.members(part) {
		switch isZero := m.value.IsZero(); {
		case isZero && (!overDefaults || m.key == "about" || m.key == "assess" || m.key == "tradeoff" && j.Haul == nil):
		case isZero && (m.form == "limit" || onlyKey(m.form) != "" || m.value.Kind() == reflect.Pointer):
			lines = append(lines, m.key+": off")
		default:
			lines = append(lines, j.keyLines(m.key, m.value, m.form)...)
		}
	}
	return lines
}

func (j *Job) keyLines(key string, v reflect.Value, form string) []string {
	v = reflect.Indirect(v)
	if only := onlyKey(form); only != "" {
		return append([]string{key + ":"}, indented(j.keyLines(only, v, ""))...)
	}
	if text, ok := inline(v); ok && form != "prose" {
		return []string{key + ": " + text}
	}
	var block []string
	empty := "{}"
	switch v.Kind() {
	case reflect.Map:
		tags, _ := reflect.TypeAssert[rule.Tags](v.Convert(reflect.TypeFor[rule.Tags]()))
		for _, tag := range slices.Sorted(maps.Keys(tags)) {
			block = append(block, j.keyLines(scalarText(tag), reflect.ValueOf(tags[tag]), "")...)
		}
	case reflect.Slice:
		empty = "[]"
		for i := range v.Len() {
			text, ok := inline(v.Index(i))
			lines := []string{text}
			if !ok {
				lines = j.mappingLines(v.Index(i))
			}
			block = slices.Concat(block, []string{"- " + lines[0]}, indented(lines[1:]))
		}
	default:
		block = j.mappingLines(v)
	}
	if len(block) == 0 {
		return []string{key + ": " + empty}
	}
	return append([]string{key + ":"}, indented(block)...)
}

// inline returns a value as text, if it is of a kind that fits on the line of its key.
func inline(v reflect.Value) (text string, ok bool) {
	switch x := v.Interface().(type) {
	case string:
		return scalarText(x), true
	case float64:
		return strconv.FormatFloat(x, 'f', -1, 64), true
	case int, int64, bool:
		return fmt.Sprint(x), true
	case []string, [4]float64:
		parts := make([]string, v.Len())
		for i := range parts {
			parts[i], _ = inline(v.Index(i))
		}
		return "[" + strings.Join(parts, ", ") + "]", true
	case Area:
		return "none", x.None
	case rule.Origin:
		return fromHomes, x.Path() == ""
	}
	return "", false
}

func indented(lines []string) []string {
	for i := range lines {
		lines[i] = "  " + lines[i]
	}
	return lines
}

// A plain word needs no quotes, unless some YAML reader takes it for a keyword.
var (
	plainWord = regexp.MustCompile(`^[A-Za-z][\w-]*(:\w+)*$`)
	keyword   = regexp.MustCompile(`(?i)^(y|n|yes|no|on|off|true|false|null)$`)
)

func scalarText(text string) string {
	if plainWord.MatchString(text) && !keyword.MatchString(text) {
		return text
	}
	return strconv.Quote(text) // Go's escapes are also YAML's
}
