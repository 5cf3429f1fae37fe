package osmgraph

import (
	"math"
	"sync"

	"github.com/paulmach/orb"

	"outskirts/internal/geom"
)

// This file keeps the sea floor out of the slopes. Heights alone cannot tell it from land below sea level.

// A ground says where a cell lies.
type ground uint8

const (
	inland ground = iota
	// A cell on the shore is so near the coast that one of the eight around it may lie in the sea.
	onShore
	// A cell in the sea lies wholly in the sea.
	inSea
)

// coastReach is the distance in metres up to which the coastline is trusted to tell the sea from the land. Farther
// away, the nearest coastline in an extract may not be the nearest one on Earth.
const coastReach = 5000

// WithCoast returns the terrain without the sea floor. Cells in the sea do not count, and on the shore no height is
// below sea level. toCoast gives a point's distance from the coastline in metres, which is negative in the sea.
func (t *Terrain) WithCoast(toCoast func(orb.Point) float64) *Terrain {
	dry := *t
	dry.grounds = make([]func() []ground, len(t.sheets))
	for i := range t.sheets {
		dry.grounds[i] = sync.OnceValue(func() []ground { return t.sheets[i].grounds(toCoast, t.reach) })
	}
	return &dry
}

// grounds returns where each cell lies, row by row, or nil if all count as inland. No cell may be more than reach
// metres from the sheet's middle.
func (s *Sheet) grounds(toCoast func(orb.Point) float64, reach float64) []ground {
	diagonal := math.Hypot(s.Cell[0], s.Cell[1])
	if d := toCoast(s.Middle); d > reach+diagonal || d < -reach-coastReach {
		return nil
	}
	grounds := make([]ground, 0, s.Columns*s.Rows)
	for row := range int(s.Rows) {
		for column := 0; column < int(s.Columns); {
			x, y := float64(column)+0.5-float64(s.Columns)/2, float64(row)+0.5-float64(s.Rows)/2
			d := toCoast(orb.Point{geom.Wrap(s.Middle[0] + x*s.Across[0] + y*s.Down[0]), s.Middle[1] + x*s.Across[1] + y*s.Down[1]})
			here := onShore
			if d > diagonal {
				here = inland
			} else if d < -diagonal/2 {
				here = inSea
			}
			// Far from the coast, the next cells are of the same kind.
			alike := 1 + int(max(0, math.Abs(d)-diagonal)/diagonal)
			for range min(alike, int(s.Columns)-column) {
				grounds, column = append(grounds, here), column+1
			}
		}
	}
	return grounds
}
