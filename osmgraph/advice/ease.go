package advice

import (
	"cmp"
	"math"
	"slices"
)

// A Test tries some values on a region, and returns nil if they leave no candidate. Otherwise it returns a Test to use
// for later trials that are no looser than this one. That Test need only look at the road that this trial left.
type Test func(Trial) Test

// Ease looks for a few small changes that pass a test, and returns them with the sum of their costs. The cost is +Inf
// if even the loosest values fail. Otherwise the trial that it returns has passed the test.
//
// It first tries each dial alone. Then it loosens every dial as far as a cap on the cost of a step allows, resets the
// dials that are not needed, and tightens the others by bisection. It repeats that for a few rising caps, and keeps the
// cheapest answer. That takes some dozens of tests, most of which look at only a little road.
func Ease(dials []Dial, test Test) (Trial, float64) {
	e := &easing{dials: dials, cost: math.Inf(1)}
	if test = test(Loosest(dials)); test == nil {
		return nil, e.cost
	}
	if test(nil) != nil {
		return nil, 0
	}
	e.tryAlone(0, len(dials), test)
	searched := 1.0
	for _, most := range []float64{1.6, 2, 2.5, 3, 3.5, 4.5, math.Inf(1)} {
		// An answer that only a higher cap can find has one change that costs more than searched, and another that
		// costs at least 1. So it cannot beat an answer that is this cheap.
		if e.cost <= searched+1 {
			break
		}
		at := e.within(most)
		if left := test(e.trial(at)); left != nil {
			e.settle(at, left)
		}
		searched = most
	}
	return e.best, e.cost
}

// Loosest returns the trial with every dial at its last step.
func Loosest(dials []Dial) Trial {
	e := easing{dials: dials}
	return e.trial(e.within(math.Inf(1)))
}

// An easing is a search, with its best answer so far.
type easing struct {
	dials []Dial
	best  Trial
	cost  float64
}

// A position holds the number of steps that each dial has been moved.
type position []int

func (e *easing) trial(at position) Trial {
	t := Trial{}
	for i, steps := range at {
		if steps > 0 {
			t[e.dials[i].Name] = e.dials[i].Steps[steps-1].Value
		}
	}
	return t
}

// within returns the position that has each dial at its last step that costs no more than most.
func (e *easing) within(most float64) position {
	at := make(position, len(e.dials))
	for i, d := range e.dials {
		for at[i] < len(d.Steps) && d.Steps[at[i]].Cost <= most {
			at[i]++
		}
	}
	return at
}

// tryAlone finds each dial of e.dials[from:to] that passes the test when it alone is moved, and calls settle for it. It
// first tests the whole range at its loosest, so that one failed test rules out all of those dials.
func (e *easing) tryAlone(from, to int, test Test) {
	at := make(position, len(e.dials))
	copy(at[from:to], e.within(math.Inf(1))[from:to])
	if test = test(e.trial(at)); test == nil {
		return
	}
	if to-from <= 1 {
		e.settle(at, test)
		return
	}
	e.tryAlone(from, (from+to)/2, test)
	e.tryAlone((from+to)/2, to, test)
}

// settle starts from a position that has passed the test, and moves each dial back towards the job's own value for as
// long as the test still passes. It keeps the result if that is the cheapest so far.
func (e *easing) settle(at position, test Test) {
	costOf := func(i int) float64 {
		if at[i] == 0 {
			return 0
		}
		return e.dials[i].Steps[at[i]-1].Cost
	}
	moveTo := func(steps int, dials ...int) bool {
		next := slices.Clone(at)
		for _, i := range dials {
			next[i] = steps
		}
		left := test(e.trial(next))
		if left != nil {
			at, test = next, left
		}
		return left != nil
	}
	var moved []int // the most costly first, since the dials that are reset first are the likeliest to stay reset
	for i := range at {
		if at[i] > 0 {
			moved = append(moved, i)
		}
	}
	slices.SortStableFunc(moved, func(a, b int) int { return cmp.Compare(costOf(b), costOf(a)) })
	var putBack func(dials []int)
	putBack = func(dials []int) {
		// Resetting all the moved dials would give the unchanged job, which is known to fail. So that is not tested.
		if (len(dials) == len(moved) || !moveTo(0, dials...)) && len(dials) > 1 {
			putBack(dials[:len(dials)/2])
			putBack(dials[len(dials)/2:])
		}
	}
	putBack(moved)
	cost := 0.0
	for _, i := range moved {
		for fails := 0; at[i]-fails > 1; {
			if middle := (fails + at[i]) / 2; !moveTo(middle, i) {
				fails = middle
			}
		}
		cost += costOf(i)
	}
	if cost < e.cost {
		e.best, e.cost = e.trial(at), cost
	}
}
