package report

import (
	"slices"

	"github.com/paulmach/orb"

	"outskirts/pipeline/internal/draw"
	"outskirts/pipeline/internal/result"
)

// mostFolded limits the number of rows in the comparisons of all regions together. Above it, the page leaves out the
// rows that would be folded away.
const mostFolded = 6000

// DescribeScenarios sums up the scenarios, or returns "" if there are none.
func (p page) DescribeScenarios() string {
	if p.comparisons == nil {
		return ""
	}
	return describeScenarios(p.comparisons)
}

// Spreads returns the table of the scenarios in all regions, or nil if there is only one region.
func (p page) Spreads() []group[spread] {
	if len(p.comparisons) < 2 {
		return nil
	}
	return spreads(p.comparisons)
}

// Fares says how a center fares in the scenarios, or returns "" if there are none.
func (r *section) Fares(c result.Center) string { return r.run.DescribeRobustness(r.Region, c) }

// Crowded reports whether the page has no room for the folded rows.
func (r *section) Crowded() bool { return len(r.run.Regions)*len(r.run.Scenarios) > mostFolded }

// WinnersMap returns the region's base map with every scenario's winners. It returns nil if the map cannot be read
// or has no scale, or if no scenario chooses a place that the base does not.
func (r *section) WinnersMap() *mapView {
	places := slices.DeleteFunc(slices.Clone(r.Comparison.places), func(p place) bool { return !p.chosen })
	if len(places) == len(r.Comparison.Base.Places) || r.drawing == nil || r.drawing.Origin == nil {
		return nil
	}
	g := r.ground(min(r.level+1, draw.Light), r.ID+"-winners")
	if g == nil {
		return nil
	}
	for layer := draw.LandLayer + 1; layer < draw.SeaLayer; layer++ {
		if layer != draw.BorderLayer { // the other layers show the base's rules, which a scenario may change
			g.Paths[layer], g.Notes[layer] = nil, nil
		}
	}
	d, projection := *r.drawing, draw.ProjectAbout(*r.drawing.Origin, nil)
	var pins []pin
	for _, p := range places {
		at, width := draw.Snap(projection.At(orb.Point{p.Lon, p.Lat}), d.Unit), r.drawing.Home[2]/4
		pins = append(pins, pin{marker: marker{At: at, Rank: p.Key, Style: r.Comparison.Style(p)}, View: draw.Box{at[0] - width/2, at[1] - width/2, width}})
		if !(orb.Bound{Max: orb.Point{1, 1}}).Contains(d.Home.Place(at)) {
			d.Home = d.Whole
		}
	}
	d.Specks = ""
	v := &mapView{Map: &d, Title: "Map of the winners of all scenarios in " + r.Name, Credit: r.Kind().Credit, Ground: g, Scale: scaleOf(&d), Shown: draw.Never - 1}
	v.reserveControls()
	if r.Planned() {
		v.markPlan(loads(r.Answer), draw.Light)
		v.Plan.Catchments = nil
		for i := range v.Plan.Existing {
			v.Plan.Existing[i].Style = "best"
		}
	}
	v.placePins(pins)
	v.placeTowns(d.Towns[:min(len(d.Towns), draw.Levels[draw.Light].Towns)])
	for _, k := range []key{{"best", "Chosen by the base"}, {"listed", "On its shortlist, and wins in a scenario"}, {"rival", "Chosen only by scenarios"}} {
		if slices.ContainsFunc(pins, func(p pin) bool { return p.Style == k.Style }) {
			v.Keys = append(v.Keys, k)
		}
	}
	if v.Plan != nil && len(v.Plan.Existing) > 0 {
		v.Keys = append(v.Keys, key{"existing", "Existing facility of the base"})
	}
	return v
}

// Style returns the class of a place's pin and button.
func (c *comparison) Style(p place) string {
	switch {
	case p.Rival:
		return "rival"
	case p.Rank <= len(c.Base.Places):
		return "best"
	}
	return "listed"
}

// A selection has the first few regions of a list. More counts the remaining ones.
type selection struct {
	Sections []*section
	More     int
}

// Some returns the regions with these indexes.
func (p page) Some(indexes []int) (s selection) {
	const most = 12
	for _, i := range indexes[:min(len(indexes), most)] {
		s.Sections = append(s.Sections, p.Sections[i])
	}
	s.More = len(indexes) - len(s.Sections)
	return s
}

// HasLasting reports whether some center is marked as being listed by most scenarios.
func (r *section) HasLasting() bool {
	return r.Answer != nil && slices.ContainsFunc(r.Centers, func(c result.Center) bool { return lasting(c) != "" })
}
