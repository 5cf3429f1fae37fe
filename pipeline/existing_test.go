package pipeline_test

import (
	"math"
	"testing"

	"outskirts/internal/fixture"
)

// A degree of latitude is 111,132 m here, so the people live 556 m, 2.2 km and 4.4 km north of the yard.
func TestAnExistingFacilityHasItsOwnFigures(t *testing.T) {
	dir, o := townJob(t, threeDistricts)
	yard := fixture.Write(t, dir, "yard.csv", "name,lon,lat\nOld yard,10.01,45.01\n")
	people := fixture.Write(t, dir, "people.csv", "lon,lat,pop\n10.01,45.015,7\n10.01,45.03,20\n10.01,45.05,300\n")
	o.Set = []string{"haul.max_ratio=1.2", "facilities.new=1", "facilities.existing.file=" + yard, "people.from.file=" + people, "people.from.amount=pop"}
	o.Assess = []string{yard}
	solved(t, o)
	type layer struct {
		Features []struct {
			Properties struct {
				Existing  bool
				Clearance *float64 `json:"clearance_m"`
				Near      *float64 `json:"people_1000m"`
				Far       *float64 `json:"people_3000m"`
			}
		}
	}
	assessed, existing := decode[layer](t, o.Out, "assessed.geojson").Features[0].Properties, 0
	for _, f := range decode[layer](t, o.Out, "facilities.geojson").Features {
		p := f.Properties
		if p.Clearance == nil || p.Near == nil || p.Far == nil {
			t.Fatalf("a facility lacks a figure: %+v", p)
		}
		if !p.Existing {
			continue
		}
		if existing++; *p.Near != 7 || *p.Far != 27 || math.Abs(*p.Clearance-*assessed.Clearance) > 0.01 {
			t.Errorf("got %g and %g people, and a clearance of %g; want 7, 27 and %g", *p.Near, *p.Far, *p.Clearance, *assessed.Clearance)
		}
	}
	if existing != 3 {
		t.Errorf("the yard has %d rows, want one in each region", existing)
	}
}
