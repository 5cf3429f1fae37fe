package job

import (
	"cmp"
	"maps"
	"slices"

	"outskirts/osmgraph/decide"
	"outskirts/osmgraph/measure"
	"outskirts/osmgraph/rule"
)

// The speeds that a job may give, in km/h.
const leastSpeed, greatestSpeed = 1, 200

func validateSpeeds(speeds map[string]float64, roads []string) (err error) {
	classes := slices.Compact(slices.Sorted(slices.Values(slices.AppendSeq(slices.Clone(roads), maps.Keys(rule.ClassSpeeds)))))
	for _, class := range slices.Sorted(maps.Keys(speeds)) {
		key, speed := child("haul.speeds", class), speeds[class]
		err = cmp.Or(err,
			require(slices.Contains(classes, class), key, "is no class of road in this job; %s; or add it to roads.highway", suggest(class, classes)),
			require(speed >= leastSpeed && speed <= greatestSpeed, key, "is %g km/h; give a speed from %d to %d km/h", speed, leastSpeed, greatestSpeed))
	}
	return err
}

// validateReaches checks that the limits on haul are in the unit of haul.by. In a run on stored graphs only the graphs
// know haul.by, so [Settings.Check] makes this check instead.
func (j *Job) validateReaches() error {
	check := func(key string, r measure.Reach) error {
		switch {
		case r.Value == 0 || r.Minutes == (j.Haul.Unit() == rule.ByTime):
			return nil
		case r.Minutes:
			return faultf(key, "is a time (%v), but haul is by distance; give a length such as 20 km, or set haul.by to time", r)
		}
		return faultf(key, "is a length (%v metres), but haul.by is time; give a time such as 25 min, or set haul.by to distance", r)
	}
	within := cmp.Or(j.Plan, &decide.Planning{}).Within
	return cmp.Or(check("haul.max_mean", j.MaxMean), check("haul.max_longest", j.MaxLongest), check("facilities.within", within))
}
