package output

import (
	"slices"

	"github.com/paulmach/orb"

	"outskirts/osmgraph"
	"outskirts/pipeline/internal/output/layer"
	"outskirts/pipeline/internal/result"
)

// centers has a point for each center.
func centers(a *result.Answer) *layer.Layer { return points("centers", a, a.Columns(), a.Centers) }

// tradeoff has a point for each step of the trade-off between score and haul.
func tradeoff(s *result.Solution) *layer.Layer {
	if s.Graph.Demand == nil || s.Settings.Tradeoff == 0 {
		return nil
	}
	return points("tradeoff", s.Answer, s.TradeoffColumns(), s.Tradeoff)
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
	return layer.New("plots", layer.Polygon, columns, func(yield func(orb.Geometry, *plot) bool) {
		for i, place := range s.Places {
			if place.Plot != nil && !yield(place.Plot.Outline(), &plot{s.Centers[i], place.Plot.Area}) {
				return
			}
		}
	})
}

// A line is a row of a layer that has some of a center's properties, and a length of its own.
type line struct {
	result.Center
	length float64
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
				row := line{s.Centers[i], limit.Gap}
				row.Reasons = new(result.NewReasons(place.Road, limit))
				if !yield(result.Route(limit), &row) {
					return
				}
			}
		}
	})
	l.RegionOnly = true
	return l
}

// roads has each candidate span with its best score.
func roads(s *result.Solution) *layer.Layer {
	if !s.Settings.RoadsLayer {
		return nil
	}
	length := layer.RealColumn(s.Kind().LengthName, "Length", s.Kind().Unit, lengthOf)
	length.IsLength = true
	columns := slices.Concat(fromCenter(result.RegionColumn, result.ScoreColumn), []layer.Column[line]{length}, fromCenter(s.Kind().Road...))
	l := layer.New("roads", layer.LineString, columns, func(yield func(orb.Geometry, *line) bool) {
		row := line{Center: result.Center{Region: s.Graph.Name, Reasons: &result.Reasons{}}} // the layer is large, so one row serves all
		for i := range s.Stretches {
			if stretch := &s.Stretches[i]; stretch.Scored {
				row.Score, row.length, *row.Reasons = stretch.Score, stretch.Length, result.NewReasons(stretch.Road, osmgraph.Limit{})
				if !yield(stretch.Line, &row) {
					return
				}
			}
		}
	})
	l.RegionOnly = true
	return l
}
