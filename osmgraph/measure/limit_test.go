package measure

import (
	"reflect"
	"strings"
	"testing"

	"outskirts/osmgraph"
)

// A key that no limit describes would be neither obeyed nor reported.
func TestEveryKeyOfAMeasureIsALimit(t *testing.T) {
	if terms := Terms(&osmgraph.Info{}, All{}); len(terms) > 0 {
		t.Errorf("limits that are off have the terms %v", terms)
	}
	for _, key := range reflect.VisibleFields(reflect.TypeFor[All]()) {
		if key.Anonymous {
			continue
		}
		name, _, _ := strings.Cut(key.Tag.Get("job"), ",")
		if !strings.HasSuffix(key.Tag.Get("json"), ",omitzero") {
			t.Errorf("%s needs a json tag with omitzero", key.Name)
		}
		var keys All
		if value := reflect.ValueOf(&keys).Elem().FieldByIndex(key.Index); value.CanFloat() {
			value.SetFloat(2)
		} else if value.Kind() == reflect.Pointer {
			value.Set(reflect.ValueOf(new(2.0)))
		} else {
			value.Set(reflect.ValueOf(Reach{Value: 2}))
		}
		on := Limits(keys, &osmgraph.Info{})
		if len(on) != 1 || on[0].Key != name || rounded(on[0].Value) != 2 || !strings.HasSuffix(on[0].Term.Sentence, ".") || Label(on[0].Reason) == on[0].Reason {
			t.Errorf("%s gives the limits %+v, and should give one, with its words", key.Name, on)
		}
	}
}
