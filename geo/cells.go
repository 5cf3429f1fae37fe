package geo

import (
	"math"
	"slices"

	"github.com/paulmach/orb"

	"outskirts/internal/flat"
)

// Cells finds the points that lie in given boxes. It takes about four bytes for each point. Any number of goroutines
// may use it.
type Cells struct {
	// numbers lists the points, sorted by cell. cells lists the cells that have points, in order, and first says where
	// each of those cells begins in numbers.
	numbers, cells, first []int32
}

// cellOf numbers the cells of 0.01°, row by row.
func cellOf(lon, lat float64) int32 {
	return int32(math.Floor((lat+90)*100))*cellsInRow + int32(math.Floor((lon+180)*100))
}

const cellsInRow = 36001

// NewCells sorts some points into cells.
func NewCells(points []orb.Point) *Cells {
	keys := make([]uint64, len(points))
	for i, p := range points {
		p = wrapPoint(p)
		keys[i] = uint64(cellOf(p[0], p[1]))<<32 | uint64(i)
	}
	c := &Cells{numbers: make([]int32, len(points))}
	for i, key := range flat.RadixSort(keys, 32) {
		if cell := int32(key >> 32); i == 0 || cell != c.cells[len(c.cells)-1] {
			c.cells, c.first = append(c.cells, cell), append(c.first, int32(i))
		}
		c.numbers[i] = int32(key)
	}
	c.first = append(c.first, int32(len(points)))
	return c
}

// In returns the numbers of the points in the boxes, in ascending order. It may also return points that lie within
// 0.01° of a box.
func (c *Cells) In(boxes []orb.Bound) []int32 {
	found := flat.NewSet(len(c.cells))
	for _, b := range boxes {
		for west, east := cellOf(b.Min[0], b.Min[1]), cellOf(b.Max[0], b.Min[1]); west <= cellOf(b.Min[0], b.Max[1]); west, east = west+cellsInRow, east+cellsInRow {
			for i, _ := slices.BinarySearch(c.cells, west); i < len(c.cells) && c.cells[i] <= east; i++ {
				found.Add(int32(i))
			}
		}
	}
	cells, count := found.Number(), int32(0)
	for _, i := range cells {
		count += c.first[i+1] - c.first[i]
	}
	numbers := slices.Grow([]int32(nil), int(count))
	for _, i := range cells {
		numbers = append(numbers, c.numbers[c.first[i]:c.first[i+1]]...)
	}
	return flat.RadixSort(numbers, 0)
}
