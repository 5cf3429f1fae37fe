package shapefile

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
)

const (
	// maxNestingSteps bounds the boxes and corners that are compared to match one shape's holes with
	// its shells. It allows for 30,000 of each.
	maxNestingSteps = 1_000_000_000

	// Testing whether a large shell holds a hole is slow. So if a shell has more corners than this, and is
	// the last one whose box holds the hole, the hole is assigned to it without the test.
	largeShell = 2000
)

type ring struct {
	orb.Ring
	area    float64 // positive if it runs counterclockwise
	bound   orb.Bound
	polygon int // for a shell, its place in the result
}

// polygons sorts the rings of one shape, which come in any order, into shells and their holes. Shells
// should run clockwise and holes the other way, but some writers have it backwards. So the direction of
// the largest ring, which cannot be a hole, is taken as that of the shells. A hole that lies in no shell
// becomes a shell.
func polygons(parts [][]orb.Point) (orb.Geometry, error) {
	var rings []ring
	for _, r := range parts {
		if len(r) > 3 || len(r) == 3 && r[0] != r[2] {
			rings = append(rings, ring{Ring: r, area: planar.Area(orb.Ring(r)), bound: orb.Ring(r).Bound()})
		}
	}
	if rings == nil {
		return nil, nil
	}
	bySize := func(a, b ring) int { return cmp.Compare(math.Abs(a.area), math.Abs(b.area)) }
	largest := slices.MaxFunc(rings, bySize)
	var result orb.MultiPolygon
	var shells, holes []ring
	for _, r := range rings {
		if r.area*largest.area < 0 {
			holes = append(holes, r)
			continue
		}
		r.polygon = len(result)
		shells, result = append(shells, r), append(result, orb.Polygon{r.Ring})
	}
	slices.SortStableFunc(shells, bySize)
	steps := int64(len(shells)) * int64(len(holes))
	for _, hole := range holes {
		if steps > maxNestingSteps {
			return nil, errors.New("the shape has too many rings to match its holes with them, unless it is split into single parts")
		}
		if shell := smallestAround(shells, hole, &steps); shell != nil {
			result[shell.polygon] = append(result[shell.polygon], hole.Ring)
		} else {
			result = append(result, orb.Polygon{hole.Ring})
		}
	}
	if len(result) == 1 {
		return result[0], nil
	}
	return result, nil
}

// smallestAround returns the first of the shells that holds the hole, or nil.
func smallestAround(shells []ring, hole ring, steps *int64) *ring {
	var around []*ring
	for i := range shells {
		if b := shells[i].bound; b.Contains(hole.bound.Min) && b.Contains(hole.bound.Max) {
			around = append(around, &shells[i])
		}
	}
	for i, shell := range around {
		if i == len(around)-1 && len(shell.Ring) > largeShell {
			return shell
		}
		// A hole may touch a shell from either side, so three corners vote.
		inside := 0
		for third := range 3 {
			if planar.RingContains(shell.Ring, hole.Ring[third*len(hole.Ring)/3]) {
				inside++
			}
		}
		if *steps += 3 * int64(len(shell.Ring)); inside >= 2 {
			return shell
		}
	}
	return nil
}
