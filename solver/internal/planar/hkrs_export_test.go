package planar

import "context"

// Distances returns the labels of the network's vertices after a run from the given sources.
func (p *HKRSPaths) Distances(ctx context.Context, sources map[int32]float64, limit float64) ([]float64, error) {
	p.start(limit)
	for v := range int32(p.net.Vertices) {
		if label, ok := sources[v]; ok {
			p.offer(v, label)
		}
	}
	err := p.finish(ctx)
	return p.label[:p.net.Vertices], err
}

// Shape returns the most arcs that leave a vertex, and for each level the most arcs in a region.
func (d *Division) Shape() (degree int32, largest []int) {
	for v := range d.vertices {
		degree = max(degree, d.firstArc[v+1]-d.firstArc[v])
	}
	sizes := make([]int, len(d.regions))
	for a := range d.arcs {
		for level, r := 0, d.parent[a]; r >= 0; level, r = level+1, d.parent[len(d.arcs)+int(r)] {
			if sizes[r]++; level == len(largest) {
				largest = append(largest, 0)
			}
			largest[level] = max(largest[level], sizes[r])
		}
	}
	return degree, largest
}
