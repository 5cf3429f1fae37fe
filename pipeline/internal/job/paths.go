package job

import (
	"reflect"
	"strings"
)

// WithPaths returns a copy of a part of a job in which every key that names a file has gone through
// change. A region's source is no such key, since it may be a URL.
func WithPaths[T Rules | Region](part T, change func(path string) string) T {
	changePaths(reflect.ValueOf(&part).Elem(), change)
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

// changePaths copies what v shares with other values before it changes that.
func changePaths(v reflect.Value, change func(string) string) {
	switch kind := v.Kind(); {
	case kind == reflect.Struct:
		for i := range v.NumField() {
			if f := v.Field(i); strings.HasSuffix(v.Type().Field(i).Tag.Get("job"), ",path") && !f.IsZero() {
				f.SetString(change(f.String()))
			} else {
				changePaths(f, change)
			}
		}
	case kind == reflect.Pointer && !v.IsNil():
		own := reflect.New(v.Type().Elem())
		own.Elem().Set(v.Elem())
		v.Set(own)
		changePaths(own.Elem(), change)
	case kind == reflect.Slice && v.Len() > 0:
		v.Set(reflect.AppendSlice(reflect.Zero(v.Type()), v))
		for i := range v.Len() {
			changePaths(v.Index(i), change)
		}
	}
}
