package shape

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"outskirts/internal/flat"
)

const (
	unitsPerDegree = 10_000_000
	halfTurn       = 180 * unitsPerDegree
	fullTurn       = 2 * halfTurn
)

// node is a position on OSM's grid. If the ways cross 180°, x is shifted so that they are continuous; see
// moveSeam.
type node struct {
	x, y     int64
	lon, lat float64 // as given
}

func (n node) String() string {
	return fmt.Sprintf("lon %.7f, lat %.7f", n.lon, n.lat)
}

// side is positive when c lies left of the line from a to b, negative when right, else zero.
// Each product is at most 3.6e9 * 1.8e9, which is less than 2^63.
func side(a, b, c node) int {
	return cmp.Compare((b.x-a.x)*(c.y-a.y), (b.y-a.y)*(c.x-a.x))
}

// snap returns the distinct nodes in sweep order, and each way as indices into them.
func snap(members []ringMember) (nodes []node, ways [][]int32, err error) {
	total := 0
	for _, m := range members {
		total += len(m)
	}
	if total >= 1<<indexBits {
		return nil, nil, fmt.Errorf("the ways have %d nodes, over the limit of 2^%d", total, indexBits)
	}
	all, lines := make([]node, 0, total), make([][]node, len(members))
	for i, m := range members {
		for j := range m {
			lon, lat := m[j][0], m[j][1]
			if onEarth := math.Abs(lon) <= 180 && math.Abs(lat) <= 90; !onEarth {
				return nil, nil, fmt.Errorf("a node has the impossible position lon %g, lat %g", lon, lat)
			}
			all = append(all, node{int64(math.Round(lon * unitsPerDegree)), int64(math.Round(lat * unitsPerDegree)), lon, lat})
		}
		lines[i] = all[len(all)-len(m):]
	}
	if err := moveSeam(lines); err != nil {
		return nil, nil, err
	}
	nodes, numbers := distinct(all)
	ways = make([][]int32, len(lines))
	for i, line := range lines {
		ways[i], numbers = slices.Compact(numbers[:len(line)]), numbers[len(line):]
	}
	return nodes, ways, nil
}

// indexBits is the room for a node's index in a sort key, below 34 bits for x.
const indexBits = 30

// distinct returns the first node at each position, sorted west to east and then south to north. numbers holds, for
// each element of all, the index of its position in that list.
func distinct(all []node) (nodes []node, numbers []int32) {
	const mask = 1<<indexBits - 1
	keys := make([]uint64, len(all))
	for i := range all {
		keys[i] = uint64(all[i].x+halfTurn)<<indexBits | uint64(i)
	}
	keys = flat.RadixSort(keys, indexBits)
	nodes, numbers = make([]node, 0, len(all)), make([]int32, len(all))
	for from, to := 0, 0; from < len(keys); from = to {
		for to < len(keys) && keys[to]>>indexBits == keys[from]>>indexBits {
			to++
		}
		meridian := keys[from:to]
		if len(meridian) > 1 {
			slices.SortFunc(meridian, func(a, b uint64) int {
				return cmp.Or(cmp.Compare(all[a&mask].y, all[b&mask].y), cmp.Compare(a, b))
			})
		}
		for k, key := range meridian {
			if n := all[key&mask]; k == 0 || n.y != nodes[len(nodes)-1].y {
				nodes = append(nodes, n)
			}
			numbers[key&mask] = int32(len(nodes) - 1)
		}
	}
	return nodes, numbers
}

// moveSeam makes the plane continuous for lines that pass 180°: it finds a meridian that no segment
// meets, and moves the nodes west of it a full turn east.
func moveSeam(lines [][]node) error {
	if !passes180(lines) {
		return nil
	}
	var spanned [][2]int64
	for _, line := range lines {
		for i := 1; i < len(line); i++ {
			west, east := min(line[i-1].x, line[i].x), max(line[i-1].x, line[i].x)
			if east-west > halfTurn {
				spanned = append(spanned, [2]int64{-halfTurn, west}, [2]int64{east, halfTurn})
			} else {
				spanned = append(spanned, [2]int64{west, east})
			}
		}
	}
	slices.SortFunc(spanned, func(a, b [2]int64) int { return cmp.Compare(a[0], b[0]) })
	seam := int64(-halfTurn)
	for _, c := range spanned {
		if c[0] > seam {
			break
		}
		seam = max(seam, c[1])
	}
	if seam == halfTurn {
		return checkDrawnFlat(lines)
	}
	for _, line := range lines {
		for i := range line {
			if line[i].x <= seam {
				line[i].x += fullTurn
			}
		}
	}
	return nil
}

// passes180 reports whether a segment steps across 180°, or a way ends at 180° and another goes on from
// -180°.
func passes180(lines [][]node) bool {
	loose := map[[2]int64]bool{}
	for _, line := range lines {
		for i := 1; i < len(line); i++ {
			if abs(line[i].x-line[i-1].x) > halfTurn {
				return true
			}
			for _, n := range line[i-1 : i+1] {
				if abs(n.x) == halfTurn {
					at := [2]int64{n.x, n.y}
					loose[at] = !loose[at]
				}
			}
		}
	}
	for _, odd := range loose {
		if odd {
			return true
		}
	}
	return false
}

// checkDrawnFlat accepts lines that meet every meridian if they are drawn for a flat world map, as
// Antarctica is: their only long segments run from one edge of the map to the other.
func checkDrawnFlat(lines [][]node) error {
	for _, line := range lines {
		for i := 1; i < len(line); i++ {
			if step := abs(line[i].x - line[i-1].x); step > halfTurn && step < fullTurn {
				return fmt.Errorf("the ways circle the globe through %v, so they have no inner side", line[i])
			}
		}
	}
	return nil
}

func abs(x int64) int64 { return max(x, -x) }
