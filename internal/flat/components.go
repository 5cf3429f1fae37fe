package flat

// This file finds the connected parts of a graph.

// Components returns, for each vertex, the lowest vertex that a path connects it to. It uses union-find, which reads
// the edges once and in order.
func Components(vertices, edges int, ends func(edge int) (u, v int32)) []int32 {
	root := make([]int32, vertices)
	for v := range root {
		root[v] = int32(v)
	}
	find := func(v int32) int32 {
		for root[v] != v {
			root[v] = root[root[v]]
			v = root[v]
		}
		return v
	}
	for i := range edges {
		u, v := ends(i)
		a, b := find(u), find(v)
		root[max(a, b)] = min(a, b)
	}
	for v := range root {
		root[v] = root[root[v]] // a parent never has a higher number than its child, so its entry is already final
	}
	return root
}
