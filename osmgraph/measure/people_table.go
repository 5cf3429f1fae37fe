package measure

import (
	"errors"
	"math"
	"slices"
	"strconv"
	"sync"

	"github.com/paulmach/orb"

	"outskirts/geo"
	"outskirts/internal/geom"
	"outskirts/osmgraph"
	"outskirts/osmgraph/travel"
)

// The tables of [Nearby]. docs/formats.md describes them.
const peopleTable, unknownTable = "people", "people_unknown"

// dwellers has a row for each point or area where people live.
type dwellers struct {
	// positions has a point for each row. areas is nil if all rows are points. Otherwise areas[i] is nil if row i is a
	// point.
	positions []orb.Point
	areas     []orb.MultiPolygon
	// columns[0] has the rows' total amounts. Each further column has the amounts of one group.
	columns [][]float64
	// cells returns an index of the positions. Call it only after all rows have been added. No area extends more than
	// reach metres from its position.
	cells func() *geo.Cells
	reach float64
	// joints starts with each row's nearest road, where that is known. It is then updated once, guarded by joining, to
	// where each row's demand joins the truck roads. failure is the error of that update.
	joints  []travel.Joint
	joining sync.Once
	failure error
}

func newDwellers(columns int) *dwellers {
	d := &dwellers{columns: make([][]float64, columns)}
	d.cells = sync.OnceValue(func() *geo.Cells { return geo.NewCells(d.positions) })
	return d
}

// near returns, in order, the rows that lie at least partly in some boxes. It may return other rows too, and it widens
// the boxes in place.
func (d *dwellers) near(boxes []orb.Bound) []int32 {
	for i := range boxes {
		boxes[i] = osmgraph.Padded(boxes[i], d.reach)
	}
	return d.cells().In(boxes)
}

// rowsIn is like near for the boxes around a boundary. If that is nil it returns all rows.
func (d *dwellers) rowsIn(boundary *osmgraph.Zone) []int32 {
	if boundary == nil {
		return d.near([]orb.Bound{world})
	}
	return d.near(boundary.Area.Bounds())
}

var world = orb.Bound{Min: orb.Point{-180, -90}, Max: orb.Point{180, 90}}

// add adds a row whose amounts are the given ones multiplied by share.
func (d *dwellers) add(position orb.Point, area orb.MultiPolygon, share float64, amounts ...float64) {
	if area != nil && d.areas == nil {
		d.areas = make([]orb.MultiPolygon, len(d.positions), len(d.positions)+1)
	}
	if d.positions = append(d.positions, position); d.areas != nil {
		d.areas = append(d.areas, area)
	}
	d.reach = max(d.reach, reachOf(position, area))
	for k, amount := range amounts {
		d.columns[k] = append(d.columns[k], share*amount)
	}
}

// reachOf returns an upper bound, in metres, on the distance from a position to any point of an area.
func reachOf(position orb.Point, area orb.MultiPolygon) float64 {
	const longestDegree = 111_700
	squared := 0.0
	for _, polygon := range area {
		for _, corner := range polygon[0] {
			east, north := geom.Wrap(corner[0]-position[0]), corner[1]-position[1]
			squared = max(squared, east*east+north*north)
		}
	}
	return longestDegree * math.Sqrt(squared)
}

func (d *dwellers) area(row int32) orb.MultiPolygon {
	if d.areas == nil {
		return nil
	}
	return d.areas[row]
}

func (d *dwellers) spread() *geo.Spread { return geo.NewSpread(d.positions, d.areas, d.columns) }

func columnName(k int) string {
	if k == 0 {
		return "amount"
	}
	return "group_" + strconv.Itoa(k)
}

// store puts some rows into a table.
func (d *dwellers) store(table *osmgraph.Columns, rows []int32) {
	column := func(name string, value func(row int32) float64) {
		values := make([]float64, len(rows))
		for i, row := range rows {
			values[i] = value(row)
		}
		table.Floats[name] = values
	}
	column("lon", func(row int32) float64 { return d.positions[row][0] })
	column("lat", func(row int32) float64 { return d.positions[row][1] })
	for k, amounts := range d.columns {
		column(columnName(k), func(row int32) float64 { return amounts[row] })
	}
	for i := 0; d.areas != nil && i < len(rows); i++ {
		var shape orb.Geometry = d.positions[rows[i]]
		if area := d.areas[rows[i]]; area != nil {
			shape = area
		}
		table.Shapes = append(table.Shapes, shape)
	}
}

func loadDwellers(table *osmgraph.Columns, columns int) (*dwellers, error) {
	damaged := errors.New("the stored people are missing or damaged; run ingest on the source again")
	if table == nil {
		return nil, damaged
	}
	d, lon, lat := newDwellers(columns), table.Floats["lon"], table.Floats["lat"]
	if len(lat) != len(lon) || table.Shapes != nil && len(table.Shapes) != len(lon) {
		return nil, damaged
	}
	isBad := func(amount float64) bool { return !(amount >= 0 && amount <= math.MaxFloat64) }
	for k := range d.columns {
		if d.columns[k] = table.Floats[columnName(k)]; len(d.columns[k]) != len(lon) || slices.ContainsFunc(d.columns[k], isBad) {
			return nil, damaged
		}
	}
	d.positions = make([]orb.Point, len(lon))
	for i := range lon {
		d.positions[i] = orb.Point{lon[i], lat[i]}
	}
	for _, shape := range table.Shapes {
		area, _ := shape.(orb.MultiPolygon)
		if box := area.Bound(); area != nil && (!world.Contains(box.Min) || !world.Contains(box.Max)) {
			return nil, damaged
		}
		d.areas = append(d.areas, area)
	}
	return d, nil
}
