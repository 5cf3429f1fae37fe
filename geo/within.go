package geo

import "github.com/paulmach/orb"

// Within returns the parts of l that lie at most radius from an indexed shape. It considers only the offsets in among.
// A polygon includes its interior but not its holes. For a radius up to 50 km, the distance at each cut is right to 2
// cm.
func (x *Index) Within(l orb.LineString, among []Interval, radius float64) []Interval {
	paths := appendPath(make([]path, 0, 1), path{points: l})
	if len(paths) == 0 || len(among) == 0 || len(x.leaves) == 0 || !(radius >= 0) {
		return nil
	}
	p := &paths[0]
	s := withinSearch{Index: x, chord: chordOf(radius)}
	if radius > 0 {
		if s.gather(p) {
			return Intersect(among, []Interval{{0, Length(l)}})
		}
		if s.count > 0 {
			s.walk(p, among)
		}
	}
	switch {
	case radius < 4*sag:
		s.inRange = append(s.inRange, x.all().Inside(l)...)
	case x.polygons && !s.walked:
		if x.contains(l[0], radius) {
			s.inRange = []Interval{{0, Length(l)}}
		}
	case x.polygons && s.missed:
		s.addInteriors(l, among, radius)
	}
	return Intersect(among, Unite(s.inRange))
}

// withinSearch walks along a line chord by chord, and collects the offsets that are in range of an indexed
// chord.
type withinSearch struct {
	*Index
	chord       float64    // the radius as a straight distance
	inRange     []Interval // the offsets found so far
	walked      bool
	missed      bool       // some wanted offset is out of range of every outline
	left, spare []Interval // the wanted offsets of the current chord that are not yet in inRange
	// nearby holds the leaves that may be in range of the line, and count is their number. If count exceeds the length
	// of nearby, the list is incomplete and is not used.
	nearby [24]int32
	count  int
}

// gather fills s.nearby, so that one search of the tree serves all chords of p. It returns true if it
// meets a leaf that has all of p in range.
func (s *withinSearch) gather(p *path) (covered bool) {
	extent, _ := p.extent()
	probe := boxProbe{Box: patchBox(extent)}
	probe.SetRange(s.chord * boxUnits)
	s.tree.Search(&probe, func(i int) {
		if covered = probe.Holds(&s.boxes[i]); covered || s.count == len(s.nearby) {
			probe.Stop()
		} else {
			s.nearby[s.count] = int32(i)
		}
		s.count++
	})
	return covered
}

// addInteriors adds the remaining parts of among that lie inside polygons. No outline comes near those
// parts, so testing one point of each is enough.
func (s *withinSearch) addInteriors(l orb.LineString, among []Interval, radius float64) {
	r := measure(l, make([]float64, 0, shortLine))
	s.inRange = Unite(s.inRange)
	s.spare = appendCommon(s.spare[:0], among, []Interval{{0, r.length()}})
	for _, v := range appendRest(s.left[:0], s.spare, s.inRange) {
		if s.contains(r.at((v.From+v.To)/2), radius) {
			s.inRange = append(s.inRange, v)
		}
	}
}

func (s *withinSearch) walk(p *path, among []Interval) {
	s.walked = true
	var start float64
	for i := 0; i < p.segments() && len(among) > 0; i++ {
		seg := p.segment(i)
		length, steps := Distance(seg.a, seg.b), seg.steps()
		for k := range steps {
			t0, t1 := float64(k)/float64(steps), float64(k+1)/float64(steps)
			span := Interval{advance(start, t0, length), advance(start, t1, length)}
			for len(among) > 0 && among[0].To < span.From {
				among = among[1:]
			}
			if s.left = appendCommon(s.left[:0], among, []Interval{span}); len(s.left) > 0 {
				s.searchChord(position(seg.at(t0)), position(seg.at(t1)), span)
			}
		}
		start += length
	}
}

// searchChord finds the parts of s.left that are in range. They lie on chord ab, whose offsets are span.
// As parts are found, the search narrows to what is left, and it stops when nothing is.
func (s *withinSearch) searchChord(a, b vec, span Interval) {
	length := span.To - span.From
	offset := func(t float64) float64 {
		if t >= 1 {
			return span.To
		}
		return min(advance(span.From, t, length), span.To)
	}
	probe := boxProbe{Box: spaceBox(a, b)}
	probe.SetRange(s.chord * boxUnits)
	middle, bound := lerp(a, b, 0.5), s.chord+b.Sub(a).Norm()/2+tie
	var room corners
	visit := func(i int) {
		rough, blur := s.sketch(i, &room)
		for k := range len(rough) - 1 {
			if !passesWithin(middle, rough[k], rough[k+1], bound+blur) {
				continue
			}
			c, d := s.chordEnds(&s.leaves[i], k, rough)
			from, to := capsule(a, b, c, d, s.chord)
			if from > to || !s.take(Interval{offset(from), offset(to)}) {
				continue
			}
			if len(s.left) == 0 {
				probe.Stop()
				return
			}
			first := lerp(a, b, (s.left[0].From-span.From)/length)
			last := lerp(a, b, (s.left[len(s.left)-1].To-span.From)/length)
			probe.Box = spaceBox(first, last)
			middle, bound = lerp(first, last, 0.5), s.chord+last.Sub(first).Norm()/2+tie
		}
	}
	if s.count > len(s.nearby) {
		s.tree.Search(&probe, visit)
	} else {
		for _, i := range s.nearby[:s.count] {
			if probe.Reaches(&s.boxes[i]) {
				visit(int(i))
			}
		}
	}
	s.missed = s.missed || len(s.left) > 0
}

// take records that v is in range, and reports whether any of it was still wanted.
func (s *withinSearch) take(v Interval) bool {
	taken := []Interval{v}
	if s.spare = appendCommon(s.spare[:0], s.left, taken); len(s.spare) == 0 {
		return false
	}
	s.left, s.spare = appendRest(s.spare[:0], s.left, taken), s.left
	if n := len(s.inRange); n > 0 && s.inRange[n-1].From <= v.From {
		s.inRange = extend(s.inRange, v)
	} else {
		s.inRange = append(s.inRange, v)
	}
	return true
}
