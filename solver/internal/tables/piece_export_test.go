package tables

// Holes returns the number of holes of the piece that was filled last, and the most times that one
// of them passes one boundary vertex.
func (f *Filler) Holes(boundary int) (holes, repeats int) {
	seen := make([]bool, len(f.piece.Next))
	for _, dart := range f.starts {
		if !seen[dart] {
			holes++
		}
		for visits := map[int32]int{}; !seen[dart]; dart = f.piece.Next[dart^1] {
			seen[dart] = true
			if v := f.piece.Tail[dart]; int(v) < boundary {
				visits[v]++
				repeats = max(repeats, visits[v])
			}
		}
	}
	return holes, repeats
}
