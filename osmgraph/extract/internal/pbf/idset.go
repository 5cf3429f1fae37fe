package pbf

import "slices"

// This file finds OSM ids in sorted arrays, which take a fraction of the memory of a map.

// cursor searches sorted ids from where its last search ended. A search costs O(log d) for an id
// d places ahead, and O(log n) for one behind.
type cursor struct {
	ids []int64
	at  int
}

// newCursor returns a cursor at the start of ids, which are sorted and distinct.
func newCursor(ids []int64) cursor { return cursor{ids: ids} }

// Find returns the index of id, and whether it is present.
func (c *cursor) Find(id int64) (int, bool) {
	ids, low, high := c.ids, c.at, c.at
	if low > 0 && ids[low-1] >= id {
		low = 0
	} else {
		for step := 1; high < len(ids) && ids[high] < id; step *= 2 {
			low, high = high+1, min(high+step, len(ids))
		}
	}
	if low < high {
		i, _ := slices.BinarySearch(ids[low:high], id)
		low += i
	}
	if low < len(ids) && ids[low] == id {
		c.at = low + 1
		return low, true
	}
	c.at = low
	return low, false
}
