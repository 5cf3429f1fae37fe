package geo

import "math/bits"

// mark is the end of a chord, rounded to a grid of 2^16 steps across its leaf's box. It takes a quarter of
// the memory of the exact point. Marks are precise enough for most tests, and the exact points are
// computed again for the rest.
type mark [3]uint16

// gridShift returns the base-2 logarithm of the units in one step of the grid across b.
func gridShift(b *cuboid) int {
	widest := max(b.Max[0]-b.Min[0], b.Max[1]-b.Min[1], b.Max[2]-b.Min[2])
	return max(bits.Len32(uint32(widest))-16, 0)
}

// setMarks rounds the ends of chords to the grid across box b, and stores them in marks.
func setMarks(marks []mark, ends []vec, b *cuboid) {
	shift := gridShift(b)
	for k := range ends {
		c, m := &ends[k], &marks[k]
		m[0] = uint16((int32(c.X*boxUnits) - b.Min[0]) >> shift)
		m[1] = uint16((int32(c.Y*boxUnits) - b.Min[1]) >> shift)
		m[2] = uint16((int32(c.Z*boxUnits) - b.Min[2]) >> shift)
	}
}

// sketch fills c with the marks of leaf i in metres. The chords between them lie within blur of the
// true ones: on each axis a mark is off by less than a step, and √3 < 2. A packed shape has no marks,
// and gets its exact corners.
func (x *Index) sketch(i int, c *corners) (rough []vec, blur float64) {
	f, b := &x.leaves[i], &x.boxes[i]
	rough = c[:f.run().chords+1]
	if f.path < 0 {
		words := x.list.words(int(^f.path))
		for k := range rough {
			rough[k] = position(unpack(words, int(f.segment)+k))
		}
		return rough, 0
	}
	step := float64(int(1)<<gridShift(b)) / boxUnits
	x0, y0, z0 := float64(b.Min[0])/boxUnits, float64(b.Min[1])/boxUnits, float64(b.Min[2])/boxUnits
	marks := x.marks[f.mark:][:len(rough)]
	for k := range marks {
		m := &marks[k]
		c[k] = vec{X: x0 + step*float64(m[0]), Y: y0 + step*float64(m[1]), Z: z0 + step*float64(m[2])}
	}
	return rough, 2 * step
}

// chordEnds returns the ends of chord k of f, given f's sketch.
func (x *Index) chordEnds(f *leaf, k int, rough []vec) (from, to vec) {
	if f.path < 0 {
		return rough[k], rough[k+1]
	}
	p, r := &x.paths[f.path], f.run()
	return p.corner(r, k), p.corner(r, k+1)
}

// passesWithin reports whether the chord from a to b comes within a distance of p.
func passesWithin(p, a, b vec, distance float64) bool {
	_, squared := footOn(p, a, b)
	return distance >= 0 && squared <= distance*distance
}
