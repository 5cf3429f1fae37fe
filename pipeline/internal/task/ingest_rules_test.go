package task

import (
	"reflect"
	"strings"
	"testing"

	"github.com/paulmach/orb"

	"outskirts/internal/fixture"
	"outskirts/osmgraph/rule"
	"outskirts/pipeline/internal/job"
)

func TestExistingFacilitiesAreLoaded(t *testing.T) {
	path := fixture.Write(t, t.TempDir(), "depots.csv", "Depot Name,town,status,lon,lat\nNorth,Dover,open,1,2\nSouth,Lewes,shut,3,4\n")
	load := func(status, column string) (*rule.Set, error) {
		file := rule.UserFile{File: path, Where: map[string][]string{"status": {status}}}
		given := job.Rules{Set: rule.Set{Facilities: &rule.Facilities{Existing: rule.Existing{UserFile: file, Name: column}}}}
		rules, _, err := loadRules(t.Context(), given)
		if given.Facilities.Places != nil {
			t.Error("the job's own rules were changed")
		}
		return rules, err
	}
	for column, name := range map[string]string{"": "North", "town": "Dover"} {
		rules, err := load("open", column)
		if err != nil || !reflect.DeepEqual(rules.Facilities.Places, []rule.Facility{{Name: name, Geometry: orb.Point{1, 2}}}) {
			t.Errorf("by the column %q: got %+v and %v", column, rules, err)
		}
	}
	if _, err := load("planned", ""); err == nil || !strings.Contains(err.Error(), "depots.csv") {
		t.Errorf("with no facility: got %v", err)
	}
}
