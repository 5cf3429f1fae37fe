package result

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/paulmach/orb"

	"outskirts/geo"
	"outskirts/internal/words"
	"outskirts/pipeline/internal/layer"
)

// A PlanChange compares two plans. The change's ShortlistChange compares their new facilities.
type PlanChange struct {
	// Previous and Now are without their Points.
	Previous PlanFigures `json:"previous"`
	Now      PlanFigures `json:"now"`
	// Added and Removed are existing facilities. One that has moved is in both.
	Added   []Facility `json:"existing_added,omitempty"`
	Removed []Facility `json:"existing_removed,omitempty"`
	// Figures has the totals of the rings that differ.
	Figures []FigureShift `json:"figures,omitempty"`
}

// A share of the demand has changed when it differs by this much.
const leastShareChange = 0.001

// comparePlans returns nil if the plans are the same. newDiffer says that their new facilities differ.
func comparePlans(before, now *Plan, newDiffer bool) *PlanChange {
	c := &PlanChange{before.PlanFigures, now.PlanFigures, now.existingNotIn(before), before.existingNotIn(now), shiftsOf(before.Totals, now.Totals)}
	c.Previous.Points, c.Now.Points = nil, nil
	if !newDiffer && len(c.Added)+len(c.Removed)+len(c.Figures)+len(figureChanges(c.Previous, c.Now)) == 0 {
		return nil
	}
	return c
}

// existingNotIn returns the plan's existing facilities at whose positions another plan has none.
func (p *Plan) existingNotIn(other *Plan) []Facility {
	return slices.DeleteFunc(slices.Clone(p.Facilities), func(f Facility) bool {
		return !f.Existing || slices.ContainsFunc(other.Facilities, func(g Facility) bool {
			return g.Existing && geo.Distance(orb.Point{f.Lon, f.Lat}, orb.Point{g.Lon, g.Lat}) <= leastMove
		})
	})
}

// figureChanges has a phrase for each figure that differs by enough to be news.
func figureChanges(before, now PlanFigures) (phrases []string) {
	add := func(name string, was, is Optional, least float64, format func(float64) string) {
		if was != is && math.Abs(float64(is-was)) >= least {
			phrases = append(phrases, name+" from "+was.words(format)+" to "+is.words(format))
		}
	}
	percent := func(share float64) string { return fmt.Sprintf("%.1f%%", 100*share) }
	add("new facilities", Optional(before.New), Optional(now.New), 1, words.Score)
	if before.Covered != nil && now.Covered != nil {
		add("demand covered", Optional(*before.Covered), Optional(*now.Covered), leastShareChange, percent)
	}
	add("demand served", Optional(before.Served), Optional(now.Served), leastShareChange, percent)
	// These have the digits to show the least change.
	length := func(metres float64) string { return fmt.Sprintf("%.2f km", metres/1000) }
	minutes := func(minutes float64) string { return fmt.Sprintf("%.1f min", minutes) }
	add("mean haul", before.Mean, now.Mean, leastHaulChange, length)
	add("mean haul time", before.MeanMinutes, now.MeanMinutes, leastMinutesChange, minutes)
	add("longest haul", before.Longest, now.Longest, leastHaulChange, length)
	add("longest haul time", before.LongestMinutes, now.LongestMinutes, leastMinutesChange, minutes)
	unscored := len(phrases)
	add("lowest score", before.LowestScore, now.LowestScore, leastChange*float64(min(before.LowestScore, now.LowestScore)), words.PreciseScore)
	scored := len(phrases)
	if before.Clearance() != "" && now.Clearance() != "" {
		add("least clearance", before.LeastClearance, now.LeastClearance, leastFigureChange[layer.Metres], words.Length)
	}
	if scored > unscored && len(phrases) == scored {
		phrases[unscored] = withClearance(phrases[unscored], "least clearance", now.Clearance())
	}
	return phrases
}

// sameStep reports whether two plans of a trade-off have the same figures and the same places.
func sameStep(before, now PlanFigures) bool {
	return len(figureChanges(before, now)) == 0 && !slices.ContainsFunc(now.Points, func(p orb.Point) bool {
		return !slices.ContainsFunc(before.Points, func(q orb.Point) bool { return geo.Distance(p, q) <= leastMove })
	})
}

func (c Change) describePlan() string {
	var figures string
	if phrases := append(figureChanges(c.Plan.Previous, c.Plan.Now), describeShifts(c.Plan.Figures)...); len(phrases) > 0 {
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
