package report

import (
	"math"

	"github.com/paulmach/orb"
)

const (
	// side is the width of a map's first view in map units: sixteen to a pixel.
	side = 11200
	// pixels is the width that a map is designed for.
	pixels = 700
	// leastView is the least width of a first view, in metres.
	leastView = 400
	// A first view is at least this part of the whole region, which keeps map units exact in a browser's floats.
	leastPart = 1.0 / 350
)

// A box is a square view: its left, top and width in map units.
type box [3]int

// nowhere is the bound that holds no point.
var nowhere = orb.Bound{Min: orb.Point{math.Inf(1), math.Inf(1)}, Max: orb.Point{math.Inf(-1), math.Inf(-1)}}

func extend(b orb.Bound, points ...orb.Point) orb.Bound {
	for _, p := range points {
		for i, v := range p {
			if v < b.Min[i] {
				b.Min[i] = v
			}
			if v > b.Max[i] {
				b.Max[i] = v
			}
		}
	}
	return b
}

func width(b orb.Bound) float64 { return max(b.Max[0]-b.Min[0], b.Max[1]-b.Min[1], 0) }

// square returns the square about b that is wider by a factor, and at least so wide.
func square(b orb.Bound, factor, least float64) orb.Bound {
	var c orb.Point
	if !b.IsEmpty() {
		c = b.Center()
	}
	return c.Bound().Pad(max(width(b)*factor, least) / 2)
}

func boxOf(b orb.Bound, unit float64) box {
	return box{round(b.Min[0] / unit), round(b.Min[1] / unit), round(width(b) / unit)}
}

func round(x float64) int { return int(math.Floor(x + 0.5)) }

// cells is the number of cells along each side of the grid that finds clusters.
const cells = 32

// cluster returns the bound of the roads about an anchor, where those are a speck among others far
// away, as on the atolls of an ocean state. Otherwise it returns all, which bounds the roads.
func cluster(roads [][]orb.Point, all orb.Bound, anchor orb.Point) orb.Bound {
	size := width(all) / (cells - 1)
	if size*cells < 10*leastView {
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
			held[x][y] = new(nowhere)
			used++
		}
		*held[x][y] = extend(*held[x][y], p)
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
					found, held[i][j] = extend(found, b.Min, b.Max), nil
					flood(i, j)
				}
			}
		}
	}
	flood(cellOf(anchor))
	if width(found) > width(all)/4 {
		return all
	}
	return cluster(roads, found, anchor)
}
