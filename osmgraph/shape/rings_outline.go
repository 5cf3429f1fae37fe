package shape

import (
	"encoding/binary"
	"fmt"

	"outskirts/internal/flat"
)

// segment joins two nodes, of which the sweep meets lo before hi. lo is stored in the upper 32 bits, so
// segments sort by lo first.
type segment uint64

func join(a, b int32) segment { return segment(min(a, b))<<32 | segment(max(a, b)) }

func (s segment) lo() int32 { return int32(s >> 32) }
func (s segment) hi() int32 { return int32(s & (1<<32 - 1)) }

// outline returns the segments that bound the area. Every node ends an even number of them.
//
// A segment that is drawn twice is usually the border between two touching rings, and is dropped. If
// dropping them leaves a connected group of ways open or empty, that group's repeats are taken for
// mistakes, and count once.
func outline(nodes []node, ways [][]int32) ([]segment, error) {
	all := segmentsOf(ways)
	group := flat.Components(len(nodes), len(all), func(i int) (int32, int32) { return all[i].lo(), all[i].hi() })
	unique := make([]segment, 0, len(all))
	bounds := make([]bool, 0, len(all)) // whether each distinct segment is drawn an odd number of times
	for i, s := range all {
		if i > 0 && s == all[i-1] {
			bounds[len(bounds)-1] = !bounds[len(bounds)-1]
		} else {
			unique, bounds = append(unique, s), append(bounds, true)
		}
	}
	closes := make([]bool, len(nodes)) // by group
	kept := all[:0]
	for i, s := range unique {
		if bounds[i] {
			kept, closes[group[s.lo()]] = append(kept, s), true
		}
	}
	for _, v := range looseEnds(len(nodes), kept) {
		closes[group[v]] = false
	}
	kept = kept[:0]
	for i, s := range unique {
		if bounds[i] || !closes[group[s.lo()]] {
			kept = append(kept, s)
		}
	}
	if ends := looseEnds(len(nodes), kept); len(ends) > 0 {
		return nil, fmt.Errorf("a ring is open at %v", nodes[ends[0]])
	}
	return kept, nil
}

// segmentsOf returns the ways' segments in order, leaving out a closed way that repeats another.
func segmentsOf(ways [][]int32) []segment {
	total := 0
	for _, way := range ways {
		total += len(way)
	}
	all := make([]segment, 0, total)
	seen := map[string]bool{}
	for _, way := range ways {
		start := len(all)
		for i := 1; i < len(way); i++ {
			all = append(all, join(way[i-1], way[i]))
		}
		if len(ways) > 1 && len(way) > 1 && way[0] == way[len(way)-1] {
			key := fingerprint(all[start:])
			if seen[key] {
				all = all[:start]
			}
			seen[key] = true
		}
	}
	return flat.RadixSort(all, 0)
}

// fingerprint returns a text that only the same segments have. It may reorder them.
func fingerprint(segments []segment) string {
	copy(segments, flat.RadixSort(segments, 0))
	key := make([]byte, 0, 8*len(segments))
	for _, s := range segments {
		key = binary.LittleEndian.AppendUint64(key, uint64(s))
	}
	return string(key)
}

// looseEnds returns those of n nodes that end an odd number of the segments.
func looseEnds(n int, segments []segment) []int {
	odd := make([]bool, n)
	for _, s := range segments {
		odd[s.lo()], odd[s.hi()] = !odd[s.lo()], !odd[s.hi()]
	}
	var ends []int
	for v := range odd {
		if odd[v] {
			ends = append(ends, v)
		}
	}
	return ends
}
