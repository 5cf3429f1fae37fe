package store

import (
	"slices"
	"sync"

	"github.com/paulmach/orb"

	"outskirts/geo/plane"
	"outskirts/osmgraph"
)

// A stored is a Graph that is being written or read, together with the stored forms of those fields that the files hold
// in another form. docs/formats.md describes the tables.
type stored struct {
	*osmgraph.Graph
	prefix   string // of its files' names
	info     string // Info, as JSON
	boundary orb.Geometry
	reading  sync.Mutex // guards Optional, since the tables are read concurrently
}

type namedTable struct {
	name string
	arrowTable
}

// tables returns the tables that every graph has, starting with the region table, and then the optional
// tables with the given names.
func (s *stored) tables(names []string) []namedTable {
	all := []namedTable{
		{"region", arrowTable{Rows: 1, Columns: []arrowColumn{
			textColumn("info", func(int) *string { return &s.info }),
			shapeColumn(func(int) *orb.Geometry { return &s.boundary }),
		}}},
		{osmgraph.VertexTable, s.vertexTable()},
		{osmgraph.EdgeTable, s.edgeTable()},
		{"crossings", s.crossingTable()},
		{"sites", tableOf(&s.Sites,
			textColumn("class", func(i int) *string { return &s.Sites[i].Class }),
			textColumn("name", func(i int) *string { return &s.Sites[i].Name }),
			textColumn("osm_type", func(i int) *string { return &s.Sites[i].OSMType }),
			idColumn("osm_id", func(i int) *int64 { return &s.Sites[i].OSMID }),
			floatColumn("sensitivity", func(i int) *float64 { return &s.Sites[i].Sensitivity }),
			shapeColumn(func(i int) *orb.Geometry { return &s.Sites[i].Shape }),
		)},
		{"links", tableOf(&s.Links,
			int32Column("site", func(i int) *int32 { return &s.Links[i].Site }),
			int32Column("edge", func(i int) *int32 { return &s.Links[i].Edge }),
			floatColumn("from", func(i int) *float64 { return &s.Links[i].From }),
			floatColumn("to", func(i int) *float64 { return &s.Links[i].To }),
			floatColumn("gap", func(i int) *float64 { return &s.Links[i].Gap }),
		)},
		{"spans", tableOf(&s.Spans,
			int32Column("edge", func(i int) *int32 { return &s.Spans[i].Edge }),
			floatColumn("from", func(i int) *float64 { return &s.Spans[i].From }),
			floatColumn("to", func(i int) *float64 { return &s.Spans[i].To }),
			textColumn("removed_by", func(i int) *string { return &s.Spans[i].RemovedBy }),
		)},
	}
	for _, name := range slices.Sorted(slices.Values(names)) {
		if !slices.ContainsFunc(all, func(t namedTable) bool { return t.name == name }) {
			all = append(all, namedTable{name, arrowTable{Resize: func(int) {}}})
		}
	}
	for i, t := range all {
		all[i] = namedTable{s.prefix + t.name, s.withOptional(t.name, t.arrowTable)}
	}
	return all
}

func (t namedTable) file() string { return t.name + ".arrow" }

// tableOf returns a table with one row for each element of a slice.
func tableOf[Row any](rows *[]Row, columns ...arrowColumn) arrowTable {
	return arrowTable{Rows: len(*rows), Resize: func(n int) { *rows = make([]Row, n) }, Columns: columns}
}

func (s *stored) vertexTable() arrowTable {
	resize := func(n int) { s.Vertices, s.DataEdge = make([]osmgraph.Vertex, n), make([]float64, n) }
	return arrowTable{Rows: len(s.Vertices), Resize: resize, Columns: []arrowColumn{
		idColumn("node", func(i int) *int64 { return &s.Vertices[i].Node }),
		boolColumn("junction", func(i int) *bool { return &s.Vertices[i].Junction }),
		distanceColumn("data_edge_distance", func(i int) *float64 { return &s.DataEdge[i] }),
		pointColumn(func(i int) *orb.Point { return &s.Vertices[i].Point }),
	}}
}

func (s *stored) edgeTable() arrowTable {
	resize := func(n int) {
		s.Edges, s.EmptyStreet, s.Embedding.Next = make([]osmgraph.Edge, n), make([]float64, n), make([]int32, 2*n)
		roads := make([]osmgraph.Road, n)
		for i := range roads {
			s.Edges[i].Road = &roads[i]
		}
	}
	return arrowTable{Rows: len(s.Edges), Resize: resize, Columns: []arrowColumn{
		int32Column("u", func(i int) *int32 { return &s.Edges[i].U }),
		int32Column("v", func(i int) *int32 { return &s.Edges[i].V }),
		floatColumn("length", func(i int) *float64 { return &s.Edges[i].Length }),
		int32Column("next_at_u", func(i int) *int32 { return &s.Embedding.Next[2*i] }),
		int32Column("next_at_v", func(i int) *int32 { return &s.Embedding.Next[2*i+1] }),
		idColumn("osm_way", func(i int) *int64 { return &s.Edges[i].Road.Way }),
		textColumn("road_name", func(i int) *string { return &s.Edges[i].Road.Name }),
		textColumn("highway", func(i int) *string { return &s.Edges[i].Road.Highway }),
		floatColumn("bare_length", func(i int) *float64 { return &s.EmptyStreet[i] }),
		lineColumn(func(i int) *orb.LineString { return &s.Edges[i].Line }),
	}}
}

func (s *stored) crossingTable() arrowTable {
	e := s.Embedding
	passage := func(suffix string, at func(i int) *plane.Passage) []arrowColumn {
		return []arrowColumn{
			int32Column("edge"+suffix, func(i int) *int32 { return &at(i).Edge }),
			int32Column("order"+suffix, func(i int) *int32 { return &at(i).Order }),
			floatColumn("offset"+suffix, func(i int) *float64 { return &at(i).At }),
		}
	}
	return tableOf(&e.Crossings, slices.Concat(
		passage("_a", func(i int) *plane.Passage { return &e.Crossings[i].A }),
		passage("_b", func(i int) *plane.Passage { return &e.Crossings[i].B }),
	)...)
}
