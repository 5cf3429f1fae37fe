// Package measure holds the figures that are measured at a place, each in a file of its own.
//
// A measure is prepared once, on the whole source, and stores what it needs with each region. When the region is
// solved it gives a figure at each center, and can serve as a limit and as the objective. docs/architecture.md
// shows how to add one.
package measure

import (
	"context"
	"math"
	"reflect"
	"slices"
	"sync"

	"github.com/paulmach/orb"

	"outskirts/geo"
	"outskirts/internal/flat"
	"outskirts/internal/work"
	"outskirts/osmgraph"
)

// All registers the measures. The struct fields of each measure are its job keys, as package job explains. Output
// folders store these fields, so each must be tagged omitzero. Figures are shown, and limits are applied, in the order
// of this list.
type All struct {
	EdgeOfData
	ThinStreets
	Clearing
	Ground
	MainRoad
	LeastScore
	Nearby
	Hauling
}

// A Measure is one or more figures that belong together.
type Measure interface {
	// Describe says what the measure gives for a graph. The info is empty if no graph is at hand.
	Describe(info *osmgraph.Info) Description
	// Prepare does the work on the whole source that all regions share. Scenarios share this work too, so Prepare sees
	// no setback, exclusion or plot. The Storer can find those in a region's Info.
	Prepare(ctx context.Context, in *Inputs) (Storer, error)
	// Open reads what was stored with a graph. The source is no longer at hand by then.
	Open(g *osmgraph.Graph) (Gauge, error)
}

// A Description says what a measure gives, and what its keys ask for.
type Description struct {
	Fields []Field
	// Named is nil unless the measure's fields depend on the job. It returns the field with the given name, if any job
	// could have such a field.
	Named func(name string) (Field, bool)
	// AtPlaces says that assessed places have the fields too.
	AtPlaces bool
	// Absent says that the graph was made without the measure. Omitted lists fields that the graph lacks although it
	// has the measure.
	Absent  bool
	Omitted []Field
	// OnRequest adds the first field to the graph's Measured, if the job limits the measure or ranks by it.
	OnRequest bool
	// Objective is the value of the job key "objective" that ranks the centers by the field Ranks.
	Objective string
	Ranks     Field
	// Bounded says that the profile of Ranks comes from [Bounds]. Under this objective the trade-off then weighs Ranks
	// against haul, instead of the score.
	Bounded bool
	// Limits has one entry for each key that limits a field, whether or not it is on.
	Limits []Limit
}

// A Field describes one figure.
type Field struct {
	// Name is the property's name in the outputs, and Label its heading for people. Fields with one Label give one figure
	// in several units, and follow each other.
	Name, Label string
	// Unit is "m" for metres, "min" for minutes, "share" for a part of 1, "percent", "count" for people or homes, or "flag" for a value that is 1 (true) or 0.
	Unit string
	// Headline says that the field belongs in the short tables of centers, such as the summary's. There a
	// flag has no column, and its Label is shown where it is true.
	Headline bool
	// Noun names a field that can be the objective, in the middle of a sentence.
	Noun string
	// Greatest says that the greatest value is the best, and not the least.
	Greatest bool
}

// Cost converts a value to a cost, for which lower is always better. It also converts a cost back to its value. NaN
// becomes +Inf.
func (f Field) Cost(value float64) float64 {
	switch {
	case math.IsNaN(value):
		return math.Inf(1)
	case f.Greatest:
		return -value
	}
	return value
}

// Accuracy returns how far a place from a file may be over a limit on the field and still pass. For a field in minutes,
// it is the time that it takes to walk [osmgraph.Accuracy].
func (f Field) Accuracy() float64 {
	if f.Unit == "min" {
		return osmgraph.Accuracy / 100
	}
	return osmgraph.Accuracy
}

// A Figure is the value of a field at one point. It is +Inf where there is nothing to measure to.
type Figure struct {
	Field
	Value float64
}

// A Storer gives each region what a measure needs there.
type Storer struct {
	// Keep, unless nil, adds the source's edges that the region's graph must have. boundary may be nil, and the
	// spans are the region's, on the source's edges.
	Keep func(boundary *osmgraph.Zone, spans []osmgraph.Span, edges *flat.Set)
	// Store, unless nil, adds to the graph what Open reads, and any warnings. The graph's edge i is edge sourceEdges[i]
	// of the source.
	Store func(g *osmgraph.Graph, boundary *osmgraph.Zone, sourceEdges []int32)
	// At, unless nil, returns the value of each field at a position off the roads, which may lie in no region.
	At func(*osmgraph.Graph, orb.Point) []float64
}

// A Point is a place on a road, with its score. Outside says that it is the entrance of a parcel that lies in no
// region.
type Point struct {
	osmgraph.Point
	Position orb.Point
	Score    float64
	Outside  bool
	// Plot is the plot beside a candidate, if the graph has plots. Parcel is set only if the point is a parcel's
	// entrance.
	Plot   *osmgraph.Plot
	Parcel *osmgraph.Parcel
}

// A Gauge measures a stored region.
type Gauge struct {
	// At returns the exact value of each field at a point. It is NaN where the measure does not apply.
	At func(Point) []float64
	// AtAll, unless nil, is a quicker At for very many points.
	AtAll func(context.Context, []Point) ([][]float64, error)
	// Together, unless nil, returns the values for several places as one, such as a plan's new facilities.
	Together func(...orb.Point) []float64
	// Along returns the profile of one field along those of the sorted spans that are candidates. A measure must have
	// it if one of its fields can be limited or can be the objective.
	Along func(ctx context.Context, field Field, spans []osmgraph.Span) (Profile, error)
	// Route, unless nil, returns the route that a truck takes from a point. cut says that only the start of the route
	// is stored.
	Route func(osmgraph.Point) (_ orb.LineString, cut bool)
	// Only [Clearing] has the next two. Plot returns the plot beside a candidate, or nil. Sites returns its index of
	// the sites, without those at the data edge.
	Plot  func(osmgraph.Point) *osmgraph.Plot
	Sites func() *geo.Index
}

// AtEach returns the values at each of some points.
func (g Gauge) AtEach(ctx context.Context, points []Point) ([][]float64, error) {
	if g.AtAll != nil {
		return g.AtAll(ctx, points)
	}
	values := make([][]float64, len(points))
	return values, work.For(ctx, len(points), func(i int) { values[i] = g.At(points[i]) })
}

// Parts selects road: it returns the selected intervals of an edge.
type Parts = func(edge int32) []geo.Interval

// A Profile says how a field runs along the candidates.
type Profile struct {
	// Within returns the road on which the field meets a limit.
	Within func(limit float64) (Parts, error)
	// Least returns the point with the least value on a part of an edge, and that value. It is needed for a limit that
	// is a ratio, and for an objective whose profile has no Best.
	Least func(edge int32, among geo.Interval) (osmgraph.Point, float64)

	// A profile from [Bounds] has the next three instead of Least. Best returns the road that ties for the best value
	// on some spans. Certify returns an error if any road on the spans beats the answer by more than Tolerance.
	Best      func(among []osmgraph.Span) (Parts, error)
	Certify   func(ctx context.Context, among []osmgraph.Span, answer osmgraph.Point) error
	Tolerance func(value float64) float64

	// A profile that is only an estimate has the next two. Confirm returns nil if a point's exact value meets a limit.
	// Otherwise it returns the road that may still meet the limit, which excludes that point. Anchor is given the point
	// with the least value. It makes the estimate exact there, and returns that exact value.
	Confirm func(p osmgraph.Point, limit float64) Parts
	Anchor  func(p osmgraph.Point) float64
}

// Rounding is the most by which rounding errors make two calculations of one figure differ.
const Rounding = 1e-6

func (a All) each() (measures []Measure) {
	for _, v := range reflect.ValueOf(a).Fields() {
		measures = append(measures, v.Interface().(Measure))
	}
	return measures
}

// described returns the description of every measure.
func (a All) described(info *osmgraph.Info) (all []Description) {
	for _, m := range a.each() {
		all = append(all, m.Describe(info))
	}
	return all
}

func (d Description) isIn(info *osmgraph.Info) bool { return info.OSM && !d.Absent }

// Prepare prepares, in parallel if there is memory for it, the measures that a source's rules ask for.
func Prepare(ctx context.Context, in *Inputs) ([]Storer, error) {
	info := in.Info
	if in.Rules.Haul != nil {
		info.Demand = &osmgraph.DemandInfo{By: in.Rules.Haul.Unit()}
	}
	measures := slices.DeleteFunc(All{}.each(), func(m Measure) bool { return !m.Describe(&info).isIn(&info) })
	storers := make([]Storer, len(measures))
	var tasks []func() error
	for i, m := range slices.Backward(measures) { // haul needs the most working memory, so it starts while the least is held
		tasks = append(tasks, func() (err error) {
			storers[i], err = m.Prepare(ctx, in)
			return err
		})
	}
	const edgeBytes = 200 // of working memory
	err := work.TogetherIfRoom(ctx, int64(len(in.Edges))*edgeBytes, tasks...)
	return append(storers, Storer{Store: func(g *osmgraph.Graph, _ *osmgraph.Zone, _ []int32) {
		for i, s := range storers {
			measureExisting(g, measures[i].Describe(&info).Fields, s.At)
		}
	}}), err
}

// An Opened measure is ready to measure one graph.
type Opened struct {
	Description
	Gauge
}

// Open opens the measures that a graph has. A DIMACS graph has none.
func Open(g *osmgraph.Graph) (opened []Opened, _ error) {
	for _, m := range (All{}).each() {
		if d := m.Describe(&g.Info); d.isIn(&g.Info) {
			gauge, err := m.Open(g)
			if err != nil {
				return nil, err
			}
			opened = append(opened, Opened{d, gauge})
		}
	}
	return opened, nil
}

// Figures pairs the values that a gauge gave with their fields.
func (d Description) Figures(values []float64) (figures []Figure) {
	for i, f := range d.Fields {
		if math.IsNaN(values[i]) {
			figures = append(figures, Figure{f, math.Inf(1)})
		} else {
			figures = append(figures, Figure{f, values[i]})
		}
	}
	return slices.DeleteFunc(figures, func(f Figure) bool { return slices.Contains(d.Omitted, f.Field) })
}

func flag(holds bool) float64 {
	if holds {
		return 1
	}
	return 0
}

// field returns the measure's field with the given name.
func (d Description) field(name string) (Field, bool) {
	if i := slices.IndexFunc(d.Fields, func(f Field) bool { return f.Name == name }); i >= 0 {
		return d.Fields[i], true
	} else if d.Named != nil {
		return d.Named(name)
	}
	return Field{}, false
}

// withoutGraph returns the description of every measure, for no particular job or graph.
var withoutGraph = sync.OnceValue(func() []Description { return All{}.described(&osmgraph.Info{}) })

// FieldNamed returns the field with the given name, if any job could have such a field.
func FieldNamed(name string) (Field, bool) {
	for _, d := range withoutGraph() {
		if f, found := d.field(name); found {
			return f, true
		}
	}
	return Field{}, false
}

// Fields lists the fields of all measures, except the fields that depend on the job.
func Fields() (fields []Field) {
	for _, d := range (All{}).described(&osmgraph.Info{}) {
		fields = append(fields, d.Fields...)
	}
	return fields
}

// CenterFields lists the fields that are measured at the centers of a graph.
func CenterFields(info *osmgraph.Info) []Field { return fieldsOf(info, false) }

// AssessedFields lists the fields that are measured at the assessed places of a graph.
func AssessedFields(info *osmgraph.Info) []Field { return fieldsOf(info, true) }

func fieldsOf(info *osmgraph.Info, atPlaces bool) (fields []Field) {
	for _, d := range (All{}).described(info) {
		for _, f := range d.Fields {
			if d.isIn(info) && (d.AtPlaces || !atPlaces) && !slices.Contains(d.Omitted, f) {
				fields = append(fields, f)
			}
		}
	}
	return fields
}
