package locate

import (
	"cmp"
	"math"
	"slices"
	"sort"
)

// These were tuned on the benchmarks. They change how fast the bound rises, but never make it invalid.
const (
	roundSteps  = 20     // steps between two gathers
	headroom    = 1.3    // in one round, a row's price may grow to at least this multiple of itself
	firstStride = 0.1    // the share of the gap that the first step aims to close
	overshoot   = 1.0001 // steps aim a little above the best total, so that they reach it
	leastWeight = 0.05   // of the newest relaxation in the averages
)

// A relaxation bounds a node by dropping the rule that each row is served exactly once. Each row offers a price
// instead. A candidate's gain is the sum, over the rows, of the amount by which the price exceeds its cost. Whatever
// the prices are, no plan costs less than the sum of the prices minus the highest gains, one for each candidate that
// may still be opened.
type relaxation struct {
	bound  float64
	gain   []float64 // for each of the node's free candidates
	chosen []int     // the candidates with the highest gains
}

// entries are the rows of one candidate that are cheap enough to add to its gain.
type entries struct {
	row  []int32
	cost []float64
}

// gather lists in s.near the costs that are near or below the node's prices, so that a step need not
// read the whole table. It returns how high each price may go before the lists miss a cost.
func (s *search) gather(n *node) []float64 {
	limit, reach := make([]float64, len(n.price)), slices.Clone(n.ceiling)
	for i, price := range n.price {
		limit[i] = min(price*headroom, math.Nextafter(n.ceiling[i], -1))
	}
	rows, costs := make([]int32, len(reach)), make([]float64, len(reach))
	for _, j := range n.free {
		count := 0
		for i, cost := range s.cost[j] {
			if cost <= limit[i] {
				rows[count], costs[count] = int32(i), cost
				count++
			} else if cost < reach[i] {
				reach[i] = cost
			}
		}
		near := &s.near[j]
		near.row, near.cost = append(near.row[:0], rows[:count]...), append(near.cost[:0], costs[:count]...)
	}
	s.spend(3 * len(n.free) * len(reach))
	return reach
}

// relax computes the relaxation for prices within the reach of the last gather.
func (s *search) relax(n *node, price []float64) relaxation {
	r := relaxation{gain: make([]float64, len(n.free))}
	for k, j := range n.free {
		rows, twice := s.near[j].row, 0.0
		for e, cost := range s.near[j].cost[:len(rows)] {
			margin := price[rows[e]] - cost
			twice += margin + math.Abs(margin) // 0 if it is negative, without a branch
		}
		r.gain[k] = twice / 2
		s.spend(len(rows) + 20)
	}

	wanted := s.size - len(n.open)
	top := make([]int, 0, wanted+1) // positions in n.free, by falling gain
	for k, gain := range r.gain {
		if len(top) < wanted || gain > r.gain[top[wanted-1]] {
			at := sort.Search(len(top), func(t int) bool { return r.gain[top[t]] < gain })
			top = slices.Insert(top, at, k)[:min(len(top)+1, wanted)]
			s.spend(50 + wanted/8)
		}
	}
	offered, gained := sum(price), 0.0
	for _, k := range top {
		gained += r.gain[k]
		r.chosen = append(r.chosen, n.free[k])
	}
	rounding := float64(len(price)+wanted+4) * 0x1p-52 * (offered + gained) // the most that the sums are off by
	r.bound = offered - gained - rounding
	return r
}

// An ascent looks for the prices with the highest bound. It steps from the best prices so far along
// an average of the subgradients (Barahona and Anbil's volume algorithm).
type ascent struct {
	*search
	stride    float64
	direction []float64 // for each row, the average of 1 minus the times that it was served
	share     []float64 // for each candidate, how often it was chosen, on average
	steps     int
}

func newAscent(s *search) *ascent {
	return &ascent{search: s, stride: firstStride, direction: make([]float64, len(s.most)), share: make([]float64, len(s.cost))}
}

// round improves a node's prices for a few steps, and returns their relaxation.
func (a *ascent) round(n *node) relaxation {
	reach := a.gather(n)
	best := a.relax(n, n.price)
	a.average(n, n.price, best)
	trial, scale := make([]float64, len(reach)), make([]float64, len(reach))
	// Prices differ by orders of magnitude, so each moves in proportion to itself, with a floor.
	for i, price := range n.price {
		scale[i] = price/a.cutoff + 0.1/float64(len(scale))
	}
	for range roundSteps {
		if a.spent() || a.roundUp(best.bound) >= a.goal() {
			break
		}
		slope := 0.0
		for i, d := range a.direction {
			if d > 0 && n.price[i] < reach[i] || d < 0 && n.price[i] > 0 {
				slope += scale[i] * d * d
			}
		}
		if slope < 1e-12 {
			break
		}
		length := a.stride * (a.cutoff*overshoot - best.bound)
		for i, d := range a.direction {
			trial[i] = max(0, min(reach[i], n.price[i]+length*(scale[i]*d/slope)))
		}
		r := a.relax(n, trial)
		a.average(n, trial, r)
		if r.bound > best.bound {
			best = r
			copy(n.price, trial)
			a.stride = min(2, a.stride*1.2)
		} else {
			a.stride *= 0.9
		}
	}
	return best
}

// average blends one relaxation into the direction and the shares.
func (a *ascent) average(n *node, price []float64, r relaxation) {
	a.steps++
	weight := max(leastWeight, 1/float64(a.steps))
	for i, d := range a.direction {
		a.direction[i] = d + weight*(1-d)
	}
	for _, j := range n.free {
		a.share[j] *= 1 - weight
	}
	for _, j := range r.chosen {
		a.share[j] += weight
		near := a.near[j]
		for e, i := range near.row {
			if near.cost[e] < price[i] {
				a.direction[i] -= weight
			}
		}
		a.spend(2 * len(near.row))
	}
	a.spend(10*len(price) + 200)
}

// byShare returns the candidates, with the most often chosen first.
func (a *ascent) byShare(candidates []int) []int {
	a.spend(100 * len(candidates))
	return slices.SortedStableFunc(slices.Values(candidates), func(j, k int) int { return cmp.Compare(a.share[k], a.share[j]) })
}

// mostDoubtful returns the candidate that was chosen nearest to half the time.
func (a *ascent) mostDoubtful(candidates []int) int {
	return slices.MinFunc(candidates, func(j, k int) int {
		return cmp.Compare(math.Abs(a.share[j]-0.5), math.Abs(a.share[k]-0.5))
	})
}
