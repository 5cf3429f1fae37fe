package decide

import (
	"github.com/paulmach/orb"

	"outskirts/osmgraph/measure"
	"outskirts/osmgraph/travel"
)

// The files plan*.go choose several facilities together. docs/plans.md describes the method.

// Planning holds the keys that ask for a plan.
type Planning struct {
	// New is the number of new facilities, or Fewest.
	New int `job:"new,fewest" json:"new" default:"1 if 'existing' is the only key given; otherwise required" help:"The number of new facilities, where 0 only measures the existing ones and 'fewest' is the least number that meets 'min_covered', or else 'haul.max_mean'."`
	// Within is the longest haul at which demand counts as covered. MinCovered is the share of the demand that must be
	// covered. Each is 0 if it is off.
	Within     measure.Reach `job:"within,limit" json:"within,omitzero" help:"The haul up to which demand counts as covered: a time with 'haul.by: time', and otherwise a length."`
	MinCovered float64       `job:"min_covered,off" json:"min_covered,omitzero" range:"0,1" help:"The least share of the demand that must be covered, from 0 to 1; it needs 'within'."`
}

const (
	// Fewest is the value of New that asks for the least number of new facilities that meets the limit.
	Fewest = -1
	// MostNew is the most new facilities that a plan may have.
	MostNew = 50
	// MostCovered is the objective that covers the most demand.
	MostCovered = "most_covered"
)

// PlanFigures describe some new facilities together with the existing ones. The figures are measured to every single
// point of demand, even if the search merged the points into groups.
type PlanFigures struct {
	// New counts the new facilities. It leaves out any that would gain nothing.
	New int
	// Mean and Longest are over the demand that is served, and +Inf if none is.
	Mean, Longest travel.Trip
	// Served and Covered are shares of all the demand. Covered is 0 if [Planning.Within] is off.
	Served, Covered float64
	// LowestScore and LeastClearance are the least values at any new facility, or +Inf if there is no new facility.
	// Points holds the positions of the new facilities.
	LowestScore, LeastClearance float64
	Points                      []orb.Point
}

// A Plan is the best choice of facilities that was found. Its new facilities are the outcome's Centers.
type Plan struct {
	PlanFigures
	// Gap is the most by which another plan could be better by the objective, as a share. Optimal says that Gap is at
	// most 0.01%.
	Gap     float64
	Optimal bool
	// Groups is 0 if the search treated each point of demand separately. Otherwise it is the number of groups that the
	// demand was merged into, and Gap and Optimal are proved only for those groups.
	Groups int
	// Steps has the best plan with no new facility, then with at most one, and so on. Its last entry is this plan.
	// ByCover says that the best plan is the one that covers the most demand. Otherwise it is the one with the least
	// mean haul.
	Steps   []PlanFigures
	ByCover bool
	// Tradeoff has whole plans, in order of rising haul and rising lowest score.
	Tradeoff []PlanFigures
	// Facilities lists the new facilities, in the order of the outcome's Centers, and then the existing ones.
	Facilities []Facility
	Allocation []Allocation
	// Totals has figures for all the new facilities taken together. Only some measures give such figures.
	Totals []measure.Figure
}

// A Facility is a new or an existing facility of a plan, with the demand that goes to it.
type Facility struct {
	// Name is "" for a new facility, and for an existing one that has no name.
	Name     string
	Existing bool
	Point    orb.Point
	Amount   float64
	// Mean and Longest are +Inf if no demand goes to it.
	Mean, Longest travel.Trip
	// Figures describe the place of an existing facility. The figures of a new one are in its Center instead.
	Figures []measure.Figure
}

// An Allocation is a point of demand, or a group of them, with the facility that it goes to.
type Allocation struct {
	From orb.Point
	// Facility is an index into the plan's Facilities.
	Facility int
	Amount   float64
	Haul     travel.Trip // the mean, for a group
}
