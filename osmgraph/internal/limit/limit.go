// Package limit holds the conditions that a candidate must meet, each in a file of its own.
//
// A limit is prepared on the whole source, cuts spans under a reason, and measures a point into named
// fields. docs/architecture.md shows how to add one.
package limit

import (
	"context"
	"slices"
	"strings"

	"github.com/paulmach/orb"

	"outskirts/internal/parallel"
	"outskirts/osmgraph/internal/graph"
	"outskirts/osmgraph/internal/source"
)

// A Limit is one condition that a candidate must meet, or one thing to know about it.
type Limit interface {
	// Describe names the limit's reasons for removing road, and the fields that it measures.
	Describe() Description
	// Prepare does the work on the whole source that all regions share. The result is nil if the rules
	// leave the limit off.
	Prepare(ctx context.Context, m *source.Model) (Prepared, error)
	// Open returns what measures the points of a stored graph, which has no source beside it any more.
	// The result is nil if the limit was off.
	Open(g *graph.Graph) (Gauge, error)
}

// all lists the limits in the order that they apply. Road that fails several is put down to the first,
// so that the removed lengths add up to the region's roads.
var all = []Limit{
	roadKind{},
	dataEdge{},
	loneNetwork{},
	setbacks{},
	thinMap{},
}

// A Description holds the words for a limit.
type Description struct {
	// Reasons maps each reason to its label. A reason that ends in a colon is followed by a rule's name.
	Reasons map[string]string
	Fields  []Field
}

// Prepared returns a limit's part in the making of one region. The boundary is nil if it has none.
type Prepared func(ctx context.Context, boundary *graph.Zone) (Cutter, error)

// A Cutter applies a limit to one region. Any of its functions may be nil.
type Cutter struct {
	// Cut removes the parts of an edge that fail the limit. Many goroutines call it at once.
	Cut func(e *Edge)
	// Keep adds the source's edges that the limit needs in the region's graph, to measure points there.
	Keep func(edges *graph.Set)
	// Store adds to the region's graph what the limit's Gauge reads, and any warnings. Edge i of the
	// graph is edge sourceEdges[i] of the source.
	Store func(g *graph.Graph, sourceEdges []int32) error
}

// everywhere is Prepared for a limit that does the same in every region.
func everywhere(c Cutter) Prepared {
	return func(context.Context, *graph.Zone) (Cutter, error) { return c, nil }
}

// A Gauge measures a point of a region's graph.
type Gauge func(p Point) []Measure

// A Point is a place on a road, with its score.
type Point struct {
	graph.Point
	Position orb.Point
	Score    float64
}

// A Field describes one thing that a limit measures at a point.
type Field struct {
	// Name is the property's name in the outputs, and Label its heading for people.
	Name, Label string
	// Unit is "m" for metres, "share" for a part of 1, or "flag" for a value that is 1 (true) or 0.
	Unit string
	// Headline says that tables of centers for people show the field. They show a flag by its Label,
	// where it is true.
	Headline bool
}

// A Measure is the value of a field at one point. It is +Inf where there is nothing to measure to.
type Measure struct {
	Field
	Value float64
}

func flag(f Field, holds bool) Measure {
	if holds {
		return Measure{f, 1}
	}
	return Measure{f, 0}
}

// PrepareAll prepares the limits that the rules turn on, side by side.
func PrepareAll(ctx context.Context, m *source.Model) ([]Prepared, error) {
	prepared := make([]Prepared, len(all))
	err := parallel.All(len(all), func(i int) (err error) {
		prepared[i], err = all[i].Prepare(ctx, m)
		return err
	})
	return slices.DeleteFunc(prepared, func(p Prepared) bool { return p == nil }), err
}

// Gauges are those of all the limits that were on when a graph was made.
type Gauges []Gauge

// Open returns the gauges of a graph. A DIMACS graph has none.
func Open(g *graph.Graph) (gauges Gauges, err error) {
	if !g.Info.OSM {
		return nil, nil
	}
	for _, l := range all {
		gauge, err := l.Open(g)
		if err != nil {
			return nil, err
		}
		if gauge != nil {
			gauges = append(gauges, gauge)
		}
	}
	return gauges, nil
}

// Measure returns all that the gauges say about a point.
func (gauges Gauges) Measure(p Point) (measures []Measure) {
	for _, gauge := range gauges {
		measures = append(measures, gauge(p)...)
	}
	return measures
}

// Fields lists the fields of all limits.
func Fields() (fields []Field) {
	for _, l := range all {
		fields = append(fields, l.Describe().Fields...)
	}
	return fields
}

// Label words a reason for removing road.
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

func (unmeasured) Open(*graph.Graph) (Gauge, error) { return nil, nil }
