package store

import (
	"maps"
	"regexp"
	"slices"

	"github.com/apache/arrow/go/v15/arrow"
	"github.com/paulmach/orb"

	"outskirts/internal/checked"
)

// withOptional adds the graph's optional columns for the named table to t. A write then includes the optional columns
// that the graph has, and a read loads those that the file has.
func (s *stored) withOptional(name string, t arrowTable) arrowTable {
	if c := s.Optional[name]; c != nil {
		addColumns(&t, c.Ints, int32Column)
		addColumns(&t, c.Floats, distanceColumn)
		addColumns(&t, c.Texts, textColumn)
		if c.Shapes != nil {
			t.Columns, t.Rows = append(t.Columns, shapeColumn(each(c.Shapes))), len(c.Shapes)
		}
	}
	t.Other = func(field arrow.Field, rows int) (arrowColumn, bool) {
		s.reading.Lock()
		defer s.reading.Unlock()
		switch c := s.Table(name); field.Type.ID() {
		case arrow.INT32:
			c.Ints[field.Name] = make([]int32, rows)
			return int32Column(field.Name, each(c.Ints[field.Name])), true
		case arrow.FLOAT64:
			c.Floats[field.Name] = make([]float64, rows)
			return distanceColumn(field.Name, each(c.Floats[field.Name])), true
		case arrow.STRING:
			c.Texts[field.Name] = make([]string, rows)
			return textColumn(field.Name, each(c.Texts[field.Name])), true
		case arrow.BINARY:
			if field.Name == "geometry" {
				c.Shapes = make([]orb.Geometry, rows)
				return shapeColumn(each(c.Shapes)), true
			}
		}
		return arrowColumn{}, false
	}
	return t
}

// addColumns adds a column to the table for each list of values, in the order of their names.
func addColumns[T any](t *arrowTable, values map[string][]T, column func(string, func(row int) *T) arrowColumn) {
	for _, name := range slices.Sorted(maps.Keys(values)) {
		t.Columns, t.Rows = append(t.Columns, column(name, each(values[name]))), len(values[name])
	}
}

func each[T any](values []T) func(row int) *T {
	return func(row int) *T { return &values[row] }
}

// tableFile matches the file name of a table. It allows no path, so an index cannot name a file outside its folder.
var tableFile = regexp.MustCompile(`^(` + trialPrefix + `)?([a-z_]+)\.arrow$`)

// listedTables returns the names of the tables that an index lists under a prefix.
func listedTables(sums checked.Sums, prefix string) (names []string) {
	for file := range sums {
		if match := tableFile.FindStringSubmatch(file); match != nil && match[1] == prefix {
			names = append(names, match[2])
		}
	}
	return names
}
