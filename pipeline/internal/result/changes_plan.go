package result

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/paulmach/orb"

	"outskirts/geo"
	"outskirts/internal/words"
	"outskirts/osmgraph/measure"
	"outskirts/pipeline/internal/layer"
)

// A PlanChange compares two plans. The change's ShortlistChange compares their new facilities.
type PlanChange struct {
	// Previous and Now are the figures of the two plans, with Points left out.
	Previous PlanFigures `json:"previous"`
	Now      PlanFigures `json:"now"`
	// Added and Removed are existing facilities. One that has moved is in both.
	Added   []Facility `json:"existing_added,omitempty"`
	Removed []Facility `json:"existing_removed,omitempty"`
	// Figures has the totals of the rings that differ.
	Figures []FigureShift `json:"figures,omitempty"`

	// own has the figures of Previous and Now that differ.
	own []FigureShift
	// existingDiffer says that an existing facility has come or gone, or has moved by a material distance.
	existingDiffer bool
}

// comparePlans returns nil if the plans are the same. newDiffer says that their new facilities differ. materialMove is
// the distance in metres beyond which the move of an existing facility is material.
func comparePlans(before, now *Plan, newDiffer bool, materialMove float64) *PlanChange {
	c := &PlanChange{
		Previous: before.PlanFigures, Now: now.PlanFigures, Added: now.existingNotIn(before, leastMove), Removed: before.existingNotIn(now, leastMove),
		Figures: shiftsOf(before.Totals, now.Totals), own: shiftsOf(before.figures(), now.figures()),
	}
	c.Previous.Points, c.Now.Points = nil, nil
	if !newDiffer && len(c.Added)+len(c.Removed)+len(c.Figures)+len(c.own) == 0 {
		return nil
	}
	within := max(leastMove, materialMove)
	c.existingDiffer = len(c.Added) != len(c.Removed) || len(now.existingNotIn(before, within))+len(before.existingNotIn(now, within)) > 0
	return c
}

// existingNotIn returns the existing facilities of p for which the other plan has no existing facility within the given
// distance.
func (p *Plan) existingNotIn(other *Plan, metres float64) []Facility {
	return slices.DeleteFunc(slices.Clone(p.Facilities), func(f Facility) bool {
		return !f.Existing || slices.ContainsFunc(other.Facilities, func(g Facility) bool {
			return g.Existing && geo.Distance(orb.Point{f.Lon, f.Lat}, orb.Point{g.Lon, g.Lat}) <= metres
		})
	})
}

const lowestScoreName = "lowest_score"

// figures lists the figures by which two plans are compared.
func (p PlanFigures) figures() (all []measure.Figure) {
	add := func(name, label, unit string, value Optional) {
		all = append(all, measure.Figure{Field: measure.Field{Name: name, Label: label, Unit: unit}, Value: float64(value)})
	}
	add("new", "new facilities", "", Optional(p.New))
	if p.Covered != nil {
		add("covered_share", "demand covered", layer.Share, Optional(*p.Covered))
	}
	add(servedName, "demand served", layer.Share, Optional(p.Served))
	add(MeanHaulName, "mean haul", layer.Metres, p.Mean)
	add(measure.MeanMinutes.Name, "mean haul time", layer.Minutes, p.MeanMinutes)
	add(measure.LongestHaul.Name, "longest haul", layer.Metres, p.Longest)
	add(measure.LongestMinutes.Name, "longest haul time", layer.Minutes, p.LongestMinutes)
	add(lowestScoreName, "lowest score", "", p.LowestScore)
	if p.LeastClearance.Known() {
		add("least_clearance_m", "least clearance", layer.Metres, p.LeastClearance)
	}
	return all
}

// precise formats a figure of a plan with enough digits to show the smallest change that is listed.
func (f FigureShift) precise(x float64) string {
	switch {
	case f.field.Unit == layer.Share:
		return fmt.Sprintf("%.1f%%", 100*x)
	case f.field.Unit == layer.Minutes:
		return fmt.Sprintf("%.1f min", x)
	case f.Name == MeanHaulName, f.Name == measure.LongestHaul.Name:
		return fmt.Sprintf("%.2f km", x/1000)
	case f.Name == lowestScoreName:
		return words.PreciseScore(x)
	}
	return f.format(x)
}

// sameStep reports whether two plans of a trade-off have the same figures and the same places.
func sameStep(before, now PlanFigures) bool {
	return len(shiftsOf(before.figures(), now.figures())) == 0 && !slices.ContainsFunc(now.Points, func(p orb.Point) bool {
		return !slices.ContainsFunc(before.Points, func(q orb.Point) bool { return geo.Distance(p, q) <= leastMove })
	})
}

func (c Change) describePlan() string {
	var figures string
	var phrases []string
	for i, f := range c.Plan.own {
		phrases = append(phrases, f.noun()+" from "+f.Previous.words(f.precise)+" to "+f.now.words(f.precise))
		if f.Name == lowestScoreName && i == len(c.Plan.own)-1 { // otherwise the clearance has its own phrase next
			phrases[i] = withClearance(phrases[i], "least clearance", c.Plan.Now.Clearance())
		}
	}
	if phrases = append(phrases, describeShifts(c.Plan.Figures)...); len(phrases) > 0 {
		figures = "The plan's figures changed: " + strings.Join(phrases, "; ") + "."
	}
	return sentences(figures,
		list("Entered the plan", c.Entered, Listed.describe),
		list("Left the plan", c.Left, Listed.describeFormer),
		list("Still in it", c.Altered, Altered.describe),
		list("Existing facilities added", c.Plan.Added, Facility.describe),
		list("Existing facilities removed", c.Plan.Removed, Facility.describe))
}

func (f Facility) describe() string {
	return fmt.Sprintf("%s (at %.5f,%.5f)", cmp.Or(f.Name, "unnamed"), f.Lon, f.Lat)
}
