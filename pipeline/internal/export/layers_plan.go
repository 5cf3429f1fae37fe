package export

import (
	"slices"

	"github.com/paulmach/orb"

	"outskirts/osmgraph/measure"
	"outskirts/pipeline/internal/layer"
	"outskirts/pipeline/internal/result"
)

// A planRow is a facility, the demand that goes to one, or a whole plan.
type planRow struct {
	region string
	result.Facility
	plan result.PlanFigures
	// center has the figures of a facility's place.
	center result.Center
}

var (
	planRegion = layer.TextColumn("region", "Region", func(r *planRow) *string { return &r.region })
	planRank   = layer.IntegerColumn("rank", "Rank", func(r *planRow) *int { return &r.Rank }).NullIf(func(r *planRow) bool { return r.Existing })

	facilityColumns = []layer.Column[planRow]{
		planRegion, planRank,
		layer.TextColumn("name", "Facility", func(r *planRow) *string { return &r.Name }),
		layer.BooleanColumn("existing", "Existing", func(r *planRow) *bool { return &r.Existing }),
		layer.RealColumn(result.Amount.Name, result.Amount.Label, "", func(r *planRow) *float64 { return &r.Amount }),
	}
)

func optionalColumn(name, label, unit string, at func(*planRow) *result.Optional) layer.Column[planRow] {
	return layer.RealColumn(name, label, unit, func(r *planRow) *float64 { return (*float64)(at(r)) }).
		NullIf(func(r *planRow) bool { return !at(r).Known() })
}

var haulColumns = []layer.Column[planRow]{
	optionalColumn(measure.MeanHaul.Name, "Mean haul", layer.Metres, func(r *planRow) *result.Optional { return &r.Mean }),
	optionalColumn(measure.MeanMinutes.Name, "Mean haul", layer.Minutes, func(r *planRow) *result.Optional { return &r.MeanMinutes }),
	optionalColumn(measure.LongestHaul.Name, "Longest haul", layer.Metres, func(r *planRow) *result.Optional { return &r.Longest }),
	optionalColumn(measure.LongestMinutes.Name, "Longest haul", layer.Minutes, func(r *planRow) *result.Optional { return &r.LongestMinutes }),
}

// planLayer returns a layer of a job with facilities, or nil for another job. It has no rows if no plan was found.
func planLayer(s *result.Solution, name, geometry string, style layer.Style, columns []layer.Column[planRow], rows layer.Rows[planRow]) *layer.Layer {
	if s.Settings.Plan == nil {
		return nil
	}
	l := layer.New(name, geometry, columns, func(add func(orb.Geometry, *planRow)) {
		if s.Plan != nil {
			rows(func(shape orb.Geometry, r *planRow) {
				r.region = s.Graph.Name
				add(shape, r)
			})
		}
	})
	l.Style = style
	return l
}

// placeColumns returns the columns for the measures at a facility's place. They are the measures of an assessed place,
// except those of haul. For an existing facility, the measures that need a road are null.
func placeColumns(s *result.Solution) (columns []layer.Column[planRow]) {
	ofHaul := measure.Hauling{}.Describe(&s.Graph).Fields
	for _, f := range measure.AssessedFields(&s.Graph) {
		if !slices.Contains(ofHaul, f) {
			column := layer.Column[planRow]{Field: result.MeasureField(f), Get: func(r *planRow) layer.Value { return r.center.Measure(f.Name) }}
			columns = append(columns, column.NullIf(func(r *planRow) bool { return r.center.Measure(f.Name).State == layer.Absent }))
		}
	}
	return columns
}

// facilities has a point for each new and each existing facility.
func facilities(s *result.Solution) *layer.Layer {
	l := planLayer(s, "facilities", layer.Point, facilitiesStyle, slices.Concat(facilityColumns, haulColumns, placeColumns(s)), func(add func(orb.Geometry, *planRow)) {
		for _, f := range s.Plan.Facilities {
			add(orb.Point{f.Lon, f.Lat}, &planRow{Facility: f, center: s.PlaceOf(f)})
		}
	})
	if l != nil {
		l.Tabular = true
	}
	return l
}

// allocation has a straight line from each point or group of demand to its facility. A line that crosses 180° stays
// one feature, so that the amounts add up.
func allocation(s *result.Solution) *layer.Layer {
	columns := append(slices.Clip(facilityColumns),
		optionalColumn("haul_m", "Haul", layer.Metres, func(r *planRow) *result.Optional { return &r.Mean }),
		optionalColumn("haul_min", "Haul", layer.Minutes, func(r *planRow) *result.Optional { return &r.MeanMinutes }))
	return planLayer(s, "allocation", layer.MultiLineString, allocationStyle, columns, func(add func(orb.Geometry, *planRow)) {
		for _, a := range s.Allocation {
			f := s.Plan.Facilities[a.Facility]
			f.Amount, f.Haul = a.Amount, s.NewHaul(a.Haul, a.Haul)
			add(orb.MultiLineString{{a.From, {f.Lon, f.Lat}}}, &planRow{Facility: f})
		}
	})
}

// planTradeoff has the new facilities of each plan of the trade-off. A plan without any has no shape, and so no row.
func planTradeoff(s *result.Solution) *layer.Layer {
	columns := slices.Concat([]layer.Column[planRow]{
		planRegion, planRank,
		layer.IntegerColumn("new", "New facilities", func(r *planRow) *int { return &r.plan.New }),
		optionalColumn("lowest_score", "Lowest score", "", func(r *planRow) *result.Optional { return &r.plan.LowestScore }),
		optionalColumn("least_clearance_m", "Least clearance", layer.Metres, func(r *planRow) *result.Optional { return &r.plan.LeastClearance }),
	}, haulColumns)
	columns = append(columns, layer.RealColumn("served_share", "Demand served", layer.Share, func(r *planRow) *float64 { return &r.plan.Served }))
	if s.Settings.Plan.Within.Value > 0 {
		columns = append(columns, layer.RealColumn("covered_share", "Demand covered", layer.Share, func(r *planRow) *float64 { return r.plan.Covered }))
	}
	return planLayer(s, "tradeoff", layer.MultiPoint, tradeoffStyle, columns, func(add func(orb.Geometry, *planRow)) {
		for i, step := range s.Plan.Tradeoff {
			if len(step.Points) > 0 {
				add(orb.MultiPoint(step.Points), &planRow{Facility: result.Facility{Rank: i + 1, Haul: step.Haul}, plan: step})
			}
		}
	})
}
