package result

import (
	"math"
	"slices"

	"outskirts/osmgraph/measure"
	"outskirts/osmgraph/store"
	"outskirts/pipeline/internal/layer"
)

// A Column is one property of a center.
type Column = layer.Column[Center]

// The properties that centers share with other layers.
var (
	RegionColumn   = layer.TextColumn("region", "Region", func(c *Center) *string { return &c.Region })
	RegionIDColumn = layer.TextColumn("region_id", "Region id", func(c *Center) *string { return &c.RegionID })
	RankColumn     = layer.IntegerColumn("rank", "Rank", func(c *Center) *int { return &c.Rank })
	ScoreColumn    = layer.RealColumn("score", "Score", "", func(c *Center) *float64 { return &c.Score })
	StaleColumn    = headline(layer.BooleanColumn("stale", "stale", func(c *Center) *bool { return &c.Stale }))
	RoadColumns    = []Column{
		layer.IntegerColumn("osm_way", "OSM way", func(c *Center) *int64 { return &c.Way }),
		layer.TextColumn("road_name", "Road", func(c *Center) *string { return &c.RoadName }),
		layer.TextColumn("highway", "Road class", func(c *Center) *string { return &c.Highway }),
	}
	SiteColumns = []Column{
		layer.TextColumn("site_class", "Site class", func(c *Center) *string { return &c.SiteClass }),
		layer.TextColumn("site_name", "Site", func(c *Center) *string { return &c.SiteName }),
		layer.TextColumn("site_osm_type", "Site's OSM type", func(c *Center) *string { return &c.SiteOSMType }),
		layer.IntegerColumn("site_osm_id", "Site's OSM id", func(c *Center) *int64 { return &c.SiteOSMID }).
			NullIf(func(c *Center) bool { return c.SiteOSMType == "" }),
		layer.RealColumn("site_sensitivity", "Sensitivity", "", func(c *Center) *float64 { return &c.SiteSensitivity }),
		layer.RealColumn("road_distance_m", "Distance by road", layer.Metres, func(c *Center) *float64 { return &c.RoadDistance }),
	}
)

const siteGapName = "site_gap_m"

// haulLimitColumn is the column of a point of the trade-off that holds its limit, a time or a length.
func haulLimitColumn(minutes bool) Column {
	unit := layer.Metres
	if minutes {
		unit = layer.Minutes
	}
	return layer.RealColumn("haul_limit_"+unit, "Limit on the mean haul", unit, func(c *Center) *float64 { return &c.HaulLimit.Value })
}

var commonColumns = []Column{
	RegionColumn, RankColumn, ScoreColumn,
	layer.TextColumn("algorithm", "Algorithm", func(c *Center) *string { return &c.Algorithm }),
	layer.BooleanColumn("verified", "Verified", func(c *Center) *bool { return &c.Verified }),
}

func headline(c Column) Column {
	c.Headline = true
	return c
}

// A Kind holds everything that the outputs do differently for OSM roads and for DIMACS graphs.
type Kind struct {
	// Credit names the source of the data, if its licence requires that.
	Credit string
	// Unit is the unit of lengths: layer.Metres, or "" if it is unknown. LengthName is the name of the field that holds
	// a length.
	Unit, LengthName string
	// Road has the columns that name a road.
	Road []Column
	// center has the columns that follow the common ones.
	center []Column
}

var (
	osm = &Kind{
		Credit: store.Credit, Unit: layer.Metres, LengthName: "length_m", Road: RoadColumns,
		center: slices.Concat(RoadColumns, SiteColumns, []Column{
			layer.RealColumn("straight_distance_m", "Nearest site", layer.Metres, func(c *Center) *float64 { return &c.Straight }),
			layer.RealColumn(siteGapName, "Gap from road to site", layer.Metres, func(c *Center) *float64 { return &c.SiteGap }).
				NullIf(func(c *Center) bool { return c.gapUnknown }),
		}),
	}
	dimacs = &Kind{LengthName: "length", center: []Column{
		layer.IntegerColumn("from_node", "From node", func(c *Center) *int64 { return &c.FromNode }),
		layer.IntegerColumn("to_node", "To node", func(c *Center) *int64 { return &c.ToNode }),
		layer.RealColumn("offset", "Offset", "", func(c *Center) *float64 { return &c.Offset }),
	}}
)

// Kind returns the kind of the answer's graph.
func (a *Answer) Kind() *Kind {
	if a.Graph.OSM {
		return osm
	}
	return dimacs
}

// Columns lists the properties of the answer's centers. All centers of an answer have the same properties.
func (a *Answer) Columns() []Column { return a.sample().Columns() }

// TradeoffColumns lists the properties of the points of the answer's trade-off.
func (a *Answer) TradeoffColumns() []Column {
	if len(a.Tradeoff) > 0 {
		return a.Tradeoff[0].Columns()
	}
	point := a.sample()
	point.HaulLimit = &measure.Reach{Minutes: a.ByTime()}
	return point.Columns()
}

// sample returns a center of the answer, or a blank one with the properties that a center would have.
func (a *Answer) sample() (c Center) {
	if len(a.Centers) > 0 {
		return a.Centers[0]
	}
	if a.Graph.OSM {
		c.Reasons = new(Reasons)
	}
	for _, f := range measure.CenterFields(&a.Graph) {
		c.Measures = append(c.Measures, measure.Figure{Field: f})
	}
	if a.Settings.Plan != nil {
		c.setAmount(0)
	}
	return c
}

// Columns lists the center's properties: those of its kind of graph, then its measures, then its limit
// on haul or its robustness if it has one, then region_id and stale.
func (c Center) Columns() []Column {
	kind := osm
	if c.Reasons == nil {
		kind = dimacs
	}
	columns := slices.Concat(commonColumns, kind.center, c.measureColumns())
	if c.HaulLimit != nil {
		columns = append(columns, haulLimitColumn(c.HaulLimit.Minutes))
	}
	if c.Robustness != nil {
		columns = append(columns, RobustnessColumn)
	}
	return append(columns, RegionIDColumn, StaleColumn)
}

func (c *Center) measureColumns() (columns []Column) {
	for i, m := range c.Measures {
		columns = append(columns, measureColumn(i, m.Field))
	}
	return columns
}

// measureColumn is the column of a center's measure i. A measure of +Inf is null.
func measureColumn(i int, f measure.Field) Column {
	column := Column{Field: MeasureField(f), Get: func(c *Center) layer.Value { return MeasureValue(c.Measures[i]) }}
	column.Set = func(c *Center, v layer.Value) {
		if v.State != layer.Set {
			v.Real = math.Inf(1)
		} else if v.Boolean {
			v.Real = 1
		}
		c.Measures[i].Value = v.Real
	}
	return column
}

const flagUnit = "flag"

// MeasureField describes the property that holds a measure.
func MeasureField(f measure.Field) layer.Field {
	if f.Unit == flagUnit {
		return layer.Field{Name: f.Name, Label: f.Label, Type: layer.Boolean, Headline: f.Headline}
	}
	return layer.Field{Name: f.Name, Label: f.Label, Type: layer.Real, Unit: f.Unit, Headline: f.Headline}
}

// MeasureValue returns a figure as the value of the property that MeasureField describes. +Inf becomes null.
func MeasureValue(m measure.Figure) layer.Value {
	if math.IsInf(m.Value, 1) {
		return layer.Value{State: layer.Null}
	}
	return layer.Value{State: layer.Set, Real: m.Value, Boolean: m.Unit == flagUnit && m.Value != 0}
}
