package network

import (
	"context"
	"math"
)

// A Sweep is a set of tasks that wait for each other. Each decides the lines of a few vertices.
type Sweep interface {
	// Begin makes the task's last offers, and says what it has to decide.
	Begin(task int32) Work
	// Finish is called once the task's vertices hold their highest lines. It appends to ready the
	// tasks that have nothing more to wait for.
	Finish(task int32, ready []int32) []int32
}

// Work is what one task has to decide.
type Work struct {
	// The task's vertices are First to End−1. They get no further offer until the task finishes.
	First, End int32
	// Each comparison of the task weighs 2^Exponent, which need not fit a float64.
	Exponent int32
}

// A job is a task that has begun, and has turns inside the interval.
type job struct {
	task, exponent int32
	turns          int32 // how many; those of all jobs lie in Reach.turns in the jobs' order
}

// Run carries out all tasks of a sweep, starting with those in ready, a slice that it overwrites. This is Cole's
// speed-up: a task begins as soon as it can, and each test is at the weighted median of all open comparisons.
//
// Suppose that one comparison of a task weighs at least twice as much as all comparisons of the tasks that directly
// follow it. Each test then takes a quarter off the open weight (Lemma 4.5), so the number of tests is at most 1 +
// log(first open weight / least weight) / log(4/3). Between two tests Run takes time linear in the turns of the waiting
// tasks, and sorts the offers of those that begin.
func (r *Reach) Run(ctx context.Context, s Sweep, ready []int32) error {
	defer r.forget()
	r.turns, r.jobs = r.turns[:0], r.jobs[:0]
	for {
		for step := 0; len(ready) > 0; step++ {
			if step%(PollEvery/16) == 0 && ctx.Err() != nil {
				return ctx.Err()
			}
			task := ready[len(ready)-1]
			ready = ready[:len(ready)-1]
			if r.begin(task, s.Begin(task)) {
				ready = s.Finish(task, ready)
			}
		}
		if len(r.jobs) == 0 {
			return nil
		}
		if err := r.Test(ctx, weightedMedian(r.weigh())); err != nil {
			return err
		}
		ready = r.release(s, ready)
	}
}

// begin turns a task's waiting offers into comparisons. It reports whether the interval decides
// them all, and otherwise makes the task a job.
func (r *Reach) begin(task int32, w Work) bool {
	base := len(r.turns)
	for v := w.First; v < w.End; v++ {
		if r.last[v] != 0 {
			r.appendEnvelope(v)
			r.last[v] = 0
		}
	}
	if r.decide(r.turns[base:]) {
		r.turns = r.turns[:base]
		return true
	}
	r.jobs = append(r.jobs, job{task, w.Exponent, int32(len(r.turns) - base)})
	return false
}

// decide gives each vertex the line of its last turn at or before Lo, and returns true. If any turn lies inside the
// interval, it changes nothing and returns false.
func (r *Reach) decide(turns []turn) bool {
	for i := range turns {
		if r.Inside(turns[i].from) {
			return false
		}
	}
	for _, t := range turns {
		if t.from <= r.Lo {
			r.lines[t.vertex] = t.line
		}
	}
	return true
}

// weigh lists the open comparisons, scaled so that the heaviest weighs 1. Those that underflow to
// 0 are together less than 2⁻¹⁰⁰⁰ of the whole.
func (r *Reach) weigh() []weighted {
	heaviest := int32(math.MinInt32)
	for _, j := range r.jobs {
		heaviest = max(heaviest, j.exponent)
	}
	r.open = r.open[:0]
	turns := r.turns
	for _, j := range r.jobs {
		weight := math.Ldexp(1, int(j.exponent-heaviest))
		for _, t := range turns[:j.turns] {
			if r.Inside(t.from) {
				r.open = append(r.open, weighted{t.from, weight})
			}
		}
		turns = turns[j.turns:]
	}
	return r.open
}

// release finishes the jobs that the interval now decides.
func (r *Reach) release(s Sweep, ready []int32) []int32 {
	jobs, turns := r.jobs, r.turns
	r.jobs, r.turns = jobs[:0], turns[:0]
	for _, j := range jobs {
		if own := turns[:j.turns]; r.decide(own) {
			ready = s.Finish(j.task, ready)
		} else {
			r.jobs, r.turns = append(r.jobs, j), append(r.turns, own...)
		}
		turns = turns[j.turns:]
	}
	return ready
}
