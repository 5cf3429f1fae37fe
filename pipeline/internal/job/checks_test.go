package job

import (
	"strings"
	"testing"
)

func TestWhatARuleChecks(t *testing.T) {
	for _, c := range []struct {
		rule Rule
		want string
	}{
		{Rule{Name: "slope"}, "slope"},
		{Rule{Name: "Steep_land"}, "slope"},
		{Rule{Name: "terrain", Thresholds: Thresholds{SlopeAbove: new(15.0)}}, "slope"},
		{Rule{Name: "fema_floodplain100"}, "floods"},
		{Rule{Name: "floodlight"}, ""},
		{Rule{Name: "steeple"}, ""},
		{Rule{Name: "flood_wall", Checks: []string{"zoning", "dikes"}}, "dikes,zoning"},
		{Rule{Name: "slope", PlotOnly: true}, ""}, // the job has no plot
	} {
		if got := strings.Join(Rules{Exclude: []Rule{c.rule}}.Checked(), ","); got != c.want {
			t.Errorf("the rule %s checks %q, want %q", c.rule.Name, got, c.want)
		}
	}
}
