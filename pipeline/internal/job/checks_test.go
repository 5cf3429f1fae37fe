package job

import (
	"strings"
	"testing"

	"outskirts/osmgraph/rule"
)

func TestWhatARuleChecks(t *testing.T) {
	for _, c := range []struct {
		rule rule.Rule
		want string
	}{
		{rule.Rule{Name: "slope"}, "slope"},
		{rule.Rule{Name: "Steep_land"}, "slope"},
		{rule.Rule{Name: "terrain", Thresholds: rule.Thresholds{SlopeAbove: new(15.0)}}, "slope"},
		{rule.Rule{Name: "fema_floodplain100"}, "floods"},
		{rule.Rule{Name: "floodlight"}, ""},
		{rule.Rule{Name: "steeple"}, ""},
		{rule.Rule{Name: "flood_wall", Checks: []string{"zoning", "dikes"}}, "dikes,zoning"},
		{rule.Rule{Name: "slope", PlotOnly: true}, ""}, // the job has no plot
	} {
		if got := strings.Join(Rules{Set: rule.Set{Exclude: []rule.Rule{c.rule}}}.Checked(), ","); got != c.want {
			t.Errorf("the rule %s checks %q, want %q", c.rule.Name, got, c.want)
		}
	}
}
