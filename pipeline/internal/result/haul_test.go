package result

import (
	"encoding/json"
	"math"
	"strings"
	"testing"

	"outskirts/osmgraph/measure"
)

// hauled returns the figures of a mean haul: its metres, and its minutes if they are given.
func hauled(values ...float64) (figures []measure.Figure) {
	for i, v := range values {
		figures = append(figures, measure.Figure{Field: []measure.Field{measure.MeanHaul, measure.MeanMinutes}[i], Value: v})
	}
	return figures
}

func TestAHaulShowsInEachUnitThatItHas(t *testing.T) {
	for want, figures := range map[string][]measure.Figure{
		"19.1 km, 24 min": hauled(19100, 24), "19.1 km": hauled(19100), "none": hauled(math.Inf(1), math.Inf(1)), "": nil,
	} {
		if got := (Center{Measures: figures}).MeanHaul(); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
	if got := Headlines([]Center{{Measures: hauled(19100, 24)}}); len(got) != 1 {
		t.Errorf("want one column, got %+v", got)
	}
}

func TestAChangeOfHaulIsToldInTheUnitsThatBothRunsHave(t *testing.T) {
	const stayed = "R0|The best center stayed, and its score is unchanged. Its mean haul "
	for _, c := range []struct {
		before, now []measure.Figure
		want        string
	}{
		{hauled(19101, 24.01), hauled(19100, 24), "|None."},
		{hauled(19100), hauled(19100, 24), "|None."},
		{hauled(19100, 24), hauled(19100), "|None."},
		{hauled(18000), hauled(19100, 24), stayed + "rose by 1.1 km to 19.1 km."},
		{hauled(19101, 21.5), hauled(19100, 24), stayed + "rose by 2.5 min to 24 min."},
		{hauled(18000, 26), hauled(19100, 24), stayed + "rose by 1.1 km to 19.1 km and fell by 2 min to 24 min."},
	} {
		before, now := runOf("1", 0), runOf("1", 0)
		before.Regions[0].Centers[0].Measures, now.Regions[0].Centers[0].Measures = c.before, c.now
		now.CompareWith(before)
		wantLines(t, now.ChangeLines(), c.want)
		text, err := json.Marshal(now.Changes)
		if want := len(now.Changes) > 0 && len(c.before) == 2; err != nil || strings.Contains(string(text), `"haul_mean_change_min"`) != want {
			t.Errorf("got %s, %v; want minutes: %v", text, err, want)
		}
	}
}
