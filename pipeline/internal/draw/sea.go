package draw

import (
	"math"
	"slices"

	"github.com/paulmach/orb"

	"outskirts/internal/geom"
)

// The files sea*.go turn the lines of a coast into the area of the sea within a frame.
//
// The lines are joined into chains, and each open chain is closed along the rim of the frame. Under the
// even-odd rule, those rings tell the two sides of the coast apart, and the direction of the lines says
// which side is the sea. If the data ends in the middle of a coast, the chain is extended to the rim, as
// far as possible outside the area where the data is known to be complete.

// A seaScene is the input of fillSea. It lies on a plane whose y axis points south.
type seaScene struct {
	// Frame is a square.
	Frame orb.Bound
	// Coast has lines of two or more points, with the land on their left.
	Coast [][]orb.Point
	// Known has the rings of the area in which the data is complete, under the even-odd rule.
	Known [][]orb.Point
	// Land has points that are nearly all on land.
	Land []orb.Point
}

// A sea is what fillSea finds.
type sea struct {
	// Rings bound the sea under the even-odd rule. There are none if the coast does not show clearly where the sea is.
	Rings [][]orb.Point
	// Coast has the chained lines within the frame, except those that disagree with Rings about which side
	// is the sea.
	Coast [][]orb.Point
	// Cut says that the coast ends within the frame. Rings can then be trusted only in the known area and
	// close to Coast.
	Cut bool
	// Mainland says that some land runs on beyond the frame.
	Mainland bool
}

// fillSea finds the sea.
func fillSea(s seaScene) sea {
	var within [][]orb.Point
	for _, line := range s.Coast {
		clipToBox(s.Frame, line, false, func(part []orb.Point) { within = append(within, part) })
	}
	chains := chain(within)
	if len(chains) == 0 {
		return sea{}
	}
	var open [][]orb.Point
	a, cut := NewArea(), false
	for _, c := range chains {
		if c[0] == c[len(c)-1] {
			a.Add(c)
		} else {
			open, cut = append(open, c), cut || !onRim(s.Frame, c[0]) || !onRim(s.Frame, c[len(c)-1])
		}
	}
	var g *grid
	if cut {
		g = newGrid(s.Frame, NewArea(s.Known...), chains)
		open = g.extendChains(open)
	}
	for _, c := range open {
		a.Add(closeAround(s.Frame, c))
	}
	// Points just on the sea's side of the coast now vote. wet counts those inside the rings, and dry
	// those outside. If dry wins, the rings enclose the land, and are inverted.
	var wet, dry float64
	leaning := make([]int, len(chains))
	for i, c := range chains {
		probes := min(len(c)-1, 1+int(24*Width(geom.Box(c))/Width(s.Frame)))
		for k := range probes {
			j := (2*k + 1) * (len(c) - 1) / (2 * probes)
			p, weight := rightOf(c[j], c[j+1]), 1.0
			if cut && !g.known[g.cell(p)] {
				weight = 0.05
			}
			if a.Holds(p) {
				wet, leaning[i] = wet+weight, leaning[i]+1
			} else {
				dry, leaning[i] = dry+weight, leaning[i]-1
			}
		}
	}
	if dry > wet {
		a.Add(s.Frame.ToRing())
	}
	drowned := 0
	for _, p := range s.Land {
		if s.Frame.Contains(p) && a.Holds(p) {
			drowned++
		}
	}
	// Bridges, tunnels and the roads of thin atolls may well lie in the sea, but not a third of all roads.
	if min(wet, dry) > (wet+dry)/5 || 3*drowned > len(s.Land) {
		return sea{Coast: chains}
	}
	found := sea{Rings: a.Rings, Cut: cut, Mainland: len(open) > 0}
	for i, c := range chains {
		if (leaning[i] < 0) == (dry > wet) {
			found.Coast = append(found.Coast, c)
		}
	}
	return found
}

// rightOf returns a point just to the right of a segment's middle.
func rightOf(a, b orb.Point) orb.Point {
	const aside = 1e-4
	return orb.Point{(a[0]+b[0])/2 - aside*(b[1]-a[1]), (a[1]+b[1])/2 + aside*(b[0]-a[0])}
}

// chain joins each line to the one that starts where it ends. A line that is given twice counts once.
func chain(lines [][]orb.Point) (chains [][]orb.Point) {
	starts, ends, used := map[orb.Point]int{}, map[orb.Point]bool{}, make([]bool, len(lines))
	for i, line := range lines {
		if j, taken := starts[line[0]]; taken && slices.Equal(line, lines[j]) {
			used[i] = true
		} else if line[0] != line[len(line)-1] {
			starts[line[0]], ends[line[len(line)-1]] = i, true
		} else if !taken {
			starts[line[0]] = i
		}
	}
	for _, rings := range []bool{false, true} {
		for i, line := range lines {
			if used[i] || !rings && ends[line[0]] {
				continue
			}
			c := slices.Clip(line)
			for used[i] = true; c[0] != c[len(c)-1]; {
				next, ok := starts[c[len(c)-1]]
				if !ok || used[next] {
					break
				}
				c, used[next] = append(c, lines[next][1:]...), true
			}
			chains = append(chains, c)
		}
	}
	return chains
}

// rimSide returns the side of the frame that is nearest to a point, clockwise from the top, and its distance.
func rimSide(frame orb.Bound, p orb.Point) (side int, distance float64) {
	distances := []float64{p[1] - frame.Min[1], frame.Max[0] - p[0], frame.Max[1] - p[1], p[0] - frame.Min[0]}
	distance = slices.Min(distances)
	return max(0, slices.Index(distances, distance)), math.Abs(distance)
}

func onRim(frame orb.Bound, p orb.Point) bool {
	_, distance := rimSide(frame, p)
	return distance < 1e-6*Width(frame)
}

// closeAround closes a line that runs from rim to rim.
func closeAround(frame orb.Bound, line []orb.Point) []orb.Point {
	if line[0] == line[len(line)-1] {
		return line
	}
	corners := [4]orb.Point{{frame.Max[0], frame.Min[1]}, frame.Max, {frame.Min[0], frame.Max[1]}, frame.Min}
	side, _ := rimSide(frame, line[len(line)-1])
	last, _ := rimSide(frame, line[0])
	for line = slices.Clip(line); side != last; side = (side + 1) % 4 {
		line = append(line, corners[side])
	}
	return append(line, line[0])
}
