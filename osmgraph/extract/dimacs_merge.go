package extract

import (
	"cmp"
	"slices"

	"outskirts/internal/flat"
	"outskirts/internal/work"
)

// mergeReverseArcs pairs each arc with an earlier, unpaired arc that is its reverse, and removes the later
// of the two.
func (g *DIMACS) mergeReverseArcs() {
	merged := g.reversesInPairs()
	if merged == nil {
		merged = g.reverses()
	}
	edges := 0
	for arc, gone := range merged {
		if !gone {
			g.Ends[edges], g.Lengths[edges] = g.Ends[arc], g.Lengths[arc]
			edges++
		}
	}
	// Copying frees the memory that the reverse arcs took, which is about half.
	g.Ends, g.Lengths = slices.Clone(g.Ends[:edges]), slices.Clone(g.Lengths[:edges])
}

// reversesInPairs is a faster version of reverses, for a file in which every arc is followed at once by its reverse. It
// returns nil for any other file.
func (g *DIMACS) reversesInPairs() []bool {
	merged := make([]bool, len(g.Ends))
	for arc := 1; arc < len(merged); arc += 2 {
		if before := g.Ends[arc-1]; g.Ends[arc] != [2]int32{before[1], before[0]} || g.Lengths[arc] != g.Lengths[arc-1] {
			return nil
		}
		merged[arc] = true
	}
	return merged
}

// reverses marks the arcs that are to be removed.
func (g *DIMACS) reverses() []bool {
	// Arcs are grouped by their lower vertex. Two arcs of a group are alike if they have the same other end and the
	// same length.
	compare := func(a, b int32) int {
		if c := cmp.Compare(max(g.Ends[a][0], g.Ends[a][1]), max(g.Ends[b][0], g.Ends[b][1])); c != 0 {
			return c
		}
		return cmp.Compare(g.Lengths[a], g.Lengths[b])
	}
	arcs, start := flat.Group(len(g.Points), func(byLowerEnd *flat.Groups[int32]) {
		for arc, ends := range g.Ends {
			byLowerEnd.Add(min(ends[0], ends[1]), int32(arc))
		}
	})
	merged := make([]bool, len(arcs))
	work.Spread(len(g.Points), func(from, to int) {
		for v := from; v < to; v++ {
			group := arcs[start[v]:start[v+1]]
			slices.SortStableFunc(group, compare)
			// Among arcs that are alike, those waiting for a reverse all point the same way.
			waiting, reverse := 0, [2]int32{}
			for i, arc := range group {
				if i > 0 && compare(group[i-1], arc) != 0 {
					waiting = 0
				}
				if ends := g.Ends[arc]; waiting > 0 && ends == reverse {
					merged[arc] = true
					waiting--
				} else {
					reverse = [2]int32{ends[1], ends[0]}
					waiting++
				}
			}
		}
	})
	return merged
}
