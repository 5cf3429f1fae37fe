package result

import (
	"math"
	"slices"
	"strings"

	"github.com/paulmach/orb"

	"outskirts/internal/words"
	"outskirts/osmgraph"
	"outskirts/osmgraph/decide"
	"outskirts/osmgraph/measure"
	"outskirts/pipeline/internal/layer"
)

// An Assessed is the assessment of one place that the user gave. A figure that has no value is +Inf.
type Assessed struct {
	// ID is the place's position in the input, from 0. Name may be "".
	ID    int
	Name  string
	Shape orb.Geometry
	// Center describes the place's entrance: its Lon and Lat, Score and Measures, and in Reasons its road
	// and the site that limits it. Region is "" if no region holds the place. SiteClass is "" if no site
	// can be reached from it. Stale says that the row is from an earlier run.
	Center
	// Gap is the distance in metres from the place's centroid to its entrance.
	Gap float64
	// Percentile is the share of the region's candidate road that scores lower, from 0 to 100.
	Percentile float64
	// Free is the area of the largest piece of free land, in square metres. LandUnchecked says that the job asks for a
	// plot, but that the free land could not be measured, as when the place is only a point.
	Free          float64
	LandUnchecked bool
	// OwnBuildings counts the mapped homes and buildings inside the place, which the assessment ignored. It is -1 if
	// unknown.
	OwnBuildings int
	// Fails lists the reasons that rule the place out. measure.Label gives the label of each.
	Fails []string
	// Breaches has the distances for the setbacks in Fails, where they are known.
	Breaches []osmgraph.Breach
	// Unbounded says that the row is from a region without a boundary. Such a region claims to hold every place,
	// however far away it is.
	Unbounded bool
}

// NewAssessed describes an assessment that was made in a region.
func NewAssessed(region string, a decide.Assessment) Assessed {
	limit := decide.LimitingSite{Distance: a.Distance}
	if a.Site != nil {
		limit.Site = *a.Site
	}
	if a.Outside {
		region = ""
	}
	return Assessed{
		ID: a.ID, Name: a.Name, Shape: a.Shape, Gap: a.Gap, Percentile: a.Percentile, Fails: a.Fails, Breaches: a.Breaches,
		Free: a.Free, LandUnchecked: a.LandUnchecked, OwnBuildings: a.OwnBuildings,
		Center: Center{
			Lon: layer.Degrees(a.Point[0]), Lat: layer.Degrees(a.Point[1]), Region: region, Score: a.Score,
			Reasons: new(NewReasons(a.Road, limit)), Measures: a.Measures,
		},
	}
}

// Passes reports whether no reason rules the place out.
func (a *Assessed) Passes() bool { return len(a.Fails) == 0 }

// Title is the place's name, or its position in the input if it has none.
func (a *Assessed) Title() string { return words.Place(a.Name, a.ID) }

// AssessedHeadlines is [Headlines] for assessed places.
func AssessedHeadlines(rows []Assessed) (fields []layer.Field) {
	for i := range rows {
		fields = AddHeadlines(fields, rows[i].Measures)
	}
	return fields
}

// AssessedColumns lists the properties of the run's assessed places. The columns are only for reading.
func (run *Run) AssessedColumns() []layer.Column[Assessed] {
	type column = layer.Column[Assessed]
	entrance := func(columns ...Column) []column {
		return layer.Embed(func(a *Assessed) *Center { return &a.Center }, columns...)
	}
	unheld := func(c *Center) bool { return c.Region == "" }
	columns := slices.Concat(
		[]column{layer.TextColumn("name", "Name", func(a *Assessed) *string { return &a.Name })},
		entrance(RegionColumn.NullIf(unheld)),
		[]column{
			layer.BooleanColumn("passes", "Passes", func(a *Assessed) *bool { return new(a.Passes()) }),
			layer.TextColumn("fails", "Ruled out by", func(a *Assessed) *string { return new(strings.Join(a.Fails, ",")) }),
		},
		entrance(ScoreColumn.NullIf(func(c *Center) bool { return math.IsInf(c.Score, 1) })),
		[]column{
			layer.RealColumn("percentile", "Percentile", "", func(a *Assessed) *float64 { return &a.Percentile }).
				NullIf(func(a *Assessed) bool { return math.IsInf(a.Percentile, 1) }),
			layer.RealColumn("gap_m", "Gap to the road", layer.Metres, func(a *Assessed) *float64 { return &a.Gap }).
				NullIf(func(a *Assessed) bool { return math.IsInf(a.Gap, 1) }),
			layer.BooleanColumn("land_checked", "Land checked", func(a *Assessed) *bool { return new(!math.IsInf(a.Free, 1)) }),
			layer.RealColumn("free_m2", "Free land in m²", "", func(a *Assessed) *float64 { return &a.Free }).
				NullIf(func(a *Assessed) bool { return math.IsInf(a.Free, 1) }),
			layer.IntegerColumn("own_buildings", "Own buildings set aside", func(a *Assessed) *int { return &a.OwnBuildings }).
				NullIf(func(a *Assessed) bool { return a.OwnBuildings < 0 }),
		},
		entrance(RoadColumns...),
	)
	for _, site := range SiteColumns {
		columns = append(columns, entrance(site.NullIf(func(c *Center) bool { return c.SiteClass == "" }))...)
	}
	for _, form := range run.Forms() {
		for _, f := range measure.AssessedFields(&form.Graph) {
			if !slices.ContainsFunc(columns, func(c column) bool { return c.Name == f.Name }) {
				columns = append(columns, column{Field: MeasureField(f), Get: func(a *Assessed) layer.Value { return a.Measure(f.Name) }})
			}
		}
	}
	return append(columns, entrance(RegionIDColumn.NullIf(unheld), StaleColumn)...)
}

// AssessedByRegion returns the assessed places that each of the run's regions holds, and those that none holds.
// Regions may share a name, so a row's Region alone does not say which one holds it.
func (run *Run) AssessedByRegion() (held [][]Assessed, unheld []Assessed) {
	held, holder := make([][]Assessed, len(run.Regions)), run.holders()
	for _, a := range run.Assessed {
		if a.Region == "" {
			unheld = append(unheld, a)
		} else if i, found := holder(&a); found {
			held[i] = append(held[i], a)
		}
	}
	return held, unheld
}

// MergeAssessed gives each place one row, in the input's order. Its argument is the rows of all regions, in the order
// of the regions. It keeps the row of the first region that holds the place or, if none does, the row with the smallest
// gap.
func MergeAssessed(rows []Assessed) []Assessed {
	rows = withoutOutdated(rows)
	dropFalseClaims(rows)
	slices.SortStableFunc(rows, func(a, b Assessed) int { return a.ID - b.ID })
	merged := rows[:0]
	for _, row := range rows {
		if len(merged) == 0 || merged[len(merged)-1].ID != row.ID {
			merged = append(merged, row)
		} else if best := &merged[len(merged)-1]; best.Region == "" && (row.Region != "" || row.Gap < best.Gap) {
			*best = row
		}
	}
	return merged
}

// dropFalseClaims clears the Region of a row from a region without a boundary, if the place lies outside
// that region's coverage, or if another source has a road that is clearly nearer to it.
func dropFalseClaims(rows []Assessed) {
	const byCoverage, clearly = "outside_coverage", 100 // metres; two maps of one place may differ by less
	leastGap := map[int]float64{}
	for _, a := range rows {
		if least, seen := leastGap[a.ID]; !seen || a.Gap < least {
			leastGap[a.ID] = a.Gap
		}
	}
	for i := range rows {
		if a := &rows[i]; a.Unbounded && (a.Gap > leastGap[a.ID]+clearly || slices.Contains(a.Fails, byCoverage)) {
			a.Region, a.Percentile = "", math.Inf(1)
		}
	}
}

// withoutOutdated drops the stale rows that come from an earlier version of the list of places. A stale row is outdated
// if the current rows give its ID to another place, or give its place another ID.
func withoutOutdated(rows []Assessed) []Assessed {
	if !slices.ContainsFunc(rows, func(a Assessed) bool { return a.Stale }) {
		return rows
	}
	type identity struct {
		name  string
		bound orb.Bound
	}
	atPosition, current := map[int]identity{}, map[identity]bool{}
	for _, a := range rows {
		if place := (identity{a.Name, a.Shape.Bound()}); !a.Stale {
			atPosition[a.ID], current[place] = place, true
		}
	}
	return slices.DeleteFunc(rows, func(a Assessed) bool {
		place := identity{a.Name, a.Shape.Bound()}
		if now, taken := atPosition[a.ID]; taken {
			return now != place
		}
		return current[place]
	})
}
