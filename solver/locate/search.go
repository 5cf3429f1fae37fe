package locate

import (
	"math"
	"slices"
)

// tolerance is the relative difference between two totals that is treated as rounding error.
const tolerance = 1e-9

// A search looks by branch and bound for the best plan with a total below cutoff.
type search struct {
	*table
	*budget
	size   int // how many candidates a plan opens
	best   []int
	cutoff float64   // the total of best, once there is one
	near   []entries // for each candidate, from the last gather
	root   *node     // its bound holds for every plan that is still to be searched
	watch  watcher
}

// A node stands for the plans that contain all candidates in open, and take their other candidates from free.
type node struct {
	open, free []int
	ceiling    []float64 // the most that each row pays, given open
	price      []float64 // the multipliers: what each row offers to be served
	bound      float64   // none of these plans has a lower total
}

// run searches from the plan start, which may have fewer than s.size candidates. It returns a lower bound on the total
// of any plan.
func (s *search) run(start []int) float64 {
	if len(s.most) == 0 {
		s.cutoff = 0
		return 0
	}
	s.size = min(s.size, len(s.most)) // one facility for each row is all that can help
	s.near = make([]entries, len(s.cost))
	root := node{free: s.undominated(s.budget), ceiling: s.most}
	for i, v := range s.improve(start, root.free) {
		// A good price lies between a row's two lowest costs, but the second may be far off or missing.
		modest := 2*v.cost + s.cutoff/float64(len(s.most))
		root.price = append(root.price, min((v.cost+v.next)/2, modest, s.most[i]))
	}
	bound := s.explore(root, true)
	// The bound from explore does not cover the plans that were pruned. Those are only known to reach the goal, so the
	// result cannot exceed it.
	return min(bound, s.roundUp(s.goal()))
}

// offer keeps a plan if it is the best so far.
func (s *search) offer(open []int) {
	s.spend(len(open) * len(s.most))
	if total := sum(s.paid(s.most, open...)); total < s.cutoff {
		s.best, s.cutoff = open, total
	}
}

// goal returns the value that a node's bound must reach to prove that the node has no better plan.
func (s *search) goal() float64 { return s.cutoff * (1 - tolerance) }

// roundUp raises a bound to the next total that a plan could have.
func (s *search) roundUp(bound float64) float64 {
	if s.whole {
		return math.Ceil(bound)
	}
	return bound
}

// explore searches a node, first with a doubtful candidate open and then with it closed. If the work runs out, it
// returns a lower bound on the plans that it has not searched. Otherwise it returns +Inf.
func (s *search) explore(n node, root bool) float64 {
	for ; ; root = false {
		j, settled := s.tighten(&n, root)
		if settled {
			return math.Inf(1)
		}
		if s.spent() {
			return n.bound
		}
		n.free = slices.DeleteFunc(slices.Clone(n.free), func(k int) bool { return k == j })
		if !math.IsInf(s.explore(s.with(n, j), false), 1) {
			return n.bound
		}
	}
}

// with returns a copy of a node in which more candidates are open. They must already be removed from n.free.
func (s *search) with(n node, open ...int) node {
	n.open = slices.Concat(n.open, open)
	n.ceiling = s.paid(n.ceiling, open...)
	n.price = slices.Clone(n.price)
	for i, most := range n.ceiling {
		n.price[i] = min(n.price[i], most)
	}
	return n
}

// tighten raises a node's bound and shrinks the node, in rounds, for as long as that pays. It returns
// the candidate to branch on, or reports that the node has no better plan left.
func (s *search) tighten(n *node, root bool) (branch int, settled bool) {
	// A round stalls if it closes less than this share of the gap, and patience is the number of stalls in a row that
	// end the rounds. The root gets more effort, because every node inherits its work.
	progress, patience := 0.4, 1
	if root {
		s.root, progress, patience = n, 0.03, 4
	}
	a := newAscent(s)
	for gap, stalls := math.Inf(1), 0; ; {
		switch wanted := s.size - len(n.open); {
		case wanted == 0:
			s.offer(n.open)
			return 0, true
		case wanted >= len(n.free):
			s.offer(slices.Concat(n.open, n.free))
			return 0, true
		case n.bound >= s.goal():
			return 0, true
		case s.spent():
			return 0, false
		case stalls == patience:
			return a.mostDoubtful(n.free), false
		}
		r := a.round(n)
		if n.bound = max(n.bound, s.roundUp(r.bound)); n.bound >= s.goal() {
			return 0, true
		}
		s.watch.see(s.steps, s.cutoff, s.root.bound)
		if s.cutoff-r.bound > gap*(1-progress) {
			stalls++
		} else {
			stalls = 0
		}
		gap = s.cutoff - r.bound
		if root || stalls > 0 {
			// The candidates that the relaxation chose most often make a good start for swaps.
			liked, wanted := a.byShare(n.free), s.size-len(n.open)
			s.improve(slices.Concat(n.open, liked[:wanted]), liked[:min(len(liked), 3*wanted)])
		}
		s.fix(n, r)
	}
}

// fix closes each candidate that no better plan has, and opens each that every better plan has.
// Forcing a candidate in or out of the relaxation raises its bound by a difference of two gains.
func (s *search) fix(n *node, r relaxation) {
	wanted := s.size - len(n.open)
	ranked := slices.Sorted(slices.Values(r.gain))
	lastIn, firstOut := ranked[len(ranked)-wanted], ranked[len(ranked)-wanted-1]
	var open, free []int
	for k, j := range n.free {
		switch gain := r.gain[k]; {
		case gain > firstOut && s.roundUp(r.bound+(gain-firstOut)) >= s.goal():
			open = append(open, j)
		case gain >= lastIn || s.roundUp(r.bound+(lastIn-gain)) < s.goal():
			free = append(free, j)
		}
	}
	n.free = free
	*n = s.with(*n, open...)
}
