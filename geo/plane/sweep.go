package plane

import (
	"context"
	"fmt"
	"slices"
	"sort"
)

// stepsPerPoll is the number of steps that a loop takes between two checks for cancellation.
const stepsPerPoll = 1 << 12

// A meeting is a crossing of drawn segments, in which the second passes from the right of the
// first to its left.
type meeting [2]segmentID

// A swap is the exchange of two neighbours in the front, named by their segment numbers.
type swap struct{ lower, upper int32 }

// A sweep finds the crossings and the order of darts at each vertex, by the method of Bentley and
// Ottmann. It never compares two crossings: those between the same two spots may be passed in any
// order, since exchanging inverted neighbours sorts the front whichever pair goes first.
type sweep struct {
	*geometry
	front
	lines  *lineSet
	events []event
	now    int              // the first event not yet passed
	slotOf []int32          // for each segment in the front
	due    map[int32][]swap // by the event that they must precede
	isDue  []bool           // for each event, whether due holds it

	next      []int32 // the rotation of the drawn darts
	meetings  []meeting
	crossings int // meetings, each multiplied by the sizes of its bundles
	limit     int

	starting []segment // at the current event
	ring     []int32
}

// runSweep sweeps the whole drawing. Its result is meaningless if g ends up tied.
func runSweep(ctx context.Context, l *lineSet, g *geometry, limit int) ([]int32, []meeting, error) {
	events, err := sortedEvents(ctx, l, g)
	if err != nil {
		return nil, nil, err
	}
	s := &sweep{
		geometry: g, front: newFront(), lines: l, events: events, limit: limit,
		slotOf: make([]int32, len(l.kept)+len(l.Ends)),
		due:    map[int32][]swap{},
		isDue:  make([]bool, len(events)),
		next:   make([]int32, 2*len(l.Ends)),
	}
	for step := 0; s.now < len(events) && !g.tied; step++ {
		if step%stepsPerPoll == 0 && ctx.Err() != nil {
			return nil, nil, ctx.Err()
		}
		if !s.isDue[s.now] {
			s.passSpot()
		} else if err := s.passCrossing(s.takeDue()); err != nil {
			return nil, nil, err
		}
	}
	return s.next, s.meetings, nil
}

// takeDue removes one of the swaps that must precede the next event.
func (s *sweep) takeDue() swap {
	now := int32(s.now)
	swaps := s.due[now]
	last := len(swaps) - 1
	if last == 0 {
		delete(s.due, now)
		s.isDue[now] = false
	} else {
		s.due[now] = swaps[:last]
	}
	return swaps[last]
}

// passCrossing exchanges two segments. If they are no longer neighbours in that order, they have
// been exchanged already or will be scheduled again.
func (s *sweep) passCrossing(w swap) error {
	i, j := s.slotOf[w.lower], s.slotOf[w.upper]
	lower, upper := &s.slots[i], &s.slots[j]
	if lower.above != j {
		return nil
	}
	// Followed rightwards, the lower segment passes from the right of the upper one to its left.
	m := meeting{upper.segmentID, lower.segmentID}
	if lower.forward != upper.forward {
		m[0], m[1] = m[1], m[0]
	}
	a, b := s.lines.bundleSize(lower.edge), s.lines.bundleSize(upper.edge)
	if a > (s.limit-s.crossings)/b {
		return fmt.Errorf("%w: over the limit of %d among %d edges; check that the coordinates are those of a road network",
			ErrTooManyCrossings, s.limit, len(s.lines.Ends))
	}
	s.crossings += a * b
	s.meetings = append(s.meetings, m)
	lower.segment, upper.segment = upper.segment, lower.segment
	s.slotOf[w.lower], s.slotOf[w.upper] = j, i
	s.watch(lower.below)
	s.watch(j)
	return nil
}

// watch schedules the crossing of the segment in slot i with the one above it, if that lies ahead.
func (s *sweep) watch(i int32) {
	j := s.slots[i].above
	if i == 0 || j == 0 {
		return
	}
	lower, upper := &s.slots[i].segment, &s.slots[j].segment
	if !s.endInverted(lower, upper) {
		return
	}
	c := s.cutBy(&lower.left, &lower.right, &upper.left, &upper.right)
	ahead := s.events[s.now:]
	beyond := func(k int) bool {
		p := s.lines.spot(ahead[k].id())
		return s.cutLeftOf(&c, &lower.left, &lower.right, &p)
	}
	// Where there are many crossings, the next one is usually close. So the search starts at the sweep line and doubles
	// its range.
	from, to := 0, 0
	for to < len(ahead)-1 && !beyond(to) {
		from, to = to+1, min(2*to+1, len(ahead)-1)
	}
	when := int32(s.now + from + sort.Search(to-from, func(k int) bool { return beyond(from + k) }))
	s.due[when] = append(s.due[when], swap{lower.number, upper.number})
	s.isDue[when] = true
}

// endInverted reports whether lower lies above upper where the first of the two ends.
func (s *sweep) endInverted(lower, upper *segment) bool {
	switch {
	case max(lower.left.Y, lower.right.Y) < min(upper.left.Y, upper.right.Y), lower.right.id == upper.right.id:
		return false
	case s.leftOf(&lower.right, &upper.right):
		return s.turn(&upper.left, &upper.right, &lower.right) > 0
	}
	return s.turn(&lower.left, &lower.right, &upper.right) < 0
}

// passSpot replaces the segments that end at the next event with those that start there.
func (s *sweep) passSpot() {
	p := s.lines.spot(s.events[s.now].id())
	if s.now++; s.passBend(&p) {
		return
	}
	ending := s.gather(&p)
	if ending == 0 && len(s.starting) == 0 {
		return
	}
	var below int32
	if ending == 0 {
		below = s.under(s.geometry, &p)
	} else {
		for below = s.slots[ending].below; s.endsAt(below, &p); {
			below = s.slots[below].below
		}
	}
	if len(s.starting) > 1 {
		slices.SortFunc(s.starting, func(a, b segment) int {
			if a.number == b.number {
				return 0
			}
			return s.turn(&a.left, &b.right, &a.right)
		})
	}
	if int(p.id) < len(s.lines.Vertices) {
		s.linkDarts(&p, below)
	}
	top := s.replace(&p, below)
	s.watch(below)
	if top != below {
		s.watch(top)
	}
}

// passBend is a quicker passSpot for most spots: the bends at which one segment ends and the other starts.
// It returns false for any other spot.
func (s *sweep) passBend(p *spot) bool {
	j := p.id - int32(len(s.lines.Vertices))
	if j < 0 {
		return false
	}
	e := s.lines.kept[j].edge
	before, after := s.slotOf[j+e], s.slotOf[j+e+1]
	if (before == 0) == (after == 0) {
		return false
	}
	i := before | after
	slot := &s.slots[i]
	if slot.left = *p; before != 0 {
		slot.number++
		slot.right = s.lines.end(slot.segmentID)
	} else {
		slot.number--
		slot.right = s.lines.start(slot.segmentID)
	}
	s.slotOf[slot.number] = i
	s.watch(slot.below)
	s.watch(i)
	return true
}

func (s *sweep) endsAt(i int32, p *spot) bool { return i != 0 && s.slots[i].right.id == p.id }

// gather lists the segments that start at p, and returns the slot of one that ends there, or 0.
func (s *sweep) gather(p *spot) (ending int32) {
	l := s.lines
	s.starting = s.starting[:0]
	visit := func(id segmentID, forward bool) {
		// A segment that has had a slot was met at its other end.
		switch i := s.slotOf[id.number]; {
		case i != 0:
			ending = i
		case forward:
			s.starting = append(s.starting, segment{*p, l.end(id), id, true})
		default:
			s.starting = append(s.starting, segment{*p, l.start(id), id, false})
		}
	}
	if j := p.id - int32(len(l.Vertices)); j >= 0 {
		e := l.kept[j].edge
		visit(segmentID{e, j + e}, false)
		visit(segmentID{e, j + e + 1}, true)
		return ending
	}
	for _, dart := range l.darts[l.dartStart[p.id]:l.dartStart[p.id+1]] {
		visit(l.segmentAt(dart), dart&1 == 0)
	}
	return ending
}

// linkDarts records the rotation at vertex p: down its left side, then up its right side.
func (s *sweep) linkDarts(p *spot, below int32) {
	ring := s.ring[:0]
	for i := s.slots[below].above; s.endsAt(i, p); i = s.slots[i].above {
		ring = append(ring, s.slots[i].leftDart()^1)
	}
	slices.Reverse(ring)
	for i := range s.starting {
		ring = append(ring, s.starting[i].leftDart())
	}
	previous := ring[len(ring)-1]
	for _, dart := range ring {
		s.next[previous], previous = dart, dart
	}
	s.ring = ring
}

// replace puts the starting segments above the given slot, reusing the slots of those that end
// at p. It returns the highest slot that it filled, or below if none.
func (s *sweep) replace(p *spot, below int32) int32 {
	top := below
	for k := range s.starting {
		i := s.slots[top].above
		if !s.endsAt(i, p) {
			i = s.insertAbove(top)
		}
		s.slots[i].segment = s.starting[k]
		s.slotOf[s.starting[k].number] = i
		top = i
	}
	for s.endsAt(s.slots[top].above, p) {
		s.remove(s.slots[top].above)
	}
	return top
}
