package job

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"go.yaml.in/yaml/v3"

	"outskirts/osmgraph/decide"
	"outskirts/osmgraph/measure"
	"outskirts/osmgraph/rule"
	"outskirts/pipeline/internal/input"
)

// A member is one key of a mapping, with the field that holds its value.
type member struct {
	// form is the part of the `job` tag after the comma.
	key, form string
	unit      input.Quantity
	value     reflect.Value
	// setting says that the field is one of the Settings.
	setting bool
	tag     reflect.StructTag
}

// partsOfSettings are the mappings within the Settings, whose own keys are settings too.
var partsOfSettings = []reflect.Type{reflect.TypeFor[Preset](), reflect.TypeFor[Alerts](), reflect.TypeFor[decide.Planning]()}

// members lists the keys of a struct that is part of the job. Some keys of haul, people and facilities are declared
// outside those structs, with a tag such as `job:"haul.max_mean"`, and are listed too.
func (j *Job) members(part reflect.Value) []member {
	all := membersOf(part, "")
	switch part.Type() {
	case reflect.TypeFor[rule.Haul]():
		all = append(all, membersOf(reflect.ValueOf(j).Elem(), "haul.")...)
	case reflect.TypeFor[rule.People]():
		all = append(all, membersOf(reflect.ValueOf(j).Elem(), "people.")...)
	case reflect.TypeFor[decide.Planning]():
		all = append(all, membersOf(reflect.ValueOf(j.Facilities).Elem(), "facilities.")...)
	}
	return all
}

// membersOf lists the fields of a struct whose key is the prefix followed by a name without dots.
func membersOf(part reflect.Value, prefix string) (all []member) {
	for _, f := range reflect.VisibleFields(part.Type()) {
		key, form, _ := strings.Cut(f.Tag.Get("job"), ",")
		if key, ok := strings.CutPrefix(key, prefix); ok && key != "" && !strings.Contains(key, ".") {
			setting := part.Type().Field(f.Index[0]).Type == reflect.TypeFor[Settings]() || slices.Contains(partsOfSettings, part.Type())
			all = append(all, member{key, form, input.Quantity(f.Tag.Get("unit")), part.FieldByIndex(f.Index), setting, f.Tag})
		}
	}
	return all
}

// read stores the value in target, whose type says what the value must be. It checks the kind of
// each value; Validate checks the rest. A type of this package can say how it is read, with a method
// read(field).
func (f field) read(target reflect.Value, form string) {
	if (form == "off" || form == "limit" || onlyKey(form) != "") && f.isOff() {
		target.SetZero()
		return
	}
	if key := onlyKey(form); key != "" {
		f.readOnlyKey(target, key)
		return
	}
	switch p := target.Addr().Interface().(type) {
	case interface{ read(f field) }:
		p.read(f)
	case *[]string:
		*p = f.texts(form)
	case *[]float64:
		*p = f.numbers()
	case *map[string][]string:
		*p = f.where(*p)
	case *map[string]float64:
		*p = f.numbersByKey(*p)
	case *measure.Reach:
		*p = f.reach()
	case *rule.Tags:
		*p = f.tags(*p)
	case *[4]float64:
		*p = f.box()
	case *[]rule.Rule:
		*p = f.rules(*p, ruleKinds[form])
	case *[]Region:
		*p = f.regions(*p)
	case *[]Place:
		*p = f.places(*p)
	case *rule.Origin:
		f.readOrigin(p, target)
	case *rule.Census:
		f.readCensus(p)
	case **rule.People:
		f.readOver(target, reflect.ValueOf(defaultPeople()), form)
	case *rule.Existing:
		f.readExisting(p)
	case **decide.Planning:
		f.readFacilities(target, form)
	case **rule.Terrain:
		f.readTerrain(p)
	case **rule.Haul:
		f.readOver(target, reflect.ValueOf(rule.Haul{Scope: "region", MinServed: 0.5}), form)
	default:
		f.readByKind(target, form)
	}
}

// readByKind reads a value whose type has no form of its own.
func (f field) readByKind(target reflect.Value, form string) {
	switch target.Kind() {
	case reflect.String:
		target.SetString(f.textAs(form))
	case reflect.Bool:
		target.SetBool(f.boolean())
	case reflect.Int:
		if form == fewest {
			target.SetInt(f.newCount())
		} else {
			target.SetInt(f.whole(math.MaxInt32))
		}
	case reflect.Int64:
		target.SetInt(f.whole(1<<53 - 1))
	case reflect.Float64:
		if target.SetFloat(f.number()); form == "limit" {
			f.aboveZero(target.Float())
		}
	case reflect.Pointer:
		f.readOver(target, reflect.Zero(target.Type().Elem()), form)
	default:
		f.readKeys(target)
	}
}

func (a *Area) read(f field) {
	if *a = (Area{None: strings.EqualFold(f.value.text, "none")}); !a.None && f.expect(mapping, areaForms) {
		f.readKeys(reflect.ValueOf(a).Elem())
	}
}

// readOrigin reads where the demand or the people come from. The value replaces the old origin, except that --set can
// change a single key of it. whole is the origin itself, or the struct that embeds it.
func (f field) readOrigin(o *rule.Origin, whole reflect.Value) {
	switch {
	case !f.value.partial:
		*o = rule.Origin{}
	case f.find("file") >= 0:
		o.Raster = ""
	case f.find("raster") >= 0:
		o.File, o.Amount, o.Where = "", "", nil
	}
	if !strings.EqualFold(f.value.text, fromHomes) && f.expect(mapping, "homes, {file: PATH, amount: COLUMN} or {raster: PATH}") {
		f.readKeys(whole)
	}
}

// onlyKey returns the key that a form in braces names, or "" for any other form.
func onlyKey(form string) string {
	if key, ok := strings.CutPrefix(form, "{"); ok {
		return strings.TrimSuffix(key, "}")
	}
	return ""
}

// readOnlyKey reads a limit that is written as a mapping with one required key, such as plot: {area: 20000}. The
// mapping's other keys are the job's fields whose keys start with its own, such as plot.max_slope.
func (f field) readOnlyKey(target reflect.Value, key string) {
	if f.expect(mapping, "off, or {key: value} pairs from "+key) {
		set := setters{key: func(only field) { only.unit = f.unit; target.SetFloat(only.number()) }}
		for _, m := range membersOf(reflect.ValueOf(f.job).Elem(), f.key+".") {
			set[m.key] = func(other field) { other.unit = m.unit; other.read(m.value, m.form) }
		}
		if f.keys(set); target.Float() <= 0 && f.err == nil {
			f.err = faultf(child(f.key, key), "must be above 0; give a number, or write %s: off", f.key)
		}
	}
}

// readOver reads a value into a pointer field. It starts from a copy of the field's old value, or of the
// defaults if the field is nil, so keys that are not given keep their values.
func (f field) readOver(pointer, defaults reflect.Value, form string) {
	changed := reflect.New(defaults.Type())
	if changed.Elem().Set(defaults); !pointer.IsNil() {
		changed.Elem().Set(pointer.Elem())
	}
	if form == "off" && defaults.Kind() == reflect.Struct && f.value.kind != mapping {
		var keys []string
		for _, m := range f.job.members(changed.Elem()) {
			keys = append(keys, m.key)
		}
		f.refuse("off, or {key: value} pairs from " + strings.Join(keys, ", "))
	}
	f.read(changed.Elem(), "")
	pointer.Set(changed)
}

// readKeys reads a mapping into the fields of a struct that have a `job` tag.
func (f field) readKeys(target reflect.Value) { f.keys(f.settersOf(target)) }

func (f field) settersOf(target reflect.Value) setters {
	set := setters{}
	if f.key == "" {
		set[presetKey] = func(f field) { f.needSource() } // it was applied before the other keys
		set[scenariosKey] = field.readScenarios
		set[robustnessKey] = func(f field) { f.job.Robustness = f.boolean() }
	}
	for _, m := range f.job.members(target) {
		set[m.key] = func(f field) {
			if holdsSettings := (f.key == "haul" || f.key == "people") && !f.isOff(); !m.setting && !holdsSettings && f.key != "output" {
				f.needSource()
			}
			f.unit = m.unit
			f.read(m.value, m.form)
		}
	}
	return set
}

// withKeys returns an entry of a list, with the keys that a mapping gives changed.
func withKeys[T Place | rule.Rule](f field, old T) T {
	f.readKeys(reflect.ValueOf(&old).Elem())
	return old
}

// needSource refuses the key if the input is a folder of stored graphs, because changing it means reading
// the source again.
func (f field) needSource() {
	if f.stored {
		f.fail("cannot be changed in stored graphs; give it with the job file or the extract instead")
	}
}

// changeByNumber changes the one entry of a list that a key names by its number, counting from 1, as in --set
// regions.2.name=x.
func changeByNumber[T any](f field, old []T, read func(field, T) T) []T {
	e := f.value.entries[0]
	n, err := strconv.Atoi(e.key)
	if err != nil || n < 1 || n > len(old) {
		f.fail("has no entry %s; name one of its %d by number, as in %s.1.name", quote(e.key), len(old), f.key)
		return old
	}
	f.value, f.key, f.index = e.value, item(f.key, n-1), n-1
	f.given[f.key] = place{origin: f.origin}
	old[n-1] = read(f, old[n-1])
	return old
}

// A decoder reads one document into a job. It keeps the first mistake, so that the functions that
// read values need not return one.
type decoder struct {
	*builder
	document
	err error
}

// A field is a YAML value together with its key and its line, so that a mistake in it can be located.
type field struct {
	*decoder
	value *value
	key   string
	index int // in its list
	line  int
	// unit is the quantity that its number measures, or "" if that takes no unit.
	unit input.Quantity
}

// setters maps each key that a mapping may have to the function that reads its value.
type setters map[string]func(field)

// child returns the full key of an entry in a mapping, such as sites.school.
func child(key, name string) string {
	if strings.ContainsAny(name, "\n/") || len(name) > 60 {
		name = quote(name)
	}
	return strings.TrimPrefix(key+"."+name, ".")
}

// enter returns entry i of a mapping or a list, and records where its key was given.
func (f field) enter(i int) field {
	e := f.value.entries[i]
	key := item(f.key, i)
	if f.value.kind == mapping {
		key = child(f.key, e.key)
	}
	f.given[key] = place{f.origin, e.line, e.value.partial}
	return field{f.decoder, e.value, key, i, e.line, ""}
}

func (f field) fail(format string, args ...any) {
	if f.err == nil {
		f.err = faultAt(f.line, "%s %s", cmp.Or(f.key, "the job"), fmt.Sprintf(format, args...))
	}
}

// refuse records that the value is not what is wanted.
func (f field) refuse(wanted string) {
	found := map[yaml.Kind]string{null: "empty", scalar: quote(f.value.text), list: "a list", mapping: "a mapping"}
	f.fail("is %s; give %s", found[f.value.kind], wanted)
}

func (f field) expect(k yaml.Kind, wanted string) bool {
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
		case strings.EqualFold(e.key, "weight") && set["tags"] != nil:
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
