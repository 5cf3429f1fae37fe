package osmgraph

import "slices"

// A Binding ties the names of a table's optional columns to the slices that hold them.
type Binding struct {
	Ints   map[string]*[]int32
	Floats map[string]*[]float64
}

// Make allocates each slice with the given number of rows. It fills the integer slices with -1, and the others with 0.
func (b Binding) Make(rows int) {
	for _, list := range b.Ints {
		*list = slices.Repeat([]int32{-1}, rows)
	}
	for _, list := range b.Floats {
		*list = make([]float64, rows)
	}
}

// Store puts the slices into a table.
func (b Binding) Store(table *Columns) {
	for name, list := range b.Ints {
		table.Ints[name] = *list
	}
	for name, list := range b.Floats {
		table.Floats[name] = *list
	}
}

// Load takes the slices from a table, which may be nil. It reports whether each has the given number of rows.
func (b Binding) Load(table *Columns, rows int) bool {
	if table == nil {
		return false
	}
	fits := true
	for name, list := range b.Ints {
		*list = table.Ints[name]
		fits = fits && len(*list) == rows
	}
	for name, list := range b.Floats {
		*list = table.Floats[name]
		fits = fits && len(*list) == rows
	}
	return fits
}
