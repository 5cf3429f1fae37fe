package job

import (
	"reflect"
	"strings"

	"outskirts/osmgraph/rule"
)

// WithPaths returns a copy of a part of a job, with each file's path replaced by change(path). It leaves a
// region's source alone, since that may be a URL.
func WithPaths[T Rules | Region](part T, change func(path string) string) T {
	changeFields(reflect.ValueOf(&part).Elem(), func(f reflect.StructField, v reflect.Value) {
		if strings.HasSuffix(f.Tag.Get("job"), ",path") && !v.IsZero() {
			v.SetString(change(v.String()))
		}
	})
	return part
}

// Paths returns the files that a part of a job names.
func Paths[T Rules | Region](part T) (paths []string) {
	WithPaths(part, func(path string) string {
		paths = append(paths, path)
		return path
	})
	return paths
}

// WithFiles returns a copy of a part of a job, after calling change on each of the copy's UserFiles that
// names a file.
func WithFiles[T Rules | Region](part T, change func(*rule.UserFile)) T {
	changeFields(reflect.ValueOf(&part).Elem(), func(_ reflect.StructField, v reflect.Value) {
		if f, ok := reflect.TypeAssert[*rule.UserFile](v.Addr()); ok && f.File != "" {
			change(f)
		}
	})
	return part
}

// changeFields calls change for every struct field within v. It copies each slice and pointer on the way,
// so the changes do not show in other values that shared them.
func changeFields(v reflect.Value, change func(reflect.StructField, reflect.Value)) {
	switch kind := v.Kind(); {
	case kind == reflect.Struct:
		for i := range v.NumField() {
			if f := v.Type().Field(i); f.Tag != `json:"-"` { // such a field is no key, and holds what was read from a file
				changeFields(v.Field(i), change)
				change(f, v.Field(i))
			}
		}
	case kind == reflect.Pointer && !v.IsNil():
		own := reflect.New(v.Type().Elem())
		own.Elem().Set(v.Elem())
		v.Set(own)
		changeFields(own.Elem(), change)
	case kind == reflect.Slice && v.Len() > 0:
		v.Set(reflect.AppendSlice(reflect.Zero(v.Type()), v))
		for i := range v.Len() {
			changeFields(v.Index(i), change)
		}
	}
}
