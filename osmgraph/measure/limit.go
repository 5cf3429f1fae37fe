// Package measure holds the conditions that a candidate must meet, each in a file of its own.
//
// A limit works in three steps. It is prepared once, on the whole source. It then removes the road that
// fails it from each region, and records its reason. When the region is solved, it may measure figures at
// each center, such as the distance to a main road. docs/architecture.md shows how to add a limit.
package measure

import (
	"context"
	"slices"
	"strings"

	"github.com/paulmach/orb"

	"outskirts/internal/flat"
	"outskirts/internal/work"
	"outskirts/osmgraph"
	"outskirts/osmgraph/scenario"
	"outskirts/osmgraph/travel"
)

// A Limit is one condition that a candidate must meet, or one thing to know about it.
type Limit interface {
	// Describe names the limit's reasons for removing road, and the fields that it measures.
	Describe() Description
	// Prepare does the work on the whole source that all regions share. The result is nil if the rules
	// leave the limit off.
	Prepare(ctx context.Context, m *scenario.Model) (Prepared, error)
	// Open returns the Gauge that measures points of a stored graph. The source is no longer at hand by
	// then. The result is nil if the limit was off.
	Open(r *Region) (Gauge, error)
}

// all lists the limits in the order that they apply. Road that fails several limits counts only for the
// first, so that no road is counted as removed twice.
var all = []Limit{
	roadKind{},
	dataEdge{},
	loneNetwork{},
	setbacks{},
	thinMap{},
	truck{},
	mainRoad{},
	plot{},
	unserved{},
	minScore{},
	haulLimits{},
}

// A Description names a limit's reasons and fields, as the outputs show them.
type Description struct {
	// Reasons maps each reason to its label. A reason that ends in a colon is followed by a rule's name.
	Reasons map[string]string
	Fields  []Field
}

// Prepared is a limit that is ready to be applied. Given a region's boundary, or nil if the region has
// none, it returns the Cutter for that region.
type Prepared func(ctx context.Context, boundary *osmgraph.Zone) (Cutter, error)

// A Cutter applies a limit to one region. Any of its functions may be nil.
type Cutter struct {
	// Cut removes the parts of an edge that fail the limit. Many goroutines call it at once.
	Cut func(e *Edge)
	// Judge returns the reasons that rule out a parcel. If it is nil, Cut is tried on the parcel's entrance.
	Judge func(p *osmgraph.Parcel) []string
	// Dials are the keys that could be eased if the region has no candidate.
	Dials []Dial
	// CutUnder returns Cut as it would be with the values of a trial. It is nil if no dial bears on Cut. If it is
	// given, Cut may be left out.
	CutUnder func(Trial) func(e *Edge)
	// Keep adds the source's edges that the limit needs in the region's graph, to measure points there.
	Keep func(edges *flat.Set)
	// Store adds to the region's graph what the limit's Gauge reads, and any warnings. Edge i of the
	// graph is edge sourceEdges[i] of the source.
	Store func(g *osmgraph.Graph, sourceEdges []int32) error
}

// Under returns cutters that cut with the values of a trial.
func Under(t Trial, cutters []Cutter) []Cutter {
	cutters = slices.Clone(cutters)
	for i, c := range cutters {
		if c.CutUnder != nil {
			cutters[i].Cut = c.CutUnder(t)
		}
	}
	return cutters
}

// everywhere returns the Prepared of a limit that uses the same Cutter in every region.
func everywhere(c Cutter) Prepared {
	return func(context.Context, *osmgraph.Zone) (Cutter, error) { return c, nil }
}

// A Gauge measures a point of a region's graph.
type Gauge func(p Point, f *Findings)

// Findings are what the limits say about a point.
type Findings struct {
	Measures []Figure
	// Plot is nil unless the job has plots.
	Plot *osmgraph.Plot
}

// A Point is a place on a road, with its score.
type Point struct {
	osmgraph.Point
	Position orb.Point
	Score    float64
}

// A Field describes one thing that a limit measures at a point.
type Field struct {
	// Name is the property's name in the outputs, and Label its heading for people.
	Name, Label string
	// Unit is "m" for metres, "share" for a part of 1, or "flag" for a value that is 1 (true) or 0.
	Unit string
	// Headline says that the field belongs in the short tables of centers, such as the summary's. There a
	// flag has no column, and its Label is shown where it is true.
	Headline bool
}

// A Figure is the value of a field at one point. It is +Inf where there is nothing to measure to.
type Figure struct {
	Field
	Value float64
}

func (f *Findings) add(field Field, value float64) {
	f.Measures = append(f.Measures, Figure{field, value})
}

func (f *Findings) flag(field Field, holds bool) {
	if f.add(field, 0); holds {
		f.Measures[len(f.Measures)-1].Value = 1
	}
}

// PrepareAll prepares the limits that the rules turn on, side by side.
func PrepareAll(ctx context.Context, m *scenario.Model) ([]Prepared, error) {
	prepared := make([]Prepared, len(all))
	err := work.All(len(all), func(i int) error {
		own, err := all[i].Prepare(ctx, m)
		if own != nil {
			prepared[i] = func(ctx context.Context, boundary *osmgraph.Zone) (Cutter, error) {
				c, err := own(ctx, boundary)
				if c.Cut == nil && c.CutUnder != nil {
					c.Cut = c.CutUnder(nil)
				}
				return c, err
			}
		}
		return err
	})
	return slices.DeleteFunc(prepared, func(p Prepared) bool { return p == nil }), err
}

// A Region is a stored graph, with the gauges of the limits that were on when it was made.
type Region struct {
	*osmgraph.Graph
	// Haul is nil for a graph without haul.
	Haul *travel.Region

	gauges []Gauge
}

// Open reads what the limits stored with a graph. A DIMACS graph has no gauges.
func Open(g *osmgraph.Graph) (*Region, error) {
	r := &Region{Graph: g}
	if !g.Info.OSM {
		return r, nil
	}
	var err error
	if r.Haul, err = travel.Open(g); err != nil {
		return nil, err
	}
	for _, l := range all {
		gauge, err := l.Open(r)
		if err != nil {
			return nil, err
		}
		if gauge != nil {
			r.gauges = append(r.gauges, gauge)
		}
	}
	return r, nil
}

// Figure returns all that the limits say about a point.
func (r *Region) Measure(p Point) (f Findings) {
	for _, gauge := range r.gauges {
		gauge(p, &f)
	}
	return f
}

// Fields lists the fields of all limits.
func Fields() (fields []Field) {
	for _, l := range all {
		fields = append(fields, l.Describe().Fields...)
	}
	return fields
}

// Label returns the label of a reason for removing road, or the reason itself if no limit knows it.
func Label(reason string) string {
	kind, name, named := strings.Cut(reason, ":")
	for _, l := range all {
		labels := l.Describe().Reasons
		if label := labels[kind+":"]; named && label != "" {
			return label + name
		}
		if label := labels[reason]; label != "" {
			return label
		}
	}
	return reason
}

// unmeasured is embedded by the limits that have no fields.
type unmeasured struct{}

func (unmeasured) Open(*Region) (Gauge, error) { return nil, nil }

// unprepared is embedded by the limits that only narrow a stored region.
type unprepared struct{}

func (unprepared) Prepare(context.Context, *scenario.Model) (Prepared, error) { return nil, nil }
