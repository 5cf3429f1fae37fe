package draw

import (
	"cmp"
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
)

const seaCells = 160

// A grid divides the frame into cells, and marks those that an extension of the coast should avoid.
type grid struct {
	frame        orb.Bound
	size         float64
	known, coast [seaCells * seaCells]bool
}

func newGrid(frame orb.Bound, known *Area, coast [][]orb.Point) *grid {
	g := &grid{frame: frame, size: Width(frame) / seaCells}
	for row := range seaCells {
		var turns [seaCells + 1]bool
		known.Crossings(0, frame.Min[1]+(float64(row)+0.5)*g.size, func(x float64) {
			column := int(min(max((x-frame.Min[0])/g.size+0.5, 0), seaCells))
			turns[column] = !turns[column]
		})
		inside := false
		for column := range seaCells {
			inside = inside != turns[column]
			g.known[row*seaCells+column] = inside
		}
	}
	for _, line := range coast {
		for i := range line[1:] {
			g.walk(line[i], line[i+1], func(cell int, _ float64) { g.coast[cell] = true })
		}
	}
	return g
}

func (g *grid) cell(p orb.Point) int {
	along := func(i int) int { return int(min(max((p[i]-g.frame.Min[i])/g.size, 0), seaCells-1)) }
	return along(1)*seaCells + along(0)
}

// walk follows a segment in equal steps. For each step it calls visit with the cell and the step's length in cells.
func (g *grid) walk(a, b orb.Point, visit func(cell int, step float64)) {
	length := planar.Distance(a, b) / g.size
	for i, steps := 0.5, math.Ceil(2*length); i < steps; i++ {
		visit(g.cell(orb.Point{a[0] + (b[0]-a[0])*i/steps, a[1] + (b[1]-a[1])*i/steps}), length/steps)
	}
}

// cost returns the weighted length of a segment. Its parts in the known area or on the coast weigh far more.
func (g *grid) cost(a, b orb.Point) (sum float64) {
	g.walk(a, b, func(cell int, step float64) {
		if sum += step; g.known[cell] {
			sum += 100 * step
		}
		if g.coast[cell] {
			sum += 60 * step
		}
	})
	return sum
}

// exit returns the point of the rim to which a straight line from p costs the least.
func (g *grid) exit(p orb.Point) (best orb.Point, least float64) {
	if onRim(g.frame, p) {
		return p, 0
	}
	const directions = 24
	least = math.Inf(1)
	for i := range directions {
		sin, cos := math.Sincos(2 * math.Pi * (float64(i) + 0.01) / directions)
		toRim := min(max((g.frame.Min[0]-p[0])/cos, (g.frame.Max[0]-p[0])/cos), max((g.frame.Min[1]-p[1])/sin, (g.frame.Max[1]-p[1])/sin))
		to := orb.Point{p[0] + toRim*cos, p[1] + toRim*sin}
		if cost := g.cost(p, to); cost < least {
			best, least = to, cost
		}
	}
	return best, least
}

// extendChains extends each loose end of the chains to the rim, or to the nearest loose start if that
// costs less. The lines that it returns are closed, or run from rim to rim.
func (g *grid) extendChains(chains [][]orb.Point) (lines [][]orb.Point) {
	type ends struct {
		entry, exit         orb.Point
		entryCost, exitCost float64
		next                int
		follows, used       bool
	}
	type link struct {
		from, to int
		cost     float64
	}
	all := make([]ends, len(chains))
	var links []link
	for i, c := range chains {
		e, end := &all[i], c[len(c)-1]
		e.entry, e.entryCost = g.exit(c[0])
		e.exit, e.exitCost = g.exit(end)
		nearest := 0
		for j := range chains {
			if planar.DistanceSquared(end, chains[j][0]) < planar.DistanceSquared(end, chains[nearest][0]) {
				nearest = j
			}
		}
		e.next, links = -1, append(links, link{i, nearest, g.cost(end, chains[nearest][0])})
	}
	slices.SortStableFunc(links, func(a, b link) int { return cmp.Compare(a.cost, b.cost) })
	for _, l := range links {
		if from, to := &all[l.from], &all[l.to]; !to.follows && l.cost < from.exitCost+to.entryCost {
			from.next, to.follows = l.to, true
		}
	}
	for _, rings := range []bool{false, true} {
		for first := range all {
			if all[first].used || all[first].follows != rings {
				continue
			}
			var line []orb.Point
			last := first
			for i := first; i >= 0 && !all[i].used; i = all[i].next {
				line, all[i].used, last = append(line, chains[i]...), true, i
			}
			if rings {
				lines = append(lines, append(line, line[0]))
			} else {
				lines = append(lines, slices.Concat([]orb.Point{all[first].entry}, line, []orb.Point{all[last].exit}))
			}
		}
	}
	return lines
}
