package draw

import (
	"fmt"
	"math"

	"github.com/paulmach/orb"

	"outskirts/internal/geom"
)

const (
	// Side is the width of a map's first view in map units: sixteen to a pixel.
	Side = 11200
	// Pixels is the width that a map is designed for.
	Pixels = 700
	// LeastView is the least width of a first view, in metres.
	LeastView = 400
	// A first view is at least this fraction of the whole region's width. That keeps all coordinates small enough to be
	// exact in a browser's floats.
	leastPart = 1.0 / 350
)

// A Box is a square view: its left, top and width in map units.
type Box [3]int

// BoxOf converts a square in metres to a view in map units. unit is the length of a map unit in metres.
func BoxOf(b orb.Bound, unit float64) Box {
	return Box{Round(b.Min[0] / unit), Round(b.Min[1] / unit), Round(Width(b) / unit)}
}

// String gives the view as SVG's viewBox does.
func (b Box) String() string { return fmt.Sprintf("%d %d %d %[3]d", b[0], b[1], b[2]) }

// Place returns where a point lies in the view, as fractions of the view's width.
func (b Box) Place(at [2]int) orb.Point {
	return orb.Point{float64(at[0]-b[0]) / float64(b[2]), float64(at[1]-b[1]) / float64(b[2])}
}

// cells is the number of cells along each side of the grid that finds clusters.
const cells = 32

// cluster returns the bound of the cluster of roads around an anchor, if that cluster is tiny and the
// other roads are far away, as on the atolls of an ocean state. Otherwise it returns all, the bound of all
// roads.
func cluster(roads [][]orb.Point, all orb.Bound, anchor orb.Point) orb.Bound {
	size := Width(all) / (cells - 1)
	if size*cells < 10*LeastView {
		return all
	}
	cellOf := func(p orb.Point) (int, int) {
		return min(max(int((p[0]-all.Min[0])/size), 0), cells-1), min(max(int((p[1]-all.Min[1])/size), 0), cells-1)
	}
	var held [cells][cells]*orb.Bound
	used := 0
	mark := func(p orb.Point) {
		x, y := cellOf(p)
		if held[x][y] == nil {
			held[x][y] = new(geom.Box(nil))
			used++
		}
		*held[x][y] = held[x][y].Extend(p)
	}
	for _, line := range roads {
		for i, p := range line {
			if !all.Contains(p) {
				continue
			}
			mark(p)
			if i > 0 && all.Contains(line[i-1]) {
				dx, dy := line[i-1][0]-p[0], line[i-1][1]-p[1]
				for j, parts := 1.0, (math.Abs(dx)+math.Abs(dy))/size; j < parts; j++ {
					mark(orb.Point{p[0] + dx*j/parts, p[1] + dy*j/parts})
				}
			}
		}
		if used > cells*cells/12 {
			return all
		}
	}
	found := anchor.Bound()
	var flood func(x, y int)
	flood = func(x, y int) {
		const gap = 2
		for i := max(x-gap, 0); i <= min(x+gap, cells-1); i++ {
			for j := max(y-gap, 0); j <= min(y+gap, cells-1); j++ {
				if b := held[i][j]; b != nil {
					found, held[i][j] = found.Union(*b), nil
					flood(i, j)
				}
			}
		}
	}
	flood(cellOf(anchor))
	if Width(found) > Width(all)/4 {
		return all
	}
	return cluster(roads, found, anchor)
}
