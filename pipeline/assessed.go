package pipeline

import (
	"math"
	"slices"

	"outskirts/pipeline/internal/result"
)

// An Assessment is the verdict on one of the places that Options.Assess or the job's key assess gives. The place's row
// in assessed.geojson has the same values, and further properties.
type Assessment struct {
	// Index is the place's position in the input, from 0.
	Index int
	Name  string
	// Region is the first region that holds the place, or "" if none does.
	Region string
	// Fails lists every reason that rules the place out, such as "setback:home".
	Fails []string
	// Score is the score at the place's entrance, which lies Gap metres from its centroid. Site is the class of the
	// site that sets the score. If no site can be reached, Score is +Inf and Site is "".
	Score, Gap float64
	Site       string
	// Percentile is the share of the region's candidate road that scores lower, from 0 to 100.
	// It is NaN if the place has no region or no score, or the region has no candidate.
	Percentile float64
	// Free is the size in square metres of the place's largest connected piece that keeps every setback and
	// exclusion. It is NaN unless the job has a plot and the place is an area.
	Free float64
	// LandUnchecked says that the job has a plot, but that the place is a point or a line, so it is not known whether
	// the plot fits.
	LandUnchecked bool
	// OwnBuildings counts the mapped homes and buildings inside the place, which were set aside.
	OwnBuildings int
	// Measures holds the place's haul, distance to a main road, people nearby and slope, as far as the job has them.
	Measures []Measure
	// Repeats says that an earlier row has the same name, shape and verdict.
	Repeats bool
}

// Passes reports whether no rule or limit rules the place out.
func (a Assessment) Passes() bool { return len(a.Fails) == 0 }

// Reasons returns Fails in the words of the report, such as "Setback: home".
func (a Assessment) Reasons() (labels []string) {
	for _, reason := range a.Fails {
		labels = append(labels, result.ReasonWords(reason))
	}
	return labels
}

// Assessments returns the assessed places of the regions that Solve returned, in the input's order.
func Assessments(regions []Region) (all []Assessment) {
	for _, r := range regions {
		all = append(all, r.Assessed...)
	}
	slices.SortFunc(all, func(a, b Assessment) int { return a.Index - b.Index })
	return all
}

// addAssessed adds each row to the Assessed of its region. A row that lies in no region goes to the first region. Stale
// rows are left out, and so are the rows of regions that the run skipped. index finds a region by its ID.
func addAssessed(regions []Region, index map[string]int, rows []result.Assessed) {
	repeats := result.Repeats(rows)
	for k, row := range rows {
		i, worked := index[row.RegionID]
		if row.Region == "" {
			i, worked = 0, true
		}
		if !worked || row.Stale || len(regions) == 0 {
			continue
		}
		a := Assessment{
			Index: row.ID, Name: row.Name, Region: row.Region, Fails: row.Fails, Score: row.Score, Gap: row.Gap,
			Site: row.SiteClass, Percentile: row.Percentile, Measures: measuresOf(row.Measures), Repeats: repeats[k],
			Free: row.Free, LandUnchecked: row.LandUnchecked, OwnBuildings: max(0, row.OwnBuildings),
		}
		for _, figure := range []*float64{&a.Percentile, &a.Free} {
			if math.IsInf(*figure, 1) {
				*figure = math.NaN()
			}
		}
		regions[i].Assessed = append(regions[i].Assessed, a)
	}
}
