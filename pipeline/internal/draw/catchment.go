package draw

import (
	"github.com/paulmach/orb"

	"outskirts/internal/geom"
	"outskirts/pipeline/internal/result"
)

// A Catchment is a facility of a plan in map units, with the demand that goes to it.
type Catchment struct {
	At   [2]int `json:"at"`
	View Box    `json:"view"`
	// Dots is path data for the demand, and Spokes for the straight lines from there to the facility.
	Dots   string `json:"dots,omitempty"`
	Spokes string `json:"spokes,omitempty"`
}

// facilitiesOf returns the facilities of an answer's plan, if it has one.
func facilitiesOf(a *result.Answer) []result.Facility {
	if a.Plan == nil {
		return nil
	}
	return a.Plan.Facilities
}

// catchments returns a Catchment for each facility of the solution's plan.
func (c *canvas) catchments(s *result.Solution) (all []Catchment) {
	facilities := facilitiesOf(s.Answer)
	demand := make([][]orb.Point, len(facilities))
	for _, a := range s.Allocation {
		demand[a.Facility] = append(demand[a.Facility], c.At(a.From))
	}
	for i, f := range facilities {
		at := c.At(orb.Point{f.Lon, f.Lat})
		dots, spokes := Pen{Unit: c.unit}, Pen{Unit: c.unit}
		for _, from := range demand[i] {
			dots.Dot(from)
			spokes.Line([]orb.Point{at, from})
		}
		view := Square(geom.Box(demand[i]).Extend(at), 1.2, max(LeastView, Width(c.home)/16))
		all = append(all, Catchment{Snap(at, c.unit), BoxOf(view, c.unit), string(dots.Data), string(spokes.Data)})
	}
	return all
}
