package geo

import (
	"iter"

	"github.com/paulmach/orb"
)

// IndexLines is like [NewIndex] for lines that come with their own numbers, and needs no slice of them. It iterates
// over lines twice.
func IndexLines(lines iter.Seq2[int32, orb.LineString]) *Index {
	count := 0
	for range lines {
		count++
	}
	paths := make([]path, 0, count)
	for number, line := range lines {
		paths = appendPath(paths, path{points: line, shape: number})
	}
	return newIndex(paths, &List{})
}
