package output

import (
	"iter"
	"slices"

	"github.com/paulmach/orb"

	"outskirts/osmgraph"
	"outskirts/pipeline/internal/output/layer"
	"outskirts/pipeline/internal/result"
)

// centers has a point for each center.
func centers(a *result.Answer) *layer.Layer {
	l := points("centers", a, a.Columns(), a.Centers)
	l.Style, l.Tabular = centersStyle, true
	return l
}

// tradeoff has a point for each step of the trade-off between score and haul.
func tradeoff(s *result.Solution) *layer.Layer {
	if s.Graph.Demand == nil || s.Settings.Tradeoff == 0 {
		return nil
	}
	l := points("tradeoff", s.Answer, s.TradeoffColumns(), s.Tradeoff)
	l.Style = tradeoffStyle
	return l
}

func points(name string, a *result.Answer, columns []result.Column, all []result.Center) *layer.Layer {
	l := layer.New(name, layer.Point, columns, func(yield func(orb.Geometry, *result.Center) bool) {
		for _, c := range all {
			if !yield(orb.Point{c.Lon, c.Lat}, &c) {
				return
			}
		}
	})
	l.Credit = a.Kind().Credit
	return l
}

// plots has the plot beside each center.
func plots(s *result.Solution) *layer.Layer {
	if s.Graph.PlotArea == 0 {
		return nil
	}
	type plot struct {
		result.Center
		area float64
	}
	columns := append(layer.Embed(func(p *plot) *result.Center { return &p.Center }, result.RegionColumn, result.RankColumn),
		layer.RealColumn("area_m2", "Area", layer.SquareMetres, func(p *plot) *float64 { return &p.area }))
	l := layer.New("plots", layer.Polygon, columns, func(yield func(orb.Geometry, *plot) bool) {
		for i, place := range s.Places {
			if place.Plot != nil && !yield(place.Plot.Outline(), &plot{s.Centers[i], place.Plot.Area}) {
				return
			}
		}
	})
	l.Style = plotsStyle
	return l
}

// A line is a row of a layer that has some of a center's properties, and a length of its own.
type line struct {
	result.Center
	length    float64
	removedBy string
}

func fromCenter(columns ...result.Column) []layer.Column[line] {
	return layer.Embed(func(l *line) *result.Center { return &l.Center }, columns...)
}

func lengthOf(l *line) *float64 { return &l.length }

// routes has the path from each center to each site that limits it.
func routes(s *result.Solution) *layer.Layer {
	columns := slices.Concat(fromCenter(result.RegionColumn, result.RankColumn, result.ScoreColumn), fromCenter(result.SiteColumns...))
	columns = append(columns, layer.RealColumn("gap_m", "Gap from road to site", layer.Metres, lengthOf))
	l := layer.New("routes", layer.LineString, columns, func(yield func(orb.Geometry, *line) bool) {
		for i, place := range s.Places {
			for _, limit := range place.Limits {
				row := line{Center: s.Centers[i], length: limit.Gap}
				row.Reasons = new(result.NewReasons(place.Road, limit))
				if !yield(result.Route(limit), &row) {
					return
				}
			}
		}
	})
	l.Style, l.RegionOnly = routesStyle, true
	return l
}

// roads has each candidate span with its best score.
func roads(s *result.Solution) *layer.Layer {
	return stretches(s, "roads", roadsStyle, fromCenter(result.ScoreColumn)[0], func(st *osmgraph.Stretch) bool { return st.Scored })
}

// removed has the road of a candidate class that is no candidate, with the reason.
func removed(s *result.Solution) *layer.Layer {
	const byClass = "road_class"
	reason := layer.TextColumn("removed_by", "Removed by", func(l *line) *string { return &l.removedBy })
	return stretches(s, "removed", removedStyle, reason, func(st *osmgraph.Stretch) bool { return st.RemovedBy != "" && st.RemovedBy != byClass })
}

// stretches returns a layer of the wanted stretches of the region's roads. Its columns are the region, the
// given column own, the length, and those that name the road.
func stretches(s *result.Solution, name string, style layer.Style, own layer.Column[line], wanted func(*osmgraph.Stretch) bool) *layer.Layer {
	if !s.Settings.RoadsLayer {
		return nil
	}
	length := layer.RealColumn(s.Kind().LengthName, "Length", s.Kind().Unit, lengthOf)
	length.IsLength = true
	columns := slices.Concat(fromCenter(result.RegionColumn), []layer.Column[line]{own, length}, fromCenter(s.Kind().Road...))
	l := layer.Large(name, layer.LineString, columns, len(s.Stretches), func(from, to int) iter.Seq2[orb.Geometry, *line] {
		return func(yield func(orb.Geometry, *line) bool) {
			row := line{Center: result.Center{Region: s.Graph.Name, Reasons: &result.Reasons{}}} // the layer is large, so one row serves all
			for i := from; i < to; i++ {
				if stretch := &s.Stretches[i]; wanted(stretch) {
					row.Score, row.length, row.removedBy = stretch.Score, stretch.Length, stretch.RemovedBy
					*row.Reasons = result.NewReasons(stretch.Road, osmgraph.Limit{})
					if !yield(stretch.Line, &row) {
						return
					}
				}
			}
		}
	})
	l.Style, l.RegionOnly = style, true
	return l
}

// clearances has a line from each center, or from the rim of its plot, to each rule's nearest object.
func clearances(s *result.Solution) *layer.Layer {
	if !s.Graph.OSM {
		return nil
	}
	type clearance struct {
		center *result.Center
		result.Clearance
	}
	columns := slices.Concat(
		layer.Embed(func(c *clearance) *result.Center { return c.center }, result.RegionColumn, result.RankColumn),
		layer.Embed(func(c *clearance) *result.Clearance { return &c.Clearance }, result.ClearanceColumns...))
	l := layer.New("clearances", layer.LineString, columns, func(yield func(orb.Geometry, *clearance) bool) {
		for i, found := range s.Found {
			for _, c := range found.Clearances {
				if !yield(orb.LineString{c.From, c.To}, &clearance{&s.Centers[i], result.NewClearance(c)}) {
					return
				}
			}
		}
	})
	l.Style, l.RegionOnly = clearancesStyle, true
	return l
}

// boundary has the region's boundary.
func boundary(s *result.Solution) *layer.Layer {
	if !s.HasBoundary {
		return nil
	}
	l := layer.New("boundary", layer.MultiPolygon, []result.Column{result.RegionColumn}, func(yield func(orb.Geometry, *result.Center) bool) {
		yield(s.Boundary, &result.Center{Region: s.Graph.Name})
	})
	l.Style, l.RegionOnly = boundaryStyle, true
	return l
}

// assessed has each given place with its own shape. It exists only for the whole run.
func assessed(run *result.Run) *layer.Layer {
	l := layer.Given("assessed", result.AssessedColumns(run.Assessed), func(yield func(orb.Geometry, *result.Assessed) bool) {
		for i := range run.Assessed {
			if !yield(run.Assessed[i].Shape, &run.Assessed[i]) {
				return
			}
		}
	})
	l.Style, l.Credit, l.Tabular = assessedStyle, run.Credit(), true
	return l
}
