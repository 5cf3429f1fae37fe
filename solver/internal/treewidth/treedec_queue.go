package treewidth

import "slices"

// A degreeQueue holds the vertices whose degree is within a limit, in one linked list for each degree.
// Among vertices of equal degree, the one that was set last comes out first. So elimination works along a
// strip of the graph from one end; starting in many places would double the width.
type degreeQueue struct {
	first []int32 // by degree
	links []link  // by vertex
}

type link struct{ previous, next, degree int32 }

func newDegreeQueue(vertices, limit int) degreeQueue {
	return degreeQueue{
		first: slices.Repeat([]int32{None}, limit+1),
		links: slices.Repeat([]link{{degree: None}}, vertices),
	}
}

// set files v under its degree, or takes it out if that is past the limit.
func (q *degreeQueue) set(v int32, degree int) {
	q.remove(v)
	if degree >= len(q.first) {
		return
	}
	next := q.first[degree]
	if next != None {
		q.links[next].previous = v
	}
	q.links[v], q.first[degree] = link{None, next, int32(degree)}, v
}

func (q *degreeQueue) remove(v int32) {
	l := q.links[v]
	if l.degree == None {
		return
	}
	q.links[v].degree = None
	if l.next != None {
		q.links[l.next].previous = l.previous
	}
	if l.previous != None {
		q.links[l.previous].next = l.next
	} else {
		q.first[l.degree] = l.next
	}
}

// pop removes a vertex of least degree, or returns false if there is none.
func (q *degreeQueue) pop() (int32, bool) {
	for _, v := range q.first {
		if v != None {
			q.remove(v)
			return v, true
		}
	}
	return None, false
}
