package gdal

import "github.com/paulmach/orb"

// tileSize is the number of cells along a tile's side. It keeps each polygon small, so that measuring the distance to
// one looks at few corners.
const tileSize = 32

// maxSide is the most cells that one straight segment may run along. Longer sides are split, because a row
// of cells is a curve in degrees.
const maxSide = 8

// A tile says which of its cells are excluded, by row and column.
type tile [tileSize][tileSize]bool

type cell struct{ x, y int }

func (t *tile) has(c cell) bool {
	return c.x >= 0 && c.y >= 0 && c.x < tileSize && c.y < tileSize && t[c.y][c.x]
}

// Side d of a cell starts at its corner corners[d] and runs along headings[d]. The cell beyond it lies at headings[(d+3)%4].
var (
	corners  = [4]cell{{0, 0}, {1, 0}, {1, 1}, {0, 1}}
	headings = [4]cell{{1, 0}, {0, 1}, {-1, 0}, {0, -1}}
)

func (c cell) plus(d cell) cell { return cell{c.x + d.x, c.y + d.y} }

// outlines returns a polygon, in columns and rows, for each group of cells that share sides.
func (t *tile) outlines() (polygons orb.MultiPolygon) {
	var seen tile
	var traced [4]tile
	var group []cell
	for i := range tileSize * tileSize {
		first := cell{i % tileSize, i / tileSize}
		if !t.has(first) || seen.has(first) {
			continue
		}
		// The top of a group's first cell is on its shell, so that ring comes first.
		var polygon orb.Polygon
		group, seen[first.y][first.x] = append(group[:0], first), true
		for k := 0; k < len(group); k++ {
			for side := range 4 {
				switch c, beyond := group[k], group[k].plus(headings[(side+3)%4]); {
				case !t.has(beyond) && !traced[side].has(c):
					polygon = append(polygon, t.trace(c, side, &traced))
				case t.has(beyond) && !seen.has(beyond):
					group, seen[beyond.y][beyond.x] = append(group, beyond), true
				}
			}
		}
		polygons = append(polygons, polygon)
	}
	return polygons
}

// trace follows the outline from one side of a cell until it closes.
func (t *tile) trace(c cell, side int, traced *[4]tile) (ring orb.Ring) {
	for previous, straight := -1, 0; !traced[side].has(c); straight++ {
		traced[side][c.y][c.x] = true
		if side != previous || straight == maxSide {
			at := c.plus(corners[side])
			ring, straight = append(ring, orb.Point{float64(at.x), float64(at.y)}), 0
		}
		previous = side
		outward := (side + 3) % 4
		switch ahead := c.plus(headings[side]); {
		case !t.has(ahead):
			side = (side + 1) % 4
		case t.has(ahead.plus(headings[outward])):
			c, side = ahead.plus(headings[outward]), outward
		default:
			c = ahead
		}
	}
	return append(ring, ring[0])
}
