package rule

import (
	"testing"

	"github.com/paulmach/osm"
)

func TestPopulationIsReadAsPeopleTypeIt(t *testing.T) {
	for text, want := range map[string]int32{
		"70898": 70898, "70,898": 70898, "70 898": 70898, "70\u202f898": 70898, "1.234.567": 1234567, "70'898": 70898,
		"ca. 560 (2006)": 560, "560;2006": 560, "560 2006": 560, "200-300": 200, "": 0, "unknown": 0, "99999999999": 0,
	} {
		if got := Population(osm.Tags{{Key: "population", Value: text}}); got != want {
			t.Errorf("%q gives %d, want %d", text, got, want)
		}
	}
}
