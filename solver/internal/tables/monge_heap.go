package tables

// A Monge heap holds the edges from one arc of a ring to the next or the previous arc. The vertices of the first arc
// are the heap's rows, and those of the other are its columns. Each column belongs to the settled row that gives it the
// least distance. By the Monge property a row owns an interval, and later rows own earlier columns.
//
// A column is gone once it has been extracted from the heap. The columns that are gone split each row's interval into
// runs, and the queue holds an offer for the nearest column of each run. A new row adds one offer and invalidates at
// most two, and extracting a column turns one offer into two. So a heap costs O(log c) for each row and column,
// whatever the distances are.

// An interval is the places lo to hi-1 of a ring.
type interval struct{ lo, hi int32 }

// A heap names a ring and a level. The heaps of one level share no row and no column.
type heap struct {
	ring int32
	slot int32 // of place 0
}

// An offer records which column of an interval is nearest to a row.
type offer struct {
	heap
	row, nearest int32
	columns      interval
}

// activate adds a newly settled row to its heap.
func (s *Searcher) activate(h heap, row int32, rows, columns interval) {
	owned := s.owned[h.slot:]
	before := s.owners.before(h.slot+row) - h.slot
	after := s.owners.from(h.slot+row) - h.slot
	won := columns
	if before >= rows.lo || after < rows.hi {
		var seam int32 // between the columns of later rows and those of earlier ones
		if before >= rows.lo {
			seam = owned[before].lo
		} else {
			seam = owned[after].hi
		}
		// A column that is gone was no farther from the source than the new row is. So the row cannot win that column,
		// nor any column beyond it.
		won.lo = s.winDown(h, row, after, seam, max(columns.lo, s.gone.before(h.slot+seam)-h.slot+1))
		won.hi = s.winUp(h, row, before, seam, min(columns.hi, s.gone.from(h.slot+seam)-h.slot))
	}
	if won.lo < won.hi {
		owned[row] = won
		s.owners.add(h.slot + row)
		s.offer(h, row, won)
	}
}

// winUp gives row the columns from at up to end-1, taking them from rival and then from the rows before rival. It stops
// at the first column where row does not beat the owner, and returns the first column not taken.
func (s *Searcher) winUp(h heap, row, rival, at, end int32) int32 {
	for at < end {
		theirs := &s.owned[h.slot+rival]
		at += s.streak(h, row, rival, at, 1, min(theirs.hi, end)-at)
		if theirs.lo = at; at < theirs.hi {
			break
		}
		s.owners.remove(h.slot + rival)
		rival = s.owners.before(h.slot+rival) - h.slot
	}
	return at
}

// winDown is the mirror of winUp, for columns at-1 down to end. It returns the last column taken.
func (s *Searcher) winDown(h heap, row, rival, at, end int32) int32 {
	for at > end {
		theirs := &s.owned[h.slot+rival]
		at -= s.streak(h, row, rival, at-1, -1, at-max(theirs.lo, end))
		if theirs.hi = at; at > theirs.lo {
			break
		}
		s.owners.remove(h.slot + rival)
		rival = s.owners.from(h.slot+rival) - h.slot
	}
	return at
}

// streak counts how many of the n columns first, first+step, … row wins from rival before it loses
// one. A tie is a loss.
func (s *Searcher) streak(h heap, row, rival, first, step, n int32) int32 {
	r := &s.rings[h.ring]
	ours, ourLabel := r.row(row), s.labels[r.Vertices[row]]
	theirs, theirLabel := r.row(rival), s.labels[r.Vertices[rival]]
	var won int32
	// Most rows lose at once, so the bisection starts at the first column.
	for probe := won; won < n; probe = (won + n) / 2 {
		s.Ops += 2
		if column := first + step*probe; ourLabel+ours[column] < theirLabel+theirs[column] {
			won = probe + 1
		} else {
			n = probe
		}
	}
	return won
}

// offer queues the column of the interval that is nearest to row. It does nothing if the interval is empty.
func (s *Searcher) offer(h heap, row int32, columns interval) {
	if columns.lo >= columns.hi {
		return
	}
	r := &s.rings[h.ring]
	nearest := s.nearest(r, row, columns)
	s.push(s.labels[r.Vertices[row]]+r.row(row)[nearest], int32(len(s.offers)))
	s.offers = append(s.offers, offer{h, row, nearest, columns})
}

// extract removes the column of an offer from its heap and returns its vertex. If the row has lost
// that column since, it renews the offer and returns -1.
func (s *Searcher) extract(o offer) int32 {
	owned := s.owned[o.slot+o.row]
	kept := interval{max(o.columns.lo, owned.lo), min(o.columns.hi, owned.hi)}
	if o.nearest < kept.lo || o.nearest >= kept.hi {
		s.offer(o.heap, o.row, kept)
		return -1
	}
	s.gone.add(o.slot + o.nearest)
	s.offer(o.heap, o.row, interval{kept.lo, o.nearest})
	s.offer(o.heap, o.row, interval{o.nearest + 1, kept.hi})
	return s.rings[o.ring].Vertices[o.nearest]
}
