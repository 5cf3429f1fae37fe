package job

import (
	"cmp"
	"maps"
	"slices"

	"outskirts/osmgraph/rule"
)

// byDistance is the default of haul.by. A job holds it as "".
const byDistance = "distance"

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
