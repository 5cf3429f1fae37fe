package store

import (
	"slices"
	"sync"

	"github.com/paulmach/orb"

	"outskirts/geo/plane"
	"outskirts/osmgraph/internal/graph"
	"outskirts/osmgraph/internal/table"
)

// A stored graph is a Graph together with the values that stand in for its fields in the files.
// docs/formats.md describes the tables.
type stored struct {
	*graph.Graph
	prefix   string // of its files' names
	info     string // Info, as JSON
	boundary orb.Geometry
	reading  sync.Mutex // guards Optional, since the tables are read concurrently
}

type namedTable struct {
	name string
	table.Table
}

// tables returns the tables that every graph has, starting with the region table, and then the optional
// tables with the given names.
func (s *stored) tables(names []string) []namedTable {
	all := []namedTable{
		{"region", table.Table{Rows: 1, Columns: []table.Column{
			table.Text("info", func(int) *string { return &s.info }),
			table.Shapes(func(int) *orb.Geometry { return &s.boundary }),
		}}},
		{graph.VertexTable, tableOf(&s.Vertices,
			table.ID("node", func(i int) *int64 { return &s.Vertices[i].Node }),
			table.Bool("junction", func(i int) *bool { return &s.Vertices[i].Junction }),
			table.Distance("data_edge_distance", func(i int) *float64 { return &s.Vertices[i].DataEdge }),
			table.Points(func(i int) *orb.Point { return &s.Vertices[i].Point }),
		)},
		{graph.EdgeTable, s.edgeTable()},
		{"crossings", s.crossingTable()},
		{"sites", tableOf(&s.Sites,
			table.Text("class", func(i int) *string { return &s.Sites[i].Class }),
			table.Text("name", func(i int) *string { return &s.Sites[i].Name }),
			table.Text("osm_type", func(i int) *string { return &s.Sites[i].OSMType }),
			table.ID("osm_id", func(i int) *int64 { return &s.Sites[i].OSMID }),
			table.Float("sensitivity", func(i int) *float64 { return &s.Sites[i].Sensitivity }),
			table.Shapes(func(i int) *orb.Geometry { return &s.Sites[i].Shape }),
		)},
		{"links", tableOf(&s.Links,
			table.Int32("site", func(i int) *int32 { return &s.Links[i].Site }),
			table.Int32("edge", func(i int) *int32 { return &s.Links[i].Edge }),
			table.Float("from", func(i int) *float64 { return &s.Links[i].From }),
			table.Float("to", func(i int) *float64 { return &s.Links[i].To }),
			table.Float("gap", func(i int) *float64 { return &s.Links[i].Gap }),
		)},
		{"spans", tableOf(&s.Spans,
			table.Int32("edge", func(i int) *int32 { return &s.Spans[i].Edge }),
			table.Float("from", func(i int) *float64 { return &s.Spans[i].From }),
			table.Float("to", func(i int) *float64 { return &s.Spans[i].To }),
			table.Text("removed_by", func(i int) *string { return &s.Spans[i].RemovedBy }),
		)},
	}
	for _, name := range slices.Sorted(slices.Values(names)) {
		if !slices.ContainsFunc(all, func(t namedTable) bool { return t.name == name }) {
			all = append(all, namedTable{name, table.Table{Resize: func(int) {}}})
		}
	}
	for i, t := range all {
		all[i] = namedTable{s.prefix + t.name, s.withOptional(t.name, t.Table)}
	}
	return all
}

func (t namedTable) file() string { return t.name + ".arrow" }

// tableOf returns a table with one row for each element of a slice.
func tableOf[Row any](rows *[]Row, columns ...table.Column) table.Table {
	return table.Table{Rows: len(*rows), Resize: func(n int) { *rows = make([]Row, n) }, Columns: columns}
}

func (s *stored) edgeTable() table.Table {
	resize := func(n int) {
		s.Edges, s.Embedding.Next = make([]graph.Edge, n), make([]int32, 2*n)
		roads := make([]graph.Road, n)
		for i := range roads {
			s.Edges[i].Road = &roads[i]
		}
	}
	return table.Table{Rows: len(s.Edges), Resize: resize, Columns: []table.Column{
		table.Int32("u", func(i int) *int32 { return &s.Edges[i].U }),
		table.Int32("v", func(i int) *int32 { return &s.Edges[i].V }),
		table.Float("length", func(i int) *float64 { return &s.Edges[i].Length }),
		table.Int32("next_at_u", func(i int) *int32 { return &s.Embedding.Next[2*i] }),
		table.Int32("next_at_v", func(i int) *int32 { return &s.Embedding.Next[2*i+1] }),
		table.ID("osm_way", func(i int) *int64 { return &s.Edges[i].Road.Way }),
		table.Text("road_name", func(i int) *string { return &s.Edges[i].Road.Name }),
		table.Text("highway", func(i int) *string { return &s.Edges[i].Road.Highway }),
		table.Float("bare_length", func(i int) *float64 { return &s.Edges[i].EmptyStreet }),
		table.Lines(func(i int) *orb.LineString { return &s.Edges[i].Line }),
	}}
}

func (s *stored) crossingTable() table.Table {
	e := s.Embedding
	passage := func(suffix string, at func(i int) *plane.Passage) []table.Column {
		return []table.Column{
			table.Int32("edge"+suffix, func(i int) *int32 { return &at(i).Edge }),
			table.Int32("order"+suffix, func(i int) *int32 { return &at(i).Order }),
			table.Float("offset"+suffix, func(i int) *float64 { return &at(i).At }),
		}
	}
	return tableOf(&e.Crossings, slices.Concat(
		passage("_a", func(i int) *plane.Passage { return &e.Crossings[i].A }),
		passage("_b", func(i int) *plane.Passage { return &e.Crossings[i].B }),
	)...)
}
