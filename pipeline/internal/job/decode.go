package job

import (
	"cmp"
	"fmt"
	"maps"
	"path/filepath"
	"reflect"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"outskirts/pipeline/internal/input"
)

// decode sets the fields of j that the text gives, and returns the line of each key. It checks the
// kind of each value; Validate checks the rest.
func decode(text, folder string, j *Job) (lines, error) {
	root, err := parseYAML(text)
	if err != nil {
		return nil, err
	}
	d := &decoder{folder: folder, given: lines{}}
	field{decoder: d, value: root, line: root.line}.read(reflect.ValueOf(j).Elem(), "")
	return d.given, d.err
}

// read stores the value in target, whose type says what the value must be. form is the part of a
// `job` tag after the comma.
func (f field) read(target reflect.Value, form string) {
	switch p := target.Addr().Interface().(type) {
	case *string:
		*p = map[string]func() string{"": f.text, "word": f.word, "path": f.path, "source": f.source}[form]()
	case *int:
		*p = int(f.whole(32))
	case *int64:
		*p = f.whole(64)
	case *float64:
		*p = f.number()
	case *bool:
		*p = f.boolean()
	case *[]string:
		*p = f.texts()
	case *map[string][]string:
		*p = f.tags()
	case *[4]float64:
		*p = f.box()
	case *[]Rule:
		*p = each(f, map[string]func(field) Rule{"site": field.site, "exclusion": field.exclusion}[form])
	case *[]Region:
		*p = each(f, func(f field) Region { return readOver(f, Region{}) })
	case *Area:
		if p.None = strings.EqualFold(f.value.text, "none"); !p.None && f.expect(mapping, areaForms) {
			f.readKeys(target)
		}
	default:
		if target.Kind() != reflect.Pointer {
			f.readKeys(target)
			return
		}
		target.Set(reflect.New(target.Type().Elem()))
		f.read(target.Elem(), form)
	}
}

// readKeys reads a mapping into the fields of a struct that have a `job` tag.
func (f field) readKeys(target reflect.Value) {
	set := setters{}
	for _, member := range reflect.VisibleFields(target.Type()) {
		if key, form, _ := strings.Cut(member.Tag.Get("job"), ","); key != "" {
			set[key] = func(f field) { f.read(target.FieldByIndex(member.Index), form) }
		}
	}
	f.keys(set)
}

// readOver returns a struct with the keys of a mapping in place of its defaults.
func readOver[T Rule | Region](f field, defaults T) T {
	f.readKeys(reflect.ValueOf(&defaults).Elem())
	return defaults
}

func (f field) site() Rule {
	return readOver(f, Rule{Name: fmt.Sprintf("site_%d", f.index+1), Sensitivity: 1})
}

func (f field) exclusion() Rule {
	if i := slices.IndexFunc(f.value.entries, func(e entry) bool { return e.key == "sensitivity" }); i >= 0 {
		f.enter(i).fail(noSensitivity)
	}
	return readOver(f, Rule{Name: fmt.Sprintf("exclusion_%d", f.index+1)})
}

func (f field) box() (box [4]float64) {
	if f.value.kind != list || len(f.value.entries) != 4 {
		f.fail("is not four numbers; give [west, south, east, north] with decimal points")
		return box
	}
	return [4]float64(each(f, field.number))
}

// decoder keeps the first mistake, so that the functions that read values need not return one.
type decoder struct {
	folder string
	given  lines
	err    error
}

// field is a value at its place in the job.
type field struct {
	*decoder
	value *value
	key   string
	index int // in its list
	line  int
}

type setters map[string]func(field)

// child names an entry of the mapping under a key.
func child(key, name string) string {
	if strings.ContainsAny(name, "\n/") || len(name) > 60 {
		name = quote(name)
	}
	return strings.TrimPrefix(key+"."+name, ".")
}

func (f field) enter(i int) field {
	e := f.value.entries[i]
	key := item(f.key, i)
	if f.value.kind == mapping {
		key = child(f.key, e.key)
	}
	f.given[key] = e.line
	return field{f.decoder, e.value, key, i, e.line}
}

func (f field) fail(format string, args ...any) {
	if f.err == nil {
		f.err = faultAt(f.line, "%s %s", cmp.Or(f.key, "the job"), fmt.Sprintf(format, args...))
	}
}

// refuse records that the value is not what is wanted.
func (f field) refuse(wanted string) {
	found := [...]string{null: "empty", scalar: quote(f.value.text), list: "a list", mapping: "a mapping"}
	f.fail("is %s; give %s", found[f.value.kind], wanted)
}

func (f field) expect(k kind, wanted string) bool {
	if f.value.kind != k {
		f.refuse(wanted)
	}
	return f.value.kind == k
}

// keys hands each entry of a mapping to its setter.
func (f field) keys(set setters) {
	known := func() []string { return slices.Sorted(maps.Keys(set)) }
	if f.value.kind != mapping {
		f.refuse("key: value pairs, from " + strings.Join(known(), ", "))
		return
	}
	for i, e := range f.value.entries {
		switch {
		case f.err != nil:
			return
		case set[e.key] != nil:
			set[e.key](f.enter(i))
		case strings.EqualFold(e.key, "weight"):
			f.err = faultAt(e.line, "unknown key %q; %s", e.key, input.WeightAdvice)
		case f.key == "":
			f.err = faultAt(e.line, "unknown key %s; %s", quote(e.key), suggest(e.key, known()))
		default:
			f.err = faultAt(e.line, "unknown key %s in %s; %s", quote(e.key), f.key, suggest(e.key, known()))
		}
	}
}

// each reads every entry of a list.
func each[T any](f field, read func(field) T) []T {
	if !f.expect(list, `a list, with "- " before each entry, or [] for none`) {
		return nil
	}
	var all []T
	for i := range f.value.entries {
		all = append(all, read(f.enter(i)))
	}
	return all
}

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

func (f field) tags() map[string][]string {
	if !f.expect(mapping, "tags such as {building: [house, farm]}, or {} for none") || len(f.value.entries) == 0 {
		return nil
	}
	tags := map[string][]string{}
	for i, e := range f.value.entries {
		tag := f.enter(i)
		if tag.value.kind == null {
			tag.fail(`has no value; write key: value, key: [a, b], or key: "*" for any`)
		}
		tags[e.key] = tag.texts()
	}
	return tags
}

var decimal = regexp.MustCompile(`^[-+]?(\d+(_\d+)*\.?\d*|\.\d+)([eE][-+]?\d+)?$`)

func (f field) number() float64 {
	x, err := strconv.ParseFloat(strings.ReplaceAll(f.value.text, "_", ""), 64)
	if err != nil || !decimal.MatchString(f.value.text) {
		f.refuse("a finite number such as 250 or 1.5, with no unit or comma")
	}
	return x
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
