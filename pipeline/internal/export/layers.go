package export

import (
	"slices"

	"github.com/paulmach/orb"

	"outskirts/osmgraph/decide"
	"outskirts/pipeline/internal/layer"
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
	if s.Settings.Plan != nil {
		return planTradeoff(s)
	}
	l := points("tradeoff", s.Answer, s.TradeoffColumns(), s.Tradeoff)
	l.Style = tradeoffStyle
	return l
}

func points(name string, a *result.Answer, columns []result.Column, all []result.Center) *layer.Layer {
	l := layer.New(name, layer.Point, columns, func(add func(orb.Geometry, *result.Center)) {
		for i, c := range all {
			add(orb.Point{c.Lon, c.Lat}, &all[i])
		}
	})
	l.Credit = a.Kind().Credit
	l.AddCredit(a.Graph.TerrainCredit)
	return l
}

// A row has some of a center's properties, and the length or the area of its own shape.
type row struct {
	result.Center
	size      float64
	removedBy string
}

func fromCenter(columns ...result.Column) []layer.Column[row] {
	return layer.Embed(func(r *row) *result.Center { return &r.Center }, columns...)
}

func sizeOf(r *row) *float64 { return &r.size }

// plots has the plot beside each center.
func plots(s *result.Solution) *layer.Layer {
	if s.Graph.PlotArea == 0 {
		return nil
	}
	columns := append(fromCenter(result.RegionColumn, result.RankColumn), layer.RealColumn("area_m2", "Area", layer.SquareMetres, sizeOf))
	l := layer.New("plots", layer.Polygon, columns, func(add func(orb.Geometry, *row)) {
		for i, place := range s.Places {
			if place.Plot != nil {
				add(place.Plot.Outline(), &row{Center: s.Centers[i], size: place.Plot.Area})
			}
		}
	})
	l.Style = plotsStyle
	return l
}

// routes has the path from each center to each site that limits it. A center in the middle of a road usually has two
// routes, one in each direction. A center at a dead end or on the edge of a setback usually has one.
func routes(s *result.Solution) *layer.Layer {
	columns := slices.Concat(fromCenter(result.RegionColumn, result.RankColumn, result.ScoreColumn), fromCenter(result.SiteColumns...))
	columns = append(columns, layer.RealColumn("gap_m", "Gap from road to site", layer.Metres, sizeOf))
	l := layer.New("routes", layer.LineString, columns, func(add func(orb.Geometry, *row)) {
		for i, place := range s.Places {
			for _, limit := range place.Limits {
				r := row{Center: s.Centers[i], size: limit.Gap}
				r.Reasons = new(result.NewReasons(place.Road, limit))
				add(result.Route(limit), &r)
			}
		}
	})
	l.Style, l.RegionOnly = routesStyle, true
	return l
}

// roads has each candidate span with its best score.
func roads(s *result.Solution) *layer.Layer {
	return stretches(s, "roads", roadsStyle, fromCenter(result.ScoreColumn)[0], func(st *decide.Stretch) bool { return st.Scored })
}

// removed has the roads that are of a candidate class but were ruled out, each with the reason.
func removed(s *result.Solution) *layer.Layer {
	const byClass = "road_class"
	reason := layer.TextColumn("removed_by", "Removed by", func(r *row) *string { return &r.removedBy })
	return stretches(s, "removed", removedStyle, reason, func(st *decide.Stretch) bool { return st.RemovedBy != "" && st.RemovedBy != byClass })
}

// stretches returns a layer of the wanted stretches of the region's roads. Its columns are the region, the column
// passed as own, the length, and the columns that name the road.
func stretches(s *result.Solution, name string, style layer.Style, own layer.Column[row], wanted func(*decide.Stretch) bool) *layer.Layer {
	if !s.Settings.RoadsLayer {
		return nil
	}
	length := layer.RealColumn(s.Kind().LengthName, "Length", s.Kind().Unit, sizeOf)
	length.IsLength = true
	columns := slices.Concat(fromCenter(result.RegionColumn), []layer.Column[row]{own, length}, fromCenter(s.Kind().Road...))
	l := layer.Large(name, layer.LineString, columns, len(s.Stretches), func(from, to int, add func(orb.Geometry, *row)) {
		r := row{Center: result.Center{Region: s.Graph.Name, Reasons: &result.Reasons{}}} // reused, as the layer is large
		for i := from; i < to; i++ {
			if stretch := &s.Stretches[i]; wanted(stretch) {
				r.Score, r.size, r.removedBy = stretch.Score, stretch.Length, stretch.RemovedBy
				r.Way, r.RoadName, r.Highway = stretch.Road.Way, stretch.Road.Name, stretch.Road.Highway
				add(stretch.Line, &r)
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
	l := layer.New("clearances", layer.LineString, columns, func(add func(orb.Geometry, *clearance)) {
		for i, found := range s.Places {
			for _, c := range found.Clearances {
				add(orb.LineString{c.From, c.To}, &clearance{&s.Centers[i], result.NewClearance(c)})
			}
		}
	})
	l.Style, l.RegionOnly = clearancesStyle, true
	return l
}

// boundary has the region's boundary, if it has one.
func boundary(s *result.Solution) *layer.Layer {
	if !s.Graph.OSM {
		return nil
	}
	l := layer.New("boundary", layer.MultiPolygon, []result.Column{result.RegionColumn}, func(add func(orb.Geometry, *result.Center)) {
		if s.HasBoundary {
			add(s.Boundary, &result.Center{Region: s.Graph.Name})
		}
	})
	l.Style, l.RegionOnly = boundaryStyle, true
	return l
}

// assessed has each given place with its own shape. It exists only for the whole run.
func assessed(run *result.Run) *layer.Layer {
	l := layer.Given("assessed", run.AssessedColumns(), func(add func(orb.Geometry, *result.Assessed)) {
		for i := range run.Assessed {
			add(run.Assessed[i].Shape, &run.Assessed[i])
		}
	})
	l.Style, l.Credit, l.Tabular = assessedStyle, run.Credit(), true
	return l
}
