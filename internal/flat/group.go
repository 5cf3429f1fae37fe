package flat

// Groups collects the items for [Group].
type Groups[T any] struct {
	items []T // nil while the items are counted
	// While the items are counted, start[key+2] holds a key's count. Prefix sums turn start[key+1] into the index of
	// the key's first item. Placing the items advances it to the end of the group, which is the start of the next key.
	start []int32
}

// Add files an item under a key.
func (g *Groups[T]) Add(key int32, item T) {
	if g.items == nil {
		g.start[key+2]++
		return
	}
	g.items[g.start[key+1]] = item
	g.start[key+1]++
}

// Group is a counting sort by keys from 0 to keys-1. The items of key k come back as
// items[start[k]:start[k+1]], in the order in which they were added. The function addAll is called
// twice, and must add the same items both times.
func Group[T any](keys int, addAll func(*Groups[T])) (items []T, start []int32) {
	g := &Groups[T]{start: make([]int32, keys+2)}
	addAll(g)
	for k := range keys {
		g.start[k+2] += g.start[k+1]
	}
	g.items = make([]T, g.start[keys+1])
	addAll(g)
	return g.items, g.start[:keys+1]
}
