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
	// Within is the haul up to which demand counts as covered, and MinCovered the share that must be. Each may be 0.
	Within     measure.Reach `job:"within,limit" json:"within,omitzero" help:"The haul up to which demand counts as covered: a time with 'haul.by: time', and otherwise a length."`
	MinCovered float64       `job:"min_covered,off" json:"min_covered,omitzero" range:"0,1" help:"The least share of the demand that must be covered, from 0 to 1; it needs 'within'."`
}

const (
	// Fewest stands for the least number of new facilities that meets the limit.
	Fewest = -1
	// MostNew is the most new facilities that a plan may have.
	MostNew = 50
	// MostCovered is the objective that covers the most demand.
	MostCovered = "most_covered"
)

// PlanFigures describe some new facilities together with the existing ones. They are measured to every point of demand.
type PlanFigures struct {
	// New counts the new facilities. It leaves out any that would gain nothing.
	New int
	// Mean and Longest are over the demand that is served, and +Inf if none is.
	Mean, Longest travel.Trip
	// Served and Covered are shares of all the demand. Covered is 0 without Within.
	Served, Covered float64
	// LowestScore and LeastClearance are those of the new facilities, or +Inf if there is none. Points are where they lie.
	LowestScore, LeastClearance float64
	Points                      []orb.Point
}

// A Plan is the best choice of facilities that was found. Its new facilities are the outcome's Centers.
type Plan struct {
	PlanFigures
	// Gap is the share by which a plan could be better, by the objective. Optimal says that it is at most 0.01%.
	Gap     float64
	Optimal bool
	// Groups is 0 if the search took each point of demand by itself. Otherwise it is the number of groups that stood
	// for the demand, and Gap and Optimal hold for those.
	Groups int
	// Steps has the best plans with at most 0, 1 and so on new facilities, and ends with this plan. ByCover says that
	// they cover the most demand; otherwise they have the least mean haul.
	Steps   []PlanFigures
	ByCover bool
	// Tradeoff has whole plans, in order of rising haul and rising lowest score.
	Tradeoff []PlanFigures
	// Facilities has the new ones, in the order of the Centers, and then the existing ones.
	Facilities []Facility
	Allocation []Allocation
	// Totals has the figures of the new facilities together, from the measures that can give them.
	Totals []measure.Figure
}

// A Facility is a new or an existing one, with the demand that goes to it.
type Facility struct {
	// Name is "" for a new one, and may be for an existing one.
	Name     string
	Existing bool
	Point    orb.Point
	Amount   float64
	// Mean and Longest are +Inf if no demand goes to it.
	Mean, Longest travel.Trip
	// Figures are those of an existing one's place. A new one's center has its own.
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
