package report

import (
	"encoding/json"
	"fmt"
	"math"
	"slices"
	"strconv"

	"outskirts/internal/words"
	"outskirts/pipeline/internal/draw"
	"outskirts/pipeline/internal/result"
)

// A mapView is a map in the form that map.html needs.
type mapView struct {
	*draw.Map
	// Ground is nil on the overview, whose Patches are the base maps of the regions.
	Ground  *ground
	Patches []patch
	Title   string
	Credit  string
	Shapes  []regionOutline
	Pins    []pin // the best last, so that it lies on top
	Spots   []marker
	Texts   []marker
	Given   givenMarks
	// Plan is nil unless the map shows a plan.
	Plan *planMarks
	// Shown is the last tier whose marks are written.
	Shown  int
	Scores []key
	Keys   []key
	Scale  *scale
	// Reasons is a JSON list with the label of each of the drawing's Rules.
	Reasons string
	// HereX and HereY are the position of the first view within the inset.
	HereX, HereY string

	board draw.Board
}

// A key is a line of the legend.
type key struct{ Style, Label string }

// A scale is a scale bar, with its width as a percentage of the map's.
type scale struct{ Width, Label string }

func percent(part float64) string { return strconv.FormatFloat(100*part, 'f', 2, 64) + "%" }

// newMapView joins a drawing with its ground at one level, and with the region's given places, if any.
func newMapView(a *result.Answer, d *draw.Map, g *ground, level int, given *givenTable) *mapView {
	v := &mapView{
		Map: d, Title: "Map of " + a.Graph.Name, Credit: a.Kind().Credit, Ground: g, Scale: scaleOf(d), Shown: draw.Never - 1,
		Reasons: reasons(d.Rules),
	}
	here := d.Whole.Place([2]int{d.Home[0] + draw.Side/2, d.Home[1] + draw.Side/2})
	v.HereX, v.HereY = percent(here[0]), percent(here[1])
	v.reserveControls()
	if given != nil && d.Origin != nil {
		p := draw.ProjectAbout(*d.Origin, nil)
		v.Given = givenDots(p, d.Unit, given.All)
		v.pinGiven(p, d.Unit, given.Rows)
	}
	if a.Plan == nil {
		v.placePins(v.pinsOf(a))
	} else {
		facilities := loads(a)
		v.markPlan(facilities, level)
		v.placePins(v.pinsOf(a))
		v.nameFacilities(facilities)
	}
	v.nameGiven()
	v.placeTips()
	v.placeTowns(d.Towns[:min(len(d.Towns), draw.Levels[level].Towns)])
	if len(a.Centers) > 0 && a.Plan == nil {
		best := draw.Classes - 1
		for best > 0 && !g.Has(draw.ScoreLayer+best) {
			best--
		}
		for class := best; class >= 0; class-- {
			text := "≥ " + words.GroupedScore(float64(class)*d.ClassWidth)
			if class == 0 {
				text = "< " + words.GroupedScore(d.ClassWidth)
			}
			if !slices.Contains(g.Omitted, draw.ScoreLayer+class) {
				v.Scores = append(v.Scores, key{styles[draw.ScoreLayer+class], text})
			}
		}
	}
	explain := func(shown bool, style, meaning string) {
		if shown {
			v.Keys = append(v.Keys, key{style, meaning})
		}
	}
	if p := v.Plan; p != nil {
		explain(len(a.Centers) > 0, "center", "New facility")
		explain(len(p.Existing) > 0, "existing", "Existing facility")
		explain(len(p.Catchments) > 0, "demand", "Demand, in its facility's colour")
		explain(slices.ContainsFunc(p.Catchments, func(c catchment) bool { return c.Spokes != "" }), "spokes", "Straight line to its facility")
		explain(slices.ContainsFunc(g.Paths[draw.ScoreLayer:][:draw.Classes], func(path []byte) bool { return len(path) > 0 }), "eligible", "Candidate road")
	} else {
		explain(len(a.Centers) > 0, "center", "Center, by rank")
	}
	explain(len(a.Tradeoff) > 0, "point", "Point of the trade-off")
	explain(len(a.Centers) > 0 && d.Centers[0].Plot != nil, "plot", "Plot of "+words.Area(a.Graph.PlotArea))
	explain(len(a.Centers) > 0, "route", "Route to a limiting site")
	explain(slices.ContainsFunc(v.Pins, func(p pin) bool { return p.Gaps != "" }), "gap", "Gap from the road to the site")
	explain(v.Given.Passing != "", "passes", "Assessed place that passes")
	explain(v.Given.Failing != "", "fails", "Assessed place that is ruled out")
	explain(g.Has(draw.SiteLayer) || g.Has(draw.AreaLayer), "site", "Site")
	explain(g.Has(draw.PresumedLayer), "presumed", "Presumed home, not mapped")
	explain(g.Has(draw.RemovedLayer), "removed", "Road with no candidate")
	explain(g.Has(draw.MainRoadLayer), "main", "Main road")
	explain(g.Has(draw.SeaLayer) || g.Has(draw.WaterLayer), "water", "Water")
	explain(g.Has(draw.EdgeLayer), "edge", "Edge of the data")
	explain(g.Has(draw.LandLayer), "border", "Boundary")
	return v
}

// Live reports whether the map can change its size. The map in the page can, but the one in map.svg cannot.
func (v *mapView) Live() bool { return v.Shown == draw.Never-1 }

func reasons(rules []string) string {
	worded := make([]string, len(rules))
	for i, rule := range rules {
		if worded[i] = "No junction on this stretch"; rule != "" {
			worded[i] = reason(rule)
		}
	}
	list, _ := json.Marshal(worded) // a list of strings cannot fail
	return string(list)
}

// scaleOf returns the longest scale bar of a round length that takes at most a quarter of the first view. It is
// accurate at the view's middle. map.js does the same for the other views.
func scaleOf(d *draw.Map) *scale {
	if d.Unit <= 0 {
		return nil
	}
	w := float64(d.Home[2])
	metres := w * d.Unit / draw.Stretching(d.Unit*math.Hypot(float64(d.Home[0])+w/2, float64(d.Home[1])+w/2))
	bar := roundBelow(metres / 4)
	if bar >= 1000 {
		return &scale{percent(bar / metres), fmt.Sprintf("%.0f km", bar/1000)}
	}
	return &scale{percent(bar / metres), fmt.Sprintf("%.0f m", bar)}
}

// roundBelow returns the greatest number up to x that is 1, 2 or 5 times a power of ten.
func roundBelow(x float64) float64 {
	power := math.Pow(10, math.Floor(math.Log10(x)))
	for _, factor := range []float64{5, 2} {
		if factor*power <= x {
			return factor * power
		}
	}
	return power
}
