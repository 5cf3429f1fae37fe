package result

import "testing"

func TestTopicsAreStruckFromWhatIsNotChecked(t *testing.T) {
	topics := []string{"Slope", "flood", "groundwater", "tracks and paths across the plot"}
	for entry, want := range map[string]string{
		"slope":                             "",
		"floods (item vii, first part)":     "",
		"tracks and paths across the plot":  "",
		"slope stability":                   "slope stability",
		"plans, and their review (item ii)": "plans, and their review (item ii)",
		"geology and groundwater":           "geology",
		"slope and floods":                  "",
		"geology, groundwater, slope, ownership and zoning (item i)": "geology, ownership and zoning (item i)",
	} {
		if got := withoutTopics(entry, topics); got != want {
			t.Errorf("%q became %q, want %q", entry, got, want)
		}
	}
}
