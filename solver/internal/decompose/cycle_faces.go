package decompose

// Survey counts the holes of p, and proposes a root for cutting it: the hole with the most open corners,
// or the longest face if there is no hole. A curve through an existing hole adds no new one.
func (c *cutter) Survey(p cutPiece) (holes int, root int32) {
	var most int32
	c.eachHole(p, func(corner, open int32) {
		holes++
		if open > most {
			root, most = corner, open
		}
	})
	if holes == 0 {
		root = c.longestFace(p)
	}
	return holes, root
}

// eachHole calls visit for each hole, with one of the hole's open corners and the number of its open corners.
func (c *cutter) eachHole(p cutPiece, visit func(corner, open int32)) {
	unseen := c.blocked[:len(p.Open)]
	copy(unseen, p.Open)
	for first := range int32(len(unseen)) {
		if unseen[first] == 0 {
			continue
		}
		var open int32
		for corner := first; ; {
			open += int32(unseen[corner])
			unseen[corner] = 0
			if corner = p.Next[corner] ^ faceEnd; corner == first {
				break
			}
		}
		visit(first, open)
	}
}

// longestFace returns a corner of the face that has the most corners.
func (c *cutter) longestFace(p cutPiece) int32 {
	seen := c.blocked[:len(p.Next)]
	clear(seen)
	var best, most int32
	for first := range int32(len(seen)) {
		var length int32
		for corner := first; seen[corner] == 0; corner = p.Next[corner] ^ faceEnd {
			seen[corner] = 1
			length++
		}
		if length > most {
			best, most = first, length
		}
	}
	return best
}
