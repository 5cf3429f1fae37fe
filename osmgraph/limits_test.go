package osmgraph_test

import (
	"reflect"
	"strings"
	"testing"

	"outskirts/osmgraph"
	"outskirts/osmgraph/measure"
)

// A key that no limit describes would be obeyed, but missing from the report.
func TestEveryKeyOfALimitHasATerm(t *testing.T) {
	if terms := measure.Terms(osmgraph.Keys{}); len(terms) > 0 {
		t.Errorf("limits that are off have the terms %v", terms)
	}
	for _, key := range reflect.VisibleFields(reflect.TypeFor[osmgraph.Keys]()) {
		if key.Anonymous {
			continue
		}
		if key.Tag.Get("job") == "" || !strings.HasSuffix(key.Tag.Get("json"), ",omitzero") {
			t.Errorf("%s needs a job tag, and a json tag with omitzero", key.Name)
		}
		var k osmgraph.Keys
		switch v := reflect.ValueOf(&k).Elem().FieldByIndex(key.Index); v.Kind() {
		case reflect.Pointer:
			v.Set(reflect.New(key.Type.Elem()))
		case reflect.Bool:
			v.SetBool(true)
		default:
			v.SetFloat(2)
		}
		if terms := measure.Terms(k); len(terms) != 1 || !strings.HasSuffix(terms[0].Sentence, ".") {
			t.Errorf("%s has the terms %v, and should have one sentence", key.Name, terms)
		}
	}
}
