package geo

import "testing"

func TestHilbertStepsBetweenNeighbours(t *testing.T) {
	const side = 512
	for _, origin := range [][2]uint32{{0, 0}, {77 * side, 12345 * side}} {
		cells := make([][2]int, side*side)
		for x := range side {
			for y := range side {
				cells[hilbert(origin[0]+uint32(x), origin[1]+uint32(y))%(side*side)] = [2]int{x, y}
			}
		}
		for i, c := range cells[1:] {
			if dx, dy := c[0]-cells[i][0], c[1]-cells[i][1]; dx*dx+dy*dy != 1 {
				t.Fatalf("the curve jumps from %v to %v", cells[i], c)
			}
		}
	}
}
