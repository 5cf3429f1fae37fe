// Package osmgraph defines the data that the stages hand to each other: a network of roads, and a region's graph.
// The stages are in the packages below it, and docs/architecture.md follows the data through them.
//
// Positions are WGS84 degrees. Lengths are metres, except in a DIMACS graph, where they keep the file's unit.
package osmgraph

import (
	"fmt"
	"math"

	"github.com/paulmach/orb"

	"outskirts/geo"
)

// A Graph holds one region's roads, sites and candidates. It also holds the roads and sites outside the
// region that are needed to make the scores inside it exact.
type Graph struct {
	Info Info
	// Boundary is nil for a region that has none.
	Boundary orb.MultiPolygon

	Network
	// DataEdge has each vertex's road distance to the edge of the data: +Inf where no road leads there.
	DataEdge []float64
	// EmptyStreet has each edge's length that is a residential street with no mapped home nearby.
	EmptyStreet []float64

	Sites []Site
	Links []Link // sorted by edge
	Spans []Span // sorted by edge

	// Parcels are those that the region assesses. They are set only while the graph is being made.
	Parcels []Parcel
	// Trial is set if the region has no candidate, but would have some under eased rules. It is the region's graph
	// under those rules.
	Trial *Graph

	// Optional holds the columns that only some graphs have, by the name of their table. For a table that every graph
	// has, such as [VertexTable], they are extra columns with one value for each of its rows.
	Optional map[string]*Columns
}

// These tables of every graph may have optional columns.
const (
	VertexTable = "vertices"
	EdgeTable   = "edges"
)

// Columns are lists of equal length, by name.
type Columns struct {
	Ints   map[string][]int32
	Floats map[string][]float64
	Texts  map[string][]string
	Shapes []orb.Geometry
}

// Table returns the optional columns of a table, to be read or added to.
func (g *Graph) Table(name string) *Columns {
	if g.Optional == nil {
		g.Optional = map[string]*Columns{}
	}
	if g.Optional[name] == nil {
		g.Optional[name] = &Columns{Ints: map[string][]int32{}, Floats: map[string][]float64{}, Texts: map[string][]string{}}
	}
	return g.Optional[name]
}

// A Site is something that the facility should be far from, such as a home, a school or a well.
type Site struct {
	Class, Name string
	// OSMType is node, way or relation, or "" for a site that is not from OSM.
	OSMType     string
	OSMID       int64
	Sensitivity float64
	Shape       orb.Geometry
}

// DataEdgeClass is the class of the sites assumed where the data ends. Their sensitivity is 0 when
// that edge is not guarded.
const DataEdgeClass = "data_edge"

// HomeClass is the class of the mapped homes. Presumed homes copy its sensitivity and setback, and its sites are the
// default demand. PresumedHomeClass is the class of the homes that are presumed along streets where none is mapped.
const (
	HomeClass         = "home"
	PresumedHomeClass = "presumed_home"
)

// A Span is a part of an edge inside the region. It holds candidates unless a limit removed it.
type Span struct {
	Edge      int32
	From, To  float64
	RemovedBy string
}

// A Point lies at an offset along an edge.
type Point struct {
	Edge   int32
	Offset float64
}

// Scale returns the metres of drawn line for each unit of the edge's length. It is 1 except in a
// DIMACS graph, whose coordinates say nothing about its lengths.
func (g *Graph) Scale(e *Edge) float64 {
	if g.Info.OSM || e.Length == 0 {
		return 1
	}
	return geo.Length(e.Line) / e.Length
}

// PointAt returns the position at an offset along an edge.
func (g *Graph) PointAt(edge int32, offset float64) orb.Point {
	e := &g.Edges[edge]
	if offset > 0 && offset >= e.Length {
		return e.Line[len(e.Line)-1]
	}
	return geo.Along(e.Line, offset*g.Scale(e))
}

// LineOf returns the shape of an edge from one offset to another, in that direction.
func (g *Graph) LineOf(edge int32, from, to float64) orb.LineString {
	e := &g.Edges[edge]
	if from == 0 && to == e.Length {
		return e.Line
	}
	k := g.Scale(e)
	return geo.Slice(e.Line, from*k, to*k)
}

// Count fills in the sizes of the graph in its Info.
func (g *Graph) Count() {
	c := &g.Info.Counts
	c.Vertices, c.Edges, c.Crossings = len(g.Vertices), len(g.Edges), len(g.Embedding.Crossings)
	for i := range g.Sites {
		if g.Sites[i].Class != DataEdgeClass {
			c.Sites++
		}
	}
	g.CountOwn()
}

// CountOwn fills in the counts of the region's own road and sites. Unlike the sizes of the graph, they do
// not depend on which road is left as a candidate.
func (g *Graph) CountOwn() {
	c := &g.Info.Counts
	c.Road, c.MappedSites = SpanLength(g.Spans), 0
	own, counted := make([]bool, len(g.Edges)), make([]bool, len(g.Sites))
	for _, s := range g.Spans {
		own[s.Edge] = true
	}
	for _, l := range g.Links {
		if class := g.Sites[l.Site].Class; own[l.Edge] && !counted[l.Site] && class != DataEdgeClass && class != PresumedHomeClass {
			counted[l.Site] = true
			c.MappedSites++
		}
	}
}

// Validate checks that the tables are consistent with each other. Checksums cannot show that for files
// that another program wrote.
func (g *Graph) Validate() error {
	below := func(i int32, n int) bool { return i >= 0 && int(i) < n }
	finite := func(x float64) bool { return x >= 0 && x <= math.MaxFloat64 }
	onEdge := func(e int32, from, to float64) bool {
		return below(e, len(g.Edges)) && 0 <= from && from <= to && to <= g.Edges[e].Length
	}
	for i := range g.Edges {
		if e := &g.Edges[i]; !below(e.U, len(g.Vertices)) || !below(e.V, len(g.Vertices)) || len(e.Line) < 2 {
			return fmt.Errorf("edge %d has no valid ends", i)
		}
		if !finite(g.Edges[i].Length) {
			return fmt.Errorf("edge %d has no valid length", i)
		}
	}
	for i, c := range g.Embedding.Crossings {
		if !onEdge(c.A.Edge, c.A.At, c.A.At) || !onEdge(c.B.Edge, c.B.At, c.B.At) {
			return fmt.Errorf("crossing %d is not on its edges", i)
		}
	}
	for i := range g.Sites {
		if s := &g.Sites[i]; !finite(s.Sensitivity) || s.Shape == nil {
			return fmt.Errorf("site %d has no valid sensitivity or no geometry", i)
		}
	}
	for i, l := range g.Links {
		if !below(l.Site, len(g.Sites)) || !onEdge(l.Edge, l.From, l.To) || !finite(l.Gap) || i > 0 && l.Edge < g.Links[i-1].Edge {
			return fmt.Errorf("link %d is out of range or out of order", i)
		}
	}
	for i, st := range g.Spans {
		if !onEdge(st.Edge, st.From, st.To) {
			return fmt.Errorf("span %d is not on its edge", i)
		}
	}
	return g.Embedding.Check(len(g.Vertices), g.Tails())
}
