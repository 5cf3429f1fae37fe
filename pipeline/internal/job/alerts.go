package job

import "cmp"

// Alerts say which changes between two runs are material. They have no bearing on any result.
type Alerts struct {
	Distance float64 `job:"distance" unit:"length" json:"distance_m" help:"A center that moves farther than this is a material change."`
	Percent  float64 `job:"percent" unit:"percentage" json:"percent" help:"A score or another figure that changes by at least this percentage is a material change."`
}

func (a Alerts) validate() error {
	return cmp.Or(
		distance("alerts.distance", a.Distance),
		require(a.Percent >= 0, "alerts.percent", "is %g; give a percentage of 0 or more, such as 5%%", a.Percent))
}
