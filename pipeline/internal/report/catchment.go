package report

import (
	"math"
	"slices"
	"strconv"

	"github.com/paulmach/orb"

	"outskirts/geo"
	"outskirts/pipeline/internal/draw"
	"outskirts/pipeline/internal/result"
)

// hueCount is the number of the classes h0, h1 and so on in map.css.
const hueCount = 8

// hues returns the CSS class of each facility's colour. Once all colours are in use, a facility gets the colour whose
// nearest use is farthest away.
func hues(facilities []result.Facility) []string {
	chosen, classes := make([]int, len(facilities)), make([]string, len(facilities))
	for i, f := range facilities {
		nearest := slices.Repeat([]float64{math.Inf(1)}, hueCount)
		for k, other := range facilities[:i] {
			nearest[chosen[k]] = min(nearest[chosen[k]], geo.Distance(orb.Point{f.Lon, f.Lat}, orb.Point{other.Lon, other.Lat}))
		}
		chosen[i] = slices.Index(nearest, slices.Max(nearest))
		classes[i] = "hue h" + strconv.Itoa(chosen[i])
	}
	return classes
}

// planMarks show a plan on a map. Its new facilities are the map's Pins.
type planMarks struct {
	Catchments []catchment
	Existing   []pin
	// Many makes the dots small, so that they do not hide the map.
	Many bool
}

type catchment struct{ Hue, Dots, Spokes string }

// markPlan adds the catchments and the pins of the existing facilities, and reserves room for those pins. The lightest
// level of detail has no spokes.
func (v *mapView) markPlan(all []load, level int) {
	const manyBytes = 6000 // the path data of about 600 dots
	v.Plan = &planMarks{}
	size := 0
	for i, l := range all {
		c := v.Catchments[i]
		if level == draw.Light {
			c.Spokes = ""
		}
		if size += len(c.Dots); c.Dots != "" {
			v.Plan.Catchments = append(v.Plan.Catchments, catchment{l.Hue, c.Dots, c.Spokes})
		}
		if l.Existing {
			v.Plan.Existing = append(v.Plan.Existing, pin{marker: marker{At: c.At, Name: shorten(l.Title, 80), Rank: l.Key, Style: l.Hue}, View: c.View})
			v.board.Reserve(draw.Mark{At: v.Home.Place(c.At), Box: draw.LabelBox(0, 0, 16, 16)})
		}
	}
	v.Plan.Many = size > manyBytes
}

// nameFacilities gives the pins of the new facilities their colours, and writes the names of the existing ones.
func (v *mapView) nameFacilities(all []load) {
	for i := range v.Pins {
		v.Pins[i].Style = all[len(v.Pins)-1-i].Hue
	}
	for _, p := range v.Plan.Existing {
		v.write(marker{At: p.At, Name: p.Name, Style: "facility-name"}, 0, 10)
	}
}
